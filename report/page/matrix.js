// The dependency matrix: a row depends on the columns that it marks. Rows and
// columns are in build order, so only a cut lies above the diagonal. Just the
// part on the screen is painted.

const matrix = { rows: [], place: new Map(), cell: 0, left: 0, top: 0, cursor: null, selection: {} };
const scroller = byId("matrix-scroll");
const readableCell = 10;

function setMatrixRows() {
  matrix.rows = byId("cycles-only").checked ? nodes.filter((node) => node.cycle) : nodes;
  matrix.place = new Map(matrix.rows.map((node, i) => [node, i]));
  matrix.cursor = null;
  const longest = Math.min(40, greatest(matrix.rows, (node) => node.short.length));
  matrix.left = Math.min(46 + longest * 6, scroller.clientWidth / 3);
  matrix.top = 16 + Math.min(22, longest) * 6;
}

// setMatrixCell zooms. The cursor, or else the first cell on show, stays where it is.
function setMatrixCell(size) {
  const { cell: before, cursor } = matrix;
  matrix.cell = clamp(size, Math.min(readableCell, fittingCell()), 30);
  const kept = (scroll, index) => scroll + (index === undefined ? scroll / before || 0 : index + 0.5) * (matrix.cell - before);
  const [x, y] = [kept(scroller.scrollLeft, cursor?.column), kept(scroller.scrollTop, cursor?.row)];
  const extent = byId("matrix-extent").style;
  extent.width = `${matrix.left + matrix.rows.length * matrix.cell + stageMargin}px`;
  extent.height = `${matrix.top + matrix.rows.length * matrix.cell + stageMargin}px`;
  scroller.scrollTo(x, y);
  paintMatrix();
}

function fittingCell() {
  const room = Math.min(scroller.clientWidth - matrix.left, scroller.clientHeight - matrix.top);
  return Math.max(1, room - stageMargin - 1) / Math.max(1, matrix.rows.length);
}

// runs yields [first, end) for each stretch of rows with the same key.
function* runs(keyOfRow) {
  const { rows } = matrix;
  for (let first = 0, end = 1; first < rows.length; end++) {
    if (end < rows.length && keyOfRow(rows[end]) === keyOfRow(rows[first])) continue;
    yield [first, end];
    first = end;
  }
}

function paintMatrix() {
  const canvas = byId("matrix");
  const [width, height] = [scroller.clientWidth, scroller.clientHeight];
  if (width === 0) return;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";

  const { cell, rows, left, top } = matrix;
  const range = (scroll, room) => [Math.floor(scroll / cell), Math.min(rows.length, Math.ceil((scroll + room) / cell))];
  const theme = getComputedStyle(document.documentElement);
  const colours = {};
  const view = {
    pen, width, height,
    x: (column) => left + column * cell - scroller.scrollLeft,
    y: (row) => top + row * cell - scroller.scrollTop,
    rows: range(scroller.scrollTop, height - top),
    columns: range(scroller.scrollLeft, width - left),
    colour: (name) => (colours[name] ??= theme.getPropertyValue(`--${name}`)),
    fill(name, ...rectangle) {
      pen.fillStyle = view.colour(name);
      pen.fillRect(...rectangle);
    },
  };
  paintBands(view);
  paintCells(view);
  paintNames(view);
}

