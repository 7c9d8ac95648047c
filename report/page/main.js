// Ties the views together and starts the page.

let view = "picture";

function showSelection() {
  const selection = currentSelection();
  if (view === "picture") showInPicture(selection);
  else showInMatrix(selection);
  showInPanel(selection);
}

function setView(name) {
  view = name;
  for (const each of ["picture", "matrix"]) {
    byId(`${each}-view`).hidden = each !== name;
    byId(`view-${each}`).setAttribute("aria-pressed", each === name);
  }
  showSelection();
}

// focusView hands the keyboard to the view on show.
function focusView() {
  const { box, from } = currentSelection();
  const target = [box, from, visible[0]].find((b) => b && b !== root);
  if (view === "matrix") scroller.focus();
  else if (target) focusBox(visibleBox(target));
}

function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  paintMatrix();
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.onchange = () => setTheme(prefersDark.matches);
byId("theme").onclick = () => setTheme(document.documentElement.dataset.theme !== "dark");
byId("view-picture").onclick = () => setView("picture");
byId("view-matrix").onclick = () => setView("matrix");

const pressTool = (inPicture, inMatrix) => () => byId(view === "picture" ? inPicture : inMatrix).click();
const switchTo = (name) => () => {
  setView(name);
  focusView();
};
const shortcuts = {
  "/": () => searchBox.select(),
  Escape: () => select({}),
  p: switchTo("picture"),
  m: switchTo("matrix"),
  t: () => byId("theme").click(),
  "+": pressTool("zoom-in", "matrix-in"),
  "=": pressTool("zoom-in", "matrix-in"),
  "-": pressTool("zoom-out", "matrix-out"),
  0: pressTool("fit", "matrix-fit"),
};

addEventListener("keydown", (event) => {
  if (event.target === searchBox || event.ctrlKey || event.metaKey || event.altKey) return;
  const action = shortcuts[event.key] ?? (arrowKeys[event.key] && event.target === document.body && focusView);
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("hashchange", showSelection);
addEventListener("selected", showSelection);

if (data.skipped.length > 0) {
  byId("incomplete").hidden = false;
  replaceContent(byId("incomplete"), "This report is incomplete: some of the code could not be analysed. ", link({}, "See what was left out."));
}
setTheme(prefersDark.matches);
openAtStart();
redrawAll();
setView("picture");
