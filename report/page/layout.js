// Places the boxes. Each open folder is laid out by itself: its children go
// in rows by tier, and its links run between the rows. The order within a row
// does not depend on what is open, so opening a folder shuffles nothing.

const boxHeight = 26;
const folderPadding = 14;
const laneWidth = 3;
const maxDrawnLinks = 500; // in one folder; with more, they appear on pointing only
const maxUpwardLinks = 5; // likewise; with more, each box has a stub for its own
const labelFont = "13px";
const folderFont = "600 13px";

// measure works out where the parts of a box's label go.
function measure(box) {
  if (box.text !== undefined) return;
  box.text = shorten(box.label, 44);
  box.textX = box.folder ? 22 : 10;
  box.countX = box.textX + textWidth(box.text, box.folder ? folderFont : labelFont) + 6;
  box.labelWidth = box.countX + (box.folder ? textWidth(number(box.size), "11px") + 9 : 4);
}

// splitRows fills rows of about equal width, none much wider than limit.
function splitRows(members, limit) {
  const widthOf = (box) => box.labelWidth + 14;
  const total = sum(members, widthOf);
  const share = total / Math.ceil(total / limit);
  const rows = [];
  let used = 0;
  for (const box of members) {
    (rows[Math.floor((used + widthOf(box) / 2) / share)] ??= []).push(box);
    used += widthOf(box);
  }
  return rows.filter(Boolean);
}

// planFolder decides the rows of a folder, and the slots that each link passes
// through. A slot holds a box, or is a lane between boxes.
function planFolder(folder, everyEdge) {
  folder.children.forEach(measure);
  const limit = Math.max(folder === root ? 1000 : 620, 11 * Math.sqrt(sum(folder.children, (box) => box.labelWidth)));
  const linked = new Set(folder.links.flatMap((link) => [link.from, link.to]));
  const tiers = [...Map.groupBy(folder.children, (box) => (linked.has(box) ? box.tier : -1))].sort((a, b) => b[0] - a[0]);
  const rows = tiers
    .flatMap(([, members]) => splitRows(members, limit))
    .map((members, row) => members.map((box) => (box.slot = { box, row, above: [], below: [] })));

  const upward = folder.links.filter((link) => link.upward && !link.cycle && !link.marked);
  const stubs = new Set(everyEdge || upward.length <= maxUpwardLinks ? [] : upward);
  const wanted = folder.links.filter(
    (link) => (everyEdge || link.marked || !link.implied) && !stubs.has(link) && link.from.slot.row !== link.to.slot.row,
  );
  const crowded = wanted.length > (everyEdge ? 4 : 1) * maxDrawnLinks;
  const tracks = crowded ? [] : layTracks(wanted, rows);
  orderRows(rows);
  return { rows, tracks, stubs, crowded, everyEdge };
}

// layTracks gives each link a lane in every row that it crosses. Links share
// lanes with others at their busier end, which keeps a fan to one line, unless
// they are marked.
function layTracks(links, rows) {
  const degree = new Map();
  const endsOf = (link) => [`from ${link.from.index} ${link.upward}`, `to ${link.to.index} ${link.upward}`];
  for (const end of links.flatMap(endsOf)) degree.set(end, (degree.get(end) ?? 0) + 1);

  const lanes = new Map();
  return links.map((link) => {
    const [from, to] = endsOf(link);
    const bundle = link.marked ? from + to : degree.get(from) > degree.get(to) ? from : to;
    const [top, bottom] = [link.from.slot, link.to.slot].sort((a, b) => a.row - b.row);
    const slots = [top];
    for (let row = top.row + 1; row < bottom.row; row++) {
      const key = `${bundle} ${row}`;
      if (!lanes.has(key)) {
        lanes.set(key, { row, above: [], below: [] });
        rows[row].push(lanes.get(key));
      }
      slots.push(lanes.get(key));
    }
    slots.push(bottom);
    for (let i = 1; i < slots.length; i++) {
      if (slots[i].above.includes(slots[i - 1])) continue;
      slots[i].above.push(slots[i - 1]);
      slots[i - 1].below.push(slots[i]);
    }
    return { link, slots };
  });
}

// orderRows lessens crossings by sorting each row by where its neighbours are.
function orderRows(rows) {
  const spread = (row) => row.forEach((slot, i) => (slot.place = (i + 0.5) / row.length));
  rows.forEach(spread);
  for (let sweep = 0; sweep < 12; sweep++) {
    const side = sweep % 2 ? "below" : "above";
    for (const row of sweep % 2 ? rows.toReversed() : rows) {
      for (const slot of row) {
        if (slot[side].length > 0) slot.place = sum(slot[side], (other) => other.place) / slot[side].length;
      }
      spread(row.sort((a, b) => a.place - b.place));
    }
  }
}

const slotWidth = (slot) => slot.box?.width ?? laneWidth;
const slotGap = (a, b) => (a.box && b.box ? 18 : a.box || b.box ? 10 : 4);

// packRow records each slot's offset when the row is packed tight, and
// returns the row's width.
function packRow(row) {
  let x = 0;
  row.forEach((slot, i) => {
    if (i > 0) x += slotGap(row[i - 1], slot);
    slot.rank = i;
    slot.offset = x + slotWidth(slot) / 2;
    x += slotWidth(slot);
  });
  return x;
}

