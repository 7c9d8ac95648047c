// What is selected lives in the address, so that links, the Back button and
// bookmarks all work. A selection is {box}, {from, to}, {cycle}, {finding},
// {list} or {}.

const keyOf = (box) => (box.folder ? "folder:" : "node:") + box.name;
const boxByKey = new Map(boxes.map((box) => [keyOf(box), box]));

function addressOf({ box, from, to, cycle, finding, list }) {
  if (box) return "#" + new URLSearchParams({ show: keyOf(box) });
  if (from) return "#" + new URLSearchParams({ from: keyOf(from), to: keyOf(to) });
  if (cycle) return `#cycle=${cycle.index + 1}`;
  if (finding) return `#finding=${finding.index + 1}`;
  return list ? `#list=${list}` : "#";
}

function currentSelection() {
  const query = new URLSearchParams(location.hash.slice(1));
  const [box, from, to] = ["show", "from", "to"].map((name) => boxByKey.get(query.get(name)));
  if (from && to) return { from, to };
  return {
    box,
    cycle: cycles[query.get("cycle") - 1],
    finding: findings[query.get("finding") - 1],
    list: query.get("list"),
  };
}

function select(selection) {
  const address = addressOf(selection);
  if (address !== (location.hash || "#")) history.pushState(null, "", address);
  dispatchEvent(new Event("selected"));
}

// selectedEdges returns the edges that a selection is about, unless it is a box.
function selectedEdges({ from, to, cycle, finding }) {
  if (from) return edgesBetween(from, to);
  if (cycle) return cycle.nodes.flatMap((node) => node.out).filter(onCycle);
  if (finding) return [...new Set([...finding.edges, ...finding.path.map((step) => step.edge)])].filter(Boolean);
  return [];
}
