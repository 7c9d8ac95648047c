// Draws the layered picture: boxes, the links between siblings, cuts and
// violations, and the edges of whatever is selected or pointed at.

const maxTraces = 600;
const maxPins = 150;
const smallCycle = 6; // in a larger one, the trace leaves out implied links too

let visible = []; // the boxes on show
let curves = new Map(); // the routed links, by pairKey
let lit = []; // the elements that the trace has picked out

const pairKey = (from, to) => from.index * boxes.length + to.index;
const impliedLinks = new Set(data.links.filter((link) => link.implied).map(({ from, to }) => pairKey(from, to)));

for (const kind of ["plain", "upward", "cycle", "cut", "violation", "uses", "used"]) {
  const shape = { viewBox: "0 0 8 8", refX: 7.5, refY: 4, markerWidth: 7, markerHeight: 7 };
  byId("arrowheads").append(
    svg("marker", { id: `head-${kind}`, class: kind, orient: "auto", markerUnits: "userSpaceOnUse", ...shape },
      svg("path", { d: "M0 0L8 4L0 8z" })),
  );
}

// pin makes the round sign of a cut, a violation or a cycle.
function pin(kind, x, y) {
  const glyphs = {
    cut: "M-3 -3L3 3M3 -3L-3 3",
    violation: "M0 -3.6V0.6M0 3.6v0.01",
    cycle: "M3.3 1.2A3.5 3.5 0 1 1 2.6 -2.4M3.4 -4.2V-1.6H0.8",
  };
  return svg("g", { class: `pin ${kind}`, transform: `translate(${x} ${y})` },
    svg("circle", { r: 7.5 }), svg("path", { d: glyphs[kind] }));
}

function describeBox(box) {
  const facts = box.folder ? [count(box.size, data.noun)] : [`layer ${box.layer}`];
  if (box.inCycle) facts.push(box.cycle ? "in a cycle" : "holds part of a cycle");
  if (box.faults > 0) facts.push(count(box.faults, "finding"));
  return `${box.name} (${facts.join(", ")})`;
}

function drawBox(box) {
  const signs = box.open ? [] : [box.inCycle && "cycle", box.folder && box.faults > 0 && "violation"].filter(Boolean);
  box.labelElement = svg("g", {},
    box.folder && svg("path", { class: "chevron", d: box.open ? "M8 11l4 4l4 -4" : "M10 9l4 4l-4 4" }),
    svg("text", { x: box.textX, y: 17.5 }, box.text),
    box.folder && svg("text", { class: "count", x: box.countX, y: 17.5 }, number(box.size)));
  box.element = svg("g", {
      class: classes("box", box.folder ? "folder" : "node", box.open && "open", box.cycle && "in-cycle",
        box.outside && "outside", box.focus && "focus"),
      transform: `translate(${box.x} ${box.y})`,
      tabindex: -1,
      role: "button",
      "aria-expanded": box.folder ? Boolean(box.open) : undefined,
      "data-box": box.index,
    },
    svg("title", {}, describeBox(box)),
    svg("rect", { width: box.width, height: boxHeight, rx: box.folder ? 6 : boxHeight / 2 }),
    box.labelElement,
    signs.map((kind, i) => pin(kind, 2 + 16 * i, 0)),
  );
  return box.element;
}

const drawFrame = ({ x, y, width, height }) => svg("rect", { class: "frame", x, y, width, height, rx: 7 });

function drawEdge(from, to, kind) {
  const d = curves.get(pairKey(from, to)) ?? freeCurve(from, to);
  return svg("g", { class: `edge ${kind}`, "data-from": from.index, "data-to": to.index },
    svg("title", {}, `${from.short} → ${to.short}`),
    svg("path", { class: "reach", d }),
    svg("path", { class: "line", d }));
}

// A stub stands for the upward links of a box, in a folder that has many.
const drawStub = (box) => svg("path", { class: "stub", d: `M${box.x + box.width - 15} ${box.y - 1}l4.5 -7l4.5 7z` });