// paintBands shades every other layer, the cycles and the cursor's row and column.
function paintBands({ pen, x, y, fill, colour }) {
  const { cell, rows, cursor } = matrix;
  const side = rows.length * cell;
  fill("surface", x(0), y(0), side, side);
  let shaded = false;
  for (const [first, end] of runs((node) => node.layer)) {
    if ((shaded = !shaded)) continue;
    fill("band", x(0), y(first), side, (end - first) * cell);
    fill("band", x(first), y(0), (end - first) * cell, side);
  }
  pen.strokeStyle = colour("border");
  pen.strokeRect(x(0), y(0), side, side);
  pen.stroke(new Path2D(`M${x(0)} ${y(0)}l${side} ${side}`));
  pen.strokeStyle = colour("cycle");
  pen.lineWidth = 1.5;
  for (const [first, end] of runs((node) => node.cycle)) {
    if (!rows[first].cycle) continue;
    const block = [x(first), y(first), (end - first) * cell, (end - first) * cell];
    fill("cycle-tint", ...block);
    pen.strokeRect(...block);
  }
  if (cursor) {
    fill("cursor", x(0), y(cursor.row), side, Math.max(1, cell));
    fill("cursor", x(cursor.column), y(0), Math.max(1, cell), side);
  }
}

function paintCells({ pen, x, y, fill, colour, rows, columns }) {
  const { cell } = matrix;
  const inset = cell >= 6 ? 1 : 0;
  const size = Math.max(1.5, cell - 2 * inset);
  pen.textAlign = "center";
  for (let row = rows[0]; row < rows[1]; row++) {
    for (const edge of matrix.rows[row].out) {
      const column = matrix.place.get(edge.to);
      if (!(column >= columns[0] && column < columns[1])) continue;
      const mark = markOf([edge]);
      fill(mark || "uses", x(column) + inset, y(row) + inset, size, size);
      const sign = { cut: "×", violation: "!" }[mark] ?? (cell >= 17 ? edge.symbols?.length : "");
      if (!sign || cell < readableCell) continue;
      pen.font = `600 ${Math.min(12, cell - 1) - (typeof sign === "number" ? 2 : 0)}px ${fontFamily}`;
      pen.fillStyle = colour("surface");
      pen.fillText(sign, x(column + 0.5), y(row + 0.5) + 0.5, size);
    }
  }
}

function paintNames({ pen, x, y, fill, colour, width, height, rows, columns }) {
  const { cell, left, top, cursor } = matrix;
  const write = (index, current, limit, ...at) => {
    const node = matrix.rows[index];
    // Where names would overlap, a sample shows what lies where.
    const every = cell < readableCell ? Math.ceil(14 / cell) : 1;
    if (index !== current && (index % every > 0 || Math.abs(index - current) < every)) return;
    pen.font = `${index === current ? 700 : 400} ${clamp(cell - 1, 10, 12)}px ${fontFamily}`;
    pen.fillStyle = colour(node.cycle ? "cycle" : index === current ? "uses" : every > 1 ? "muted" : "text");
    pen.fillText(shorten(node.short, limit), ...at);
  };
  fill("page", 0, 0, left - 1, height);
  pen.textAlign = "right";
  for (let row = rows[0]; row < rows[1]; row++) write(row, cursor?.row, 40, left - 8, y(row + 0.5), left - 42);
  pen.textAlign = "left";
  pen.font = `10px ${fontFamily}`;
  let free = 0; // the first height at which a layer's number overlaps no other
  for (const [first, end] of runs((node) => node.layer)) {
    const at = Math.max(top, y(first));
    if (y(end) <= top || at < free) continue;
    fill("border", 6, at, 22, 1);
    pen.fillStyle = colour("muted");
    pen.fillText(matrix.rows[first].layer, 8, at + 7);
    free = at + 12;
  }

  fill("page", 0, 0, width, top - 1);
  pen.save();
  pen.rotate(-Math.PI / 2);
  for (let column = columns[0]; column < columns[1]; column++) {
    write(column, cursor?.column, 22, 8 - top, x(column + 0.5), top - 12);
  }
  pen.restore();
  fill("page", 0, 0, left - 1, top - 1);
  pen.font = `10px ${fontFamily}`;
  pen.fillStyle = colour("muted");
  pen.fillText("layer", 6, top - 10);
}

// cursorSelection returns what a click at the cursor selects, if anything.
function cursorSelection() {
  if (!matrix.cursor) return null;
  const [from, to] = [matrix.rows[matrix.cursor.row], matrix.rows[matrix.cursor.column]];
  if (from.out.some((edge) => edge.to === to)) return { from, to };
  return from === to ? { box: from } : null;
}

