// The side panel: the overview, the lists, and the details of the selection.

const link = (selection, ...children) => html("a", { href: addressOf(selection) }, children);
const boxLink = (box) => link({ box }, box.short + (box.node || box.short.endsWith(")") ? "" : "/…"));
const note = (...children) => html("p", { class: "muted" }, children);
const aside = (text) => html("span", { class: "aside" }, text);
const sign = (kind) => svg("svg", { class: "sign", viewBox: "-8 -8 16 16", role: "img", "aria-label": kind }, pin(kind, 0, 0));
const placeOf = ({ file, line }) => data.files[file] + (line ? `:${line}` : "");

// list shows the first few items, and more at each press of a button.
function list(items, render, first = 12) {
  const element = html("ul");
  const extend = (start, end) => {
    fill(element, {}, items.slice(start, end).map((item) => html("li", {}, render(item))));
    if (end >= items.length) return;
    const click = () => {
      more.remove();
      extend(end, end + 300);
      element.children[end].querySelector("a")?.focus();
    };
    const more = html("li", {}, html("button", { class: "more", click }, `${number(items.length - end)} more`));
    element.append(more);
  };
  extend(0, items.length <= first + 2 ? items.length : first);
  return element;
}

const section = (title, items, render, first) =>
  items.length > 0 && [html("h3", {}, title, aside(number(items.length))), list(items, render, first)];

function heading(kind, ...title) {
  return [html("p", { class: "kind" }, kind), html("h2", {}, title)];
}

function edgeRow(edge, label) {
  const mark = markOf([edge]);
  const weight = edge.symbols ? count(edge.symbols.length, "symbol") : edge.sites ? count(edge.sites.length, "place") : "edge";
  return [mark && sign(mark), html("span", {}, label), fill(link(edge, weight), { class: "aside" }, [])];
}

const fullEdgeRow = (edge) => edgeRow(edge, link(edge, `${edge.from.short} → ${edge.to.short}`));

function stepRow(step) {
  const label = `${step.from} → ${step.to}`;
  const mark = step.edge && markOf([step.edge]);
  return html("div", {},
    mark && mark !== "cycle" && sign(mark),
    step.edge ? link(step.edge, label) : label,
    step.place && html("code", {}, step.place),
    step.symbols && html("div", { class: "muted" }, step.symbols));
}

function findingCard(finding) {
  return fill(link({ finding },
    html("span", { class: `severity ${finding.severity}` }, finding.severity), " ", html("b", {}, finding.rule),
    html("div", {}, finding.message),
    html("code", {}, finding.place)), { class: "card" }, []);
}

function cycleCard(cycle) {
  const [first] = cycle.cut;
  return fill(link({ cycle },
    sign("cycle"), html("b", {}, count(cycle.size, data.noun)), cycle.possible && aside(" possible"),
    html("div", {}, shorten(cycle.nodes.slice(0, 4).map((node) => node.short).join(", "), 150), cycle.size > 4 && ", …"),
    html("div", { class: "muted" }, `Cut ${first.from} → ${first.to}`, cycle.cut.length > 1 && ` and ${cycle.cut.length - 1} more`),
  ), { class: "card" }, []);
}

function legend() {
  const sample = (kind) => svg("svg", { class: "sample", viewBox: "0 0 44 16", "aria-hidden": true },
    svg("g", { class: `edge ${kind}` }, svg("path", { class: "line", d: "M1 8H43" })),
    (kind === "cut" || kind === "violation") && pin(kind, 20, 8));
  const entries = [
    ["plain", "depends on, with no longer path"],
    data.links.some((l) => l.upward && !l.cycle) && ["upward", "points up, as folders use each other; shown as ▲ where there are many"],
    cycles.length > 0 && ["cycle", "lies on a cycle"],
    cycles.length > 0 && ["cut", "the cut: remove these and no cycle is left"],
    markedEdges.some((edge) => !edge.cut) && ["violation", "breaks a rule"],
    ["uses", "what the selection depends on"],
    ["used", "what depends on the selection"],
  ];
  return list(entries.filter(Boolean), ([kind, text]) => [sample(kind), text]);
}

function overview() {
  const figure = (n, noun, address) =>
    html(address ? "a" : "div", { href: address }, html("b", {}, number(n)), count(n, noun).replace(/^\S+ /, ""));
  const most = (side) => nodes.filter((node) => node[side].length > 1).sort((a, b) => b[side].length - a[side].length).slice(0, 5);
  const ranking = (title, side) => most(side).length > 0 &&
    [html("h3", {}, title), list(most(side), (node) => [boxLink(node), aside(number(node[side].length))])];
  const keys = [["/", "search"], ["← ↑ ↓ →", "move"], ["Enter", "open or select"], ["Esc", "clear"], ["+ − 0", "zoom, fit"], ["P M", "picture, matrix"]];
  return [
    html("div", { class: "figures" },
      figure(nodes.length, data.noun), figure(edges.length, "edge"), figure(layerCount, "layer"),
      figure(cycles.length, "cycle", addressOf({ list: "cycles" }))),
    data.scope && note(data.scope),
    section("Not analysed", data.skipped, (text) => text, 5),
    section("Findings", findings, findingCard, 2),
    ranking("Most depended on", "in"),
    ranking("Most dependencies", "out"),
    html("h3", {}, "Reading the picture"),
    note("A box depends on those below it. Click a folder to open it, or an edge for its files and symbols."),
    legend(),
    html("p", { class: "keys muted" }, keys.map(([key, action]) => html("span", {}, html("kbd", {}, key), action))),
  ];
}