// settleRow moves each slot as near to its neighbours as the row's order and
// the slack allow. Slots that would overlap are pooled and move as one.
function settleRow(row, slack) {
  const pools = [];
  for (const slot of row) {
    const neighbours = [...slot.above, ...slot.below];
    const pull = (other) => (slot.box || other.box ? 1 : 6); // long edges should run straight
    const weight = sum(neighbours, pull) + 0.01;
    const wish = (sum(neighbours, (other) => pull(other) * other.x) + 0.01 * slot.x) / weight;
    const pool = { size: 1, weight, shift: wish - slot.offset };
    while (pools.length > 0 && pools.at(-1).shift >= pool.shift) {
      const left = pools.pop();
      pool.shift = (pool.shift * pool.weight + left.shift * left.weight) / (pool.weight + left.weight);
      pool.weight += left.weight;
      pool.size += left.size;
    }
    pools.push(pool);
  }
  let next = 0;
  for (const pool of pools) {
    for (const slot of row.slice(next, (next += pool.size))) slot.x = slot.offset + clamp(pool.shift, 0, slack);
  }
}

// straighten lines each lane up with as many of the lanes below it as there is room for.
function straighten(rows) {
  const room = (slot) => {
    const row = rows[slot.row];
    const [left, right] = [row[slot.rank - 1], row[slot.rank + 1]];
    return [
      left ? left.x + slot.offset - left.offset : -Infinity,
      right ? right.x + slot.offset - right.offset : Infinity,
    ];
  };
  const done = new Set();
  for (const first of rows.flat()) {
    const run = [];
    let [low, high] = [-Infinity, Infinity];
    for (let lane = first; lane && !lane.box && !done.has(lane); lane = lane.below.find((slot) => !slot.box)) {
      const [left, right] = room(lane);
      if (run.length > 0 && (left > high || right < low)) break;
      [low, high] = [Math.max(low, left), Math.min(high, right)];
      run.push(lane);
      done.add(lane);
    }
    const x = clamp(sum(run, (lane) => lane.x) / run.length, low, high);
    for (const lane of run) lane.x = x;
  }
}

// spreadRows gives each slot its x, and returns the width of them all, which is
// at least least. Rows narrower than roomy get wider gaps.
function spreadRows(rows, least, roomy) {
  const widths = rows.map(packRow);
  const allowed = greatest(widths, (width) => width) + 160;
  rows.forEach((row, i) => row.forEach((slot) => (slot.x = slot.offset + (allowed - widths[i]) / 2)));
  for (let sweep = 0; sweep < 40; sweep++) {
    for (let i = 0; i < rows.length; i++) {
      const at = sweep % 2 ? rows.length - 1 - i : i;
      settleRow(rows[at], allowed - widths[at]);
    }
  }
  straighten(rows);
  const stretch = clamp(roomy / allowed, 1, 1.4);
  for (const slot of rows.flat()) slot.x *= stretch;
  const left = rows.reduce((x, [first]) => Math.min(x, first.x - slotWidth(first) / 2), allowed);
  const used = greatest(rows, (row) => row.at(-1).x + slotWidth(row.at(-1)) / 2) - left;
  const width = Math.max(least, used);
  for (const slot of rows.flat()) slot.x += (width - used) / 2 - left;
  return width;
}

// sizeBox gives a box its width and height, and its slots their places in it.
function sizeBox(box, everyEdge) {
  measure(box);
  box.width = box.labelWidth;
  box.height = boxHeight;
  if (!box.open) return;
  if (box.plan?.everyEdge !== everyEdge) box.plan = planFolder(box, everyEdge);
  for (const child of box.children) sizeBox(child, everyEdge);

  const { rows } = box.plan;
  box.width = spreadRows(rows, box.labelWidth, box === root ? 1000 : 0) + 2 * folderPadding;
  let y = box === root ? 0 : boxHeight + 14;
  const pinned = new Set(box.plan.tracks.filter(({ link }) => link.marked).map(({ slots }) => rows[slots[0].row]));
  for (const row of rows) {
    const height = greatest(row, (slot) => slot.box?.height ?? 0);
    for (const slot of row) Object.assign(slot, { top: y, bottom: y + height });
    const sideways = greatest(row, (slot) => greatest(slot.below, (other) => Math.abs(other.x - slot.x)));
    box.height = y + height + folderPadding;
    const gap = row.some((slot) => slot.below.length > 0) ? Math.min(46, 20 + sideways / 28) : 12;
    y += height + Math.max(gap, pinned.has(row) ? 36 : 0); // room for a sign on the edge
  }
}

// layOut places every visible box, and returns them with folders first.
function layOut(everyEdge) {
  sizeBox(root, everyEdge);
  Object.assign(root, { x: 0, y: 0 });
  const visible = [root];
  for (const folder of visible) {
    for (const box of folder.open ? folder.children : []) {
      box.x = folder.x + folderPadding + box.slot.x - box.width / 2;
      box.y = folder.y + (box.slot.top + box.slot.bottom - box.height) / 2;
      visible.push(box);
    }
  }
  return visible.slice(1);
}
