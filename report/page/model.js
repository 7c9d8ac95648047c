// The report's data, with indexes turned into references. See pageData in
// pagedata.go for the fields.
//
// A box is a folder, a node or both. Boxes are in preorder, so a folder holds
// the boxes from its own index to its last. A link stands for all the edges
// from one box to a sibling.

const data = JSON.parse(byId("data").textContent);
const { boxes, edges, cycles, findings } = data;
const root = boxes[0];
const nodes = data.order.map((index) => boxes[index]); // in build order

boxes.forEach((box, index) => {
  Object.assign(box, { index, last: index, children: [], links: [], out: [], in: [], findings: [] });
  box.parent = index > 0 ? boxes[box.parent] : null;
  box.parent?.children.push(box);
  box.short ??= box.name;
});

for (const edge of edges) {
  edge.from = boxes[edge.from];
  edge.to = boxes[edge.to];
  edge.from.out.push(edge);
  edge.to.in.push(edge);
  edge.findings = [];
}

for (const link of data.links) {
  link.from = boxes[link.from];
  link.to = boxes[link.to];
  link.from.parent.links.push(link);
}

cycles.forEach((cycle, index) => {
  cycle.index = index;
  cycle.nodes = cycle.nodes.map((i) => boxes[i]);
  for (const node of cycle.nodes) node.cycle = cycle;
});

findings.forEach((finding, index) => {
  finding.index = index;
  finding.edges = finding.edges.map((i) => edges[i]);
  for (const edge of finding.edges) {
    edge.findings.push(finding);
    edge.from.findings.push(finding);
  }
});

for (const step of [...cycles, ...findings].flatMap((item) => [...item.path, ...item.cut])) {
  step.edge = edges[step.edge];
}

// What each box holds, summed from the leaves up.
for (const box of boxes.toReversed()) {
  box.size = box.folder ? sum(box.children, (child) => child.size + (child.folder && child.node ? 1 : 0)) : 1;
  box.last = box.children.at(-1)?.last ?? box.index;
  box.inCycle = Boolean(box.cycle) || box.children.some((child) => child.inCycle);
  box.faults = box.findings.length + sum(box.children, (child) => child.faults);
}

const markedEdges = edges.filter((edge) => edge.cut || edge.findings.length > 0);
const layerCount = nodes.length > 0 ? nodes.at(-1).layer + 1 : 0;

const holds = (folder, box) => folder.index <= box.index && box.index <= folder.last;
const contents = (box) => boxes.slice(box.index, box.last + 1);
const edgesOut = (box) => contents(box).flatMap((b) => b.out).filter((edge) => !holds(box, edge.to));
const edgesIn = (box) => contents(box).flatMap((b) => b.in).filter((edge) => !holds(box, edge.from));
const edgesBetween = (from, to) => contents(from).flatMap((b) => b.out).filter((edge) => holds(to, edge.to));
const onCycle = (edge) => Boolean(edge.from.cycle) && edge.from.cycle === edge.to.cycle;

// markOf names the most pressing thing to show about some edges, if any.
function markOf(list) {
  if (list.some((edge) => edge.cut)) return "cut";
  if (list.some((edge) => edge.findings.length > 0)) return "violation";
  return list.some(onCycle) ? "cycle" : "";
}

// visibleBox returns the box itself, or the closed folder that hides it.
function visibleBox(box) {
  let visible = box;
  for (let folder = box.parent; folder; folder = folder.parent) {
    if (!folder.open) visible = folder;
  }
  return visible;
}

// reveal opens the folders round a box, and reports whether any was closed.
function reveal(box) {
  const hidden = visibleBox(box) !== box;
  for (let folder = box.parent; folder; folder = folder.parent) folder.open = true;
  return hidden;
}
