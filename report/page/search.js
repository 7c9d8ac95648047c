// Search over the names of nodes and folders, and the symbols on edges.

const maxMatches = 30;
const searchBox = byId("search");
let matches = [];
let activeMatch = 0;

// findMatches returns what holds every word: boxes, the closest first, then symbols.
function findMatches(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return [];
  const holdsWords = (text) => words.every((word) => text.includes(word));
  const distance = ({ short, label }) => {
    const [name, last] = [short.toLowerCase(), label.toLowerCase()];
    return name === words[0] ? 0 : last === words.at(-1) ? 1 : last.includes(words.at(-1)) ? 2 : 3;
  };
  const found = boxes
    .filter((box) => box !== root && holdsWords((box.lowerName ??= `${box.name} ${box.short}`.toLowerCase())))
    .map((box) => ({ box, distance: distance(box) }))
    .sort((a, b) => a.distance - b.distance || a.box.short.length - b.box.short.length || a.box.size - b.box.size)
    .slice(0, maxMatches)
    .map(({ box }) => ({ selection: { box }, label: box.short, detail: box.folder ? `folder of ${number(box.size)}` : `layer ${box.layer}` }));
  for (const edge of edges) {
    if (found.length >= maxMatches) break;
    const symbol = edge.symbols?.find(({ name }) => holdsWords(name.toLowerCase()));
    if (symbol) found.push({ selection: edge, label: symbol.name, detail: `${edge.from.short} → ${edge.to.short}` });
  }
  return found;
}

function showMatches(open) {
  const option = (match, i) =>
    html("li", { id: `match-${i}`, role: "option", "aria-selected": i === activeMatch, click: () => choose(match) },
      html("span", {}, match.label), aside(match.detail));
  replaceContent(byId("matches"), matches.length > 0 ? matches.map(option) : html("li", { class: "muted" }, "Nothing matches."));
  byId("matches").hidden = !open;
  searchBox.setAttribute("aria-expanded", open);
  searchBox.setAttribute("aria-activedescendant", open && matches.length > 0 ? `match-${activeMatch}` : "");
  byId(`match-${activeMatch}`)?.scrollIntoView({ block: "nearest" });
}

function choose({ selection }) {
  searchBox.blur();
  select(selection);
  focusView();
}

searchBox.oninput = searchBox.onfocus = () => {
  matches = findMatches(searchBox.value);
  activeMatch = 0;
  showMatches(searchBox.value.trim() !== "");
};
searchBox.onblur = () => showMatches(false);
searchBox.onkeydown = (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") return searchBox.blur();
  if (matches.length === 0 || (!step && event.key !== "Enter")) return;
  event.preventDefault();
  if (!step) return choose(matches[activeMatch]);
  activeMatch = (activeMatch + step + matches.length) % matches.length;
  showMatches(true);
};
byId("matches").onmousedown = (event) => event.preventDefault(); // the box keeps the focus until the click