function boxDetails(box) {
  const neighbours = (title, found, end) => {
    if (box.node) return section(title, found, (edge) => edgeRow(edge, boxLink(edge[end])));
    const groups = [...Map.groupBy(found, (edge) => visibleBox(edge[end]))].sort((a, b) => b[1].length - a[1].length);
    return section(title, groups, ([other, members]) => [
      boxLink(other),
      fill(link({ from: box, to: box, [end]: other }, count(members.length, "edge")), { class: "aside" }, []),
    ]);
  };
  const within = contents(box);
  return [
    heading(box.node ? `${data.noun} in layer ${box.layer}` : `Folder of ${count(box.size, data.noun)}`, box.short),
    box.short !== box.name && note(box.name),
    section("Findings", [...new Set(within.flatMap((b) => b.findings))], findingCard, 3),
    section("Cycles", [...new Set(within.map((b) => b.cycle))].filter(Boolean), cycleCard, 3),
    neighbours("Depends on", box.node ? box.out : edgesOut(box), "to"),
    neighbours("Used by", box.node ? box.in : edgesIn(box), "from"),
  ];
}

function edgeDetails(from, to) {
  const found = edgesBetween(from, to);
  const title = [boxLink(from), " → ", boxLink(to)];
  if (found.length !== 1) return [heading("Between folders", title), section("Edges", found, fullEdgeRow, 40)];
  const [edge] = found;
  const siteRow = (site) => [html("code", {}, placeOf(site)), aside(site.kind)];
  const symbolRow = (symbol) => [html("span", {}, symbol.name), symbol.file > 0 && aside(placeOf(symbol).split("/").pop())];
  return [
    heading("Edge", boxLink(edge.from), " → ", boxLink(edge.to)),
    edge.cut && html("p", {}, sign("cut"), "This edge is part of the cut of its cycle."),
    section("Findings", edge.findings, findingCard, 3),
    onCycle(edge) && section("Cycles", [edge.from.cycle], cycleCard),
    section("Where", edge.sites ?? [], siteRow),
    section("Symbols", edge.symbols ?? [], symbolRow, 30),
  ];
}

function cycleDetails(cycle) {
  const weight = `The cut weighs ${cycle.weight}`;
  return [
    heading(cycle.possible ? "Possible cycle" : "Cycle", count(cycle.size, data.noun)),
    cycle.possible && note("It closes only through calls of interfaces or function values, which may never happen."),
    section("Cut", cycle.cut, stepRow, 6),
    note(cycle.optimal ? `${weight}, and none is lighter.` : `${weight}; none weighs less than ${cycle.lowerBound}.`),
    section("Certain cycles inside it", cycle.cores, (names) => names, 6),
    section("Shortest way round", cycle.path, stepRow),
    section(cycle.size > cycle.nodes.length ? "Members in this picture" : "Members", cycle.nodes, boxLink),
  ];
}

function findingDetails(finding) {
  return [
    heading(`${finding.severity}: ${finding.rule}`, finding.message),
    html("code", {}, finding.place),
    finding.notes.map((text) => html("p", {}, text)),
    section("Path", finding.path, stepRow),
    section("Cut", finding.cut, stepRow, 6),
    finding.edges.length === 0 && note("No edge of this graph stands for this finding."),
  ];
}

function panelContent({ box, from, to, cycle, finding, list: name }) {
  if (box) return boxDetails(box);
  if (from) return edgeDetails(from, to);
  if (cycle) return cycleDetails(cycle);
  if (finding) return findingDetails(finding);
  if (name === "cycles") return cycles.length > 0 ? list(cycles, cycleCard, 50) : note("This graph has no cycle.");
  if (name === "findings") return [findings.length > 0 ? list(findings, findingCard, 50) : html("p", {}, "No findings."), note(data.checked)];
  return overview();
}

function showInPanel(selection) {
  const { box, from, cycle, finding } = selection;
  const current = cycle ? "cycles" : finding ? "findings" : box || from ? "" : (selection.list ?? "overview");
  const tab = (name, label, total) =>
    html("a", { href: addressOf({ list: total === undefined ? null : name }), "aria-current": name === current },
      label, total !== undefined && html("span", { class: classes("total", total > 0 && name) }, number(total)));
  const panel = byId("panel");
  const hadFocus = panel.parentElement.contains(document.activeElement);
  replaceContent(byId("tabs"),
    tab("overview", "Overview"), data.checked && tab("findings", "Findings", findings.length), tab("cycles", "Cycles", cycles.length));
  replaceContent(panel, panelContent(selection));
  panel.scrollTop = 0;
  if (hadFocus) panel.focus();
}
