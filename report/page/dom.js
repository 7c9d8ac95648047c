// Small tools for building elements. Names always enter the page as text
// nodes or attribute values, never as markup.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child) element.append(child);
  }
  return element;
}

// html and svg make an element. An attribute whose value is a function is an
// event listener. Children may be nested in arrays; falsy ones are left out.
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function replaceContent(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

const classes = (...names) => names.filter(Boolean).join(" ");
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const sum = (list, valueOf) => list.reduce((total, item) => total + valueOf(item), 0);
const greatest = (list, valueOf) => list.reduce((most, item) => Math.max(most, valueOf(item)), 0);
const number = (n) => n.toLocaleString("en");
const count = (n, noun) => `${number(n)} ${n === 1 ? noun : noun.replace(/y$/, "ie") + "s"}`;

// shorten takes the middle out of a long name.
function shorten(text, limit) {
  const letters = [...text];
  if (letters.length <= limit) return text;
  const head = Math.floor(limit / 3);
  return letters.slice(0, head).join("") + "…" + letters.slice(head + 1 - limit).join("");
}

const fontFamily = getComputedStyle(document.body).fontFamily;
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, font) {
  ruler.font = `${font} ${fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}