function setCursor(cursor) {
  matrix.cursor = cursor;
  const { box, from } = cursorSelection() ?? {};
  const [row, column] = cursor ? [matrix.rows[cursor.row].short, matrix.rows[cursor.column].short] : [];
  const hint = "A row depends on the columns that it marks. Click to look closer.";
  const verb = from ? "depends on" : "has no edge to";
  byId("matrix-status").value = !cursor ? hint : box ? row : `${row} ${verb} ${column}`;
  scroller.classList.toggle("pointing", Boolean(box || from));
  paintMatrix();
}

function scrollToCursor() {
  const { cell, left, top, cursor } = matrix;
  const nearest = (scroll, index, room) => clamp(scroll, (index + 3) * cell - room, (index - 2) * cell);
  scroller.scrollTo(
    nearest(scroller.scrollLeft, cursor.column, scroller.clientWidth - left),
    nearest(scroller.scrollTop, cursor.row, scroller.clientHeight - top),
  );
}

function showInMatrix(selection) {
  if (matrix.cell === 0) resetMatrix();
  const list = selectedEdges(selection);
  const edge = selection.cycle?.cut[0].edge ?? list[0];
  const [row, column] = [edge?.from ?? selection.box, edge?.to ?? selection.box].map((node) => matrix.place.get(node));
  setCursor(row >= 0 && column >= 0 ? { row, column } : null);
  if (!matrix.cursor) return;
  if (!selection.cycle) setMatrixCell(Math.max(matrix.cell, 13));
  scrollToCursor();
}

function resetMatrix() {
  setMatrixRows();
  setMatrixCell(fittingCell());
}

// cellAt returns the cell under the pointer. A name stands for its cell on the diagonal.
function cellAt({ clientX, clientY }) {
  const bounds = scroller.getBoundingClientRect();
  const [x, y] = [clientX - bounds.left - matrix.left, clientY - bounds.top - matrix.top];
  const row = Math.floor((y + scroller.scrollTop) / matrix.cell);
  const column = Math.floor((x + scroller.scrollLeft) / matrix.cell);
  const cursor = { row: y < 0 ? column : row, column: x < 0 ? row : column };
  return (x >= 0 || y >= 0) && matrix.rows[cursor.row] && matrix.rows[cursor.column] ? cursor : null;
}

scroller.onscroll = paintMatrix;
scroller.onpointermove = (event) => setCursor(cellAt(event));
scroller.onclick = (event) => {
  setCursor(cellAt(event));
  if (matrix.cursor && matrix.cell < readableCell && !cursorSelection()) setMatrixCell(13);
  else select(cursorSelection() ?? {});
};
scroller.addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    setMatrixCell(matrix.cell * wheelZoom(event));
  },
  { passive: false },
);
scroller.onkeydown = (event) => {
  if (event.key === "Enter") return select(cursorSelection() ?? {});
  if (!arrowKeys[event.key] || event.altKey || matrix.rows.length === 0) return;
  event.preventDefault();
  const [dx, dy] = arrowKeys[event.key];
  const { row, column } = matrix.cursor ?? { row: -dy, column: -dx };
  const last = matrix.rows.length - 1;
  setCursor({ row: clamp(row + dy, 0, last), column: clamp(column + dx, 0, last) });
  scrollToCursor();
};
new ResizeObserver(paintMatrix).observe(scroller);

byId("matrix-in").onclick = () => setMatrixCell(matrix.cell * 1.4);
byId("matrix-out").onclick = () => setMatrixCell(matrix.cell / 1.4);
byId("matrix-fit").onclick = () => setMatrixCell(fittingCell());
byId("cycles-only").parentElement.hidden = cycles.length === 0;
byId("cycles-only").onchange = resetMatrix;
