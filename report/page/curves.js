// The shapes of edges, as SVG path data.

const centreX = (box) => box.x + box.width / 2;

// smooth joins points with curves that are vertical at each point.
function smooth(points) {
  return points
    .map(([x, y], i) => {
      if (i === 0) return `M${x} ${y}`;
      const [lastX, lastY] = points[i - 1];
      const middle = (lastY + y) / 2;
      return x === lastX ? `V${y}` : `C${lastX} ${middle} ${x} ${middle} ${x} ${y}`;
    })
    .join("");
}

// trackCurve follows a link through the lanes of its folder.
function trackCurve(folder, { link, slots }) {
  const slotX = (slot) => folder.x + folderPadding + slot.x;
  const upward = slots[0].box === link.to;
  const portX = ({ box }, next) => {
    if (box.open) return clamp(slotX(next), box.x + 24, box.x + box.width - 40) + (upward ? 16 : 0);
    return centreX(box) + (upward ? Math.min(16, box.width / 3) : 0);
  };
  const points = slots.flatMap((slot, i) => {
    const [top, bottom, { box }] = [folder.y + slot.top, folder.y + slot.bottom, slot];
    if (!box) return [[slotX(slot), top], [slotX(slot), bottom]];
    const x = portX(slot, slots[i === 0 ? 1 : i - 1]);
    const stem = 5; // keeps the arrowhead straight
    if (i === 0) return [[x, box.y + box.height], [x, bottom + (upward ? stem : 0)]];
    return [[x, top - (upward ? 0 : stem)], [x, box.y]];
  });
  return smooth(upward ? points.reverse() : points);
}

// sideCurve swings out to the right, round the boxes that are stacked between two.
function sideCurve(from, to) {
  const [x1, x2] = [from.x + from.width, to.x + to.width];
  const [y1, y2] = [from.y + boxHeight / 2, to.y + boxHeight / 2];
  const out = Math.max(x1, x2) + Math.min(140, 36 + (y1 - y2) / 5);
  return `M${x1} ${y1}C${out} ${y1} ${out} ${y2} ${x2} ${y2}`;
}

// freeCurve goes straight from one box to another, behind whatever is between.
function freeCurve(from, to) {
  if (from === to) return `M${from.x + from.width} ${from.y + 7}c26 -14 26 26 0 12`;
  const port = (box, other) => centreX(box) + clamp((centreX(other) - centreX(box)) / 12, -box.width / 3, box.width / 3);
  const [x1, x2] = [port(from, to), port(to, from)];
  const [fromBottom, toBottom] = [from.y + from.height, to.y + to.height];
  if (to.y >= fromBottom) return smooth([[x1, fromBottom], [x2, to.y - 5], [x2, to.y]]);
  if (from.y >= toBottom && Math.abs(x2 - x1) < 90) return sideCurve(from, to);
  if (from.y >= toBottom) return smooth([[x1 + 6, from.y], [x2 + 6, toBottom + 5], [x2 + 6, toBottom]]);
  // Side by side: over the top to the right, underneath to the left.
  const bulge = Math.min(60, 22 + Math.abs(x2 - x1) / 12);
  if (x1 < x2) return `M${x1} ${from.y}C${x1} ${from.y - bulge} ${x2} ${to.y - bulge} ${x2} ${to.y}`;
  return `M${x1} ${fromBottom}C${x1} ${fromBottom + bulge} ${x2} ${toBottom + bulge} ${x2} ${toBottom}`;
}
