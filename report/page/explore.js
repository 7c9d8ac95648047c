// Mouse and keyboard in the picture, and which folders are open.

const maxRevealed = 60; // a selection with more nodes than this opens no folder

// redrawAround redraws the picture while a box stays where it is on the screen.
function redrawAround(box, change) {
  const [x, y] = [box.x, box.y];
  const focused = boxAt(document.activeElement);
  change();
  drawPicture();
  moveCamera(camera.x + (x - box.x) * camera.scale, camera.y + (y - box.y) * camera.scale, camera.scale);
  stage.getBoundingClientRect(); // so that a glide starts from here
  if (focused) focusBox(visibleBox(focused));
}

function redrawAll() {
  drawPicture();
  tracePicture(currentSelection());
  fitCamera(readableScale);
}

// openAtStart opens all of a small graph, and enough of a large one to show a shape.
function openAtStart() {
  root.open = true;
  for (const box of boxes) {
    if (box.folder && nodes.length <= 40) box.open = true;
    if (box.focus) reveal(box);
  }
  for (;;) {
    const shown = boxes.filter((box) => !box.open && visibleBox(box) === box);
    const [largest] = shown.filter((box) => box.folder && !box.outside).sort((a, b) => b.size - a.size);
    if (!largest || shown.length >= 8) return;
    largest.open = true;
  }
}

function showInPicture(selection) {
  const { box, from, to } = selection;
  const wanted = box ? [box] : from ? [from, to] : [...new Set(selectedEdges(selection).flatMap((edge) => [edge.from, edge.to]))];
  if (wanted.length <= maxRevealed && wanted.some((b) => visibleBox(b) !== b)) {
    redrawAround(visibleBox(wanted[0]), () => wanted.forEach(reveal));
  }
  bringIntoView(tracePicture(selection));
}

const boxAt = (target) => boxes[target?.closest("[data-box]")?.dataset.box];

function focusBox(box) {
  for (const element of stage.querySelectorAll('[tabindex="0"]')) element.setAttribute("tabindex", -1);
  box.element.setAttribute("tabindex", 0);
  box.element.focus({ preventScroll: true });
}

function activate(box) {
  if (box.folder) redrawAround(box, () => (box.open = !box.open));
  select({ box });
}

// nearestBox returns the box that is next in a direction, preferring straight ahead.
function nearestBox(from, [dx, dy]) {
  const labelAt = (box) => [box.x + box.labelWidth / 2, box.y];
  const [x, y] = labelAt(from);
  let [nearest, least] = [from, Infinity];
  for (const box of visible) {
    const [offX, offY] = [labelAt(box)[0] - x, labelAt(box)[1] - y];
    const ahead = offX * dx + offY * dy;
    const distance = ahead + Math.abs(offX * dy) / 4 + Math.abs(offY * dx) * 20;
    if (ahead > 1 && distance < least) [nearest, least] = [box, distance];
  }
  return nearest;
}

const arrowKeys = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

stage.addEventListener("keydown", (event) => {
  const box = boxAt(event.target);
  if (!box || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Enter" || event.key === " ") {
    activate(box);
  } else if (arrowKeys[event.key]) {
    const next = nearestBox(box, arrowKeys[event.key]);
    focusBox(next);
    tracePicture({ box: next });
    bringIntoView([{ ...next, width: next.labelWidth, height: boxHeight }]);
  } else {
    return;
  }
  event.preventDefault();
});

stage.addEventListener("click", (event) => {
  const box = boxAt(event.target);
  const edge = event.target.closest("[data-from]")?.dataset;
  if (box) activate(box);
  else select(edge ? { from: boxes[edge.from], to: boxes[edge.to] } : {});
});

// Resting on a box traces it, unless a selection is being traced.
let pointing = null;
let pointingTimer = 0;
function pointAt(box) {
  clearTimeout(pointingTimer);
  if (box === pointing) return;
  pointingTimer = setTimeout(() => {
    const selection = currentSelection();
    const busy = selection.from || selection.cycle || selection.finding || (selection.box && !selection.box.open);
    pointing = box;
    tracePicture(box && !busy ? { box } : selection);
  }, 120);
}
stage.addEventListener("pointermove", (event) => pointAt(boxAt(event.target)));
stage.addEventListener("pointerleave", () => pointAt(undefined));

byId("zoom-in").onclick = () => zoomCamera(1.25);
byId("zoom-out").onclick = () => zoomCamera(0.8);
byId("fit").onclick = () => fitCamera();
byId("all-edges").onchange = redrawAll;
byId("open-more").onclick = () => {
  for (const box of visible) box.open = box.folder;
  redrawAll();
};
byId("close-all").onclick = () => {
  for (const box of boxes) box.open = box === root;
  select({});
  redrawAll();
};