// joinVisible groups edges by the boxes that stand for their ends, leaving
// out those that a closed folder hides.
function joinVisible(list, standIn = visibleBox) {
  const groups = Map.groupBy(list, (edge) => pairKey(standIn(edge.from), standIn(edge.to)));
  return [...groups.values()]
    .map((members) => ({ from: standIn(members[0].from), to: standIn(members[0].to), mark: markOf(members) }))
    .filter(({ from, to }) => from !== to || !from.folder);
}

function drawMarks() {
  const marks = joinVisible(markedEdges).slice(0, maxTraces);
  const elements = marks.map(({ from, to, mark }) => drawEdge(from, to, mark));
  replaceContent(byId("marks"), elements);
  replaceContent(byId("pins"), marks.slice(0, maxPins).map(({ from, to, mark }, i) => {
    const line = elements[i].lastChild;
    const { x, y } = line.getPointAtLength(line.getTotalLength() / 2);
    return fill(pin(mark, x, y), { "data-from": from.index, "data-to": to.index }, []);
  }));
}

function drawPicture() {
  visible = layOut(byId("all-edges").checked);
  const open = visible.filter((box) => box.open);
  const marked = new Set(joinVisible(markedEdges).map(({ from, to }) => pairKey(from, to)));
  const links = [];
  curves = new Map();
  for (const folder of [root, ...open]) {
    for (const box of new Set([...folder.plan.stubs].map((link) => link.from))) links.push(drawStub(box));
    for (const track of folder.plan.tracks) {
      const { from, to, upward, cycle } = track.link;
      curves.set(pairKey(from, to), trackCurve(folder, track));
      if (!marked.has(pairKey(from, to))) links.push(drawEdge(from, to, cycle ? "cycle" : upward ? "upward" : "plain"));
    }
  }
  replaceContent(byId("frames"), open.map(drawFrame));
  replaceContent(byId("links"), links);
  replaceContent(byId("boxes"), visible.map(drawBox));
  drawMarks();
  byId("crowded").hidden = ![root, ...open].some((folder) => folder.plan.crowded);
  visible[0]?.element.setAttribute("tabindex", 0);
}

// tracesOf returns the edges to pick out for a selection, each with its kind.
function tracesOf(selection) {
  const { box, from, to } = selection;
  const as = (kind) => (trace) => ({ ...trace, kind: trace.mark || kind });
  if (box) {
    if (box.open) return [];
    const loops = box.out.filter((edge) => edge.to === box);
    return [...joinVisible([...edgesOut(box), ...loops]).map(as("uses")), ...joinVisible(edgesIn(box)).map(as("used"))];
  }
  const standIn = (end) => visibleBox(from?.folder && holds(from, end) ? from : to?.folder && holds(to, end) ? to : end);
  const traces = joinVisible(selectedEdges(selection), standIn).map(as("uses"));
  if (!selection.cycle || selection.cycle.size <= smallCycle || byId("all-edges").checked) return traces;
  return traces.filter((trace) => trace.kind !== "cycle" || !impliedLinks.has(pairKey(trace.from, trace.to)));
}

// tracePicture picks out a selection and fades the rest. It returns the boxes concerned.
function tracePicture(selection) {
  for (const element of lit) element.classList.remove("lit", "chosen", "uses", "used");
  lit = [];
  const light = (box, ...names) => {
    box.element.classList.add("lit", ...names);
    lit.push(box.element);
  };
  const subject = selection.box && selection.box !== root ? visibleBox(selection.box) : null;
  const traces = tracesOf(subject ? { box: subject } : { ...selection, box: null });
  for (const { from, to } of traces) {
    if (from !== subject) light(from, ...(subject ? ["used"] : []));
    if (to !== subject) light(to, ...(subject ? ["uses"] : []));
  }
  if (subject) light(subject, "chosen");
  replaceContent(byId("traces"), traces.slice(0, maxTraces).map(({ from, to, kind }) => drawEdge(from, to, kind)));

  const traced = new Set(traces.map(({ from, to }) => `${from.index} ${to.index}`));
  for (const sign of byId("pins").children) sign.classList.toggle("lit", traced.has(`${sign.dataset.from} ${sign.dataset.to}`));
  stage.classList.toggle("tracing", traces.length > 0 || Boolean(subject && !subject.open));
  return subject ? [subject] : traces.flatMap(({ from, to }) => [from, to]);
}
