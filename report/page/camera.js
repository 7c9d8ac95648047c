// Panning and zooming the picture.

const stage = byId("picture");
const camera = { x: 0, y: 0, scale: 1 };
const stageMargin = 24;
const readableScale = 0.68;

function moveCamera(x, y, scale, glide = false) {
  Object.assign(camera, { x, y, scale });
  const scene = byId("scene");
  scene.classList.toggle("glide", glide);
  scene.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  // An open folder's label slides along its bar to stay in sight.
  for (const box of visible.filter((b) => b.open)) {
    const slide = clamp(-x / scale - box.x, 0, box.width - box.labelWidth);
    box.labelElement.setAttribute("transform", `translate(${slide})`);
  }
}

function zoomCamera(factor, x = stage.clientWidth / 2, y = stage.clientHeight / 2) {
  const scale = clamp(camera.scale * factor, 0.02, 3);
  const ratio = scale / camera.scale;
  moveCamera(x - (x - camera.x) * ratio, y - (y - camera.y) * ratio, scale);
}

const stageRoom = () => [
  Math.max(1, stage.clientWidth - 2 * stageMargin),
  Math.max(1, stage.clientHeight - 2 * stageMargin),
];

// fitCamera shows the whole picture, or its top if that would take a scale below least.
function fitCamera(least = 0.02) {
  const [width, height] = stageRoom();
  const scale = clamp(Math.min(width / root.width, height / root.height), least, 1.25);
  moveCamera(
    stageMargin + (width - root.width * scale) / 2,
    stageMargin + Math.max(0, (height - root.height * scale) / 2),
    scale,
  );
}

// bringIntoView moves as little as it takes to show some boxes at a scale that can be read.
function bringIntoView(list) {
  if (list.length === 0) return;
  const left = list.reduce((x, box) => Math.min(x, box.x), Infinity);
  const top = list.reduce((y, box) => Math.min(y, box.y), Infinity);
  const width = greatest(list, (box) => box.x + box.width) - left;
  const height = greatest(list, (box) => box.y + box.height) - top;
  const [roomX, roomY] = stageRoom();
  const scale = Math.max(readableScale, Math.min(camera.scale, roomX / width, roomY / height));
  const within = (at, length, room) => clamp(at, Math.min(0, room - length * scale), Math.max(0, room - length * scale));
  // Keep as much of the whole picture on the stage as fits, and then the boxes.
  const shift = (offset, start, length, whole, room) => {
    const now = offset - stageMargin + start * camera.scale;
    const outOfSight = now > room || now + length * camera.scale < 0;
    const origin = within((outOfSight ? (room - length * scale) / 2 : now) - start * scale, whole, room);
    return stageMargin + clamp(origin + start * scale, 0, room - length * scale) - start * scale;
  };
  moveCamera(shift(camera.x, left, width, root.width, roomX), shift(camera.y, top, height, root.height, roomY), scale, true);
}

const wheelZoom = (event) => Math.exp(-clamp(event.deltaY, -25, 25) / 100);

stage.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 16;
    const [dx, dy] = [event.deltaX * unit, event.deltaY * unit];
    if (!event.ctrlKey && !event.metaKey) return moveCamera(camera.x - dx, camera.y - dy, camera.scale);
    const { left, top } = stage.getBoundingClientRect();
    zoomCamera(wheelZoom(event), event.clientX - left, event.clientY - top);
  },
  { passive: false },
);

// A press becomes a drag once it has moved a few pixels, and is then no click.
let press = null;
stage.addEventListener("pointerdown", (event) => {
  press = { x: event.clientX, y: event.clientY, start: { ...camera }, dragged: false };
});
stage.addEventListener("pointermove", (event) => {
  if (!press || event.buttons !== 1) return;
  const [dx, dy] = [event.clientX - press.x, event.clientY - press.y];
  if (!press.dragged && Math.hypot(dx, dy) < 5) return;
  press.dragged = true;
  stage.setPointerCapture(event.pointerId);
  moveCamera(press.start.x + dx, press.start.y + dy, camera.scale);
});
stage.addEventListener("click", (event) => press?.dragged && event.stopImmediatePropagation(), { capture: true });
