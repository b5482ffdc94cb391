// Making elements. Children are added as nodes or as text, so a name is never read as markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  return fill(node, children);
}

/** Replaces the node's children. Lists are flattened, and what is empty or false is left out. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return node;
}

/** As `fill`, but children that are in place already stay there, and so are not styled again. */
export function keep(node, ...children) {
  const wanted = new Set(children.flat(Infinity).filter(Boolean));
  for (const child of [...node.childNodes]) if (!wanted.has(child)) child.remove();
  let next = node.firstChild;
  for (const child of wanted) {
    if (child === next) next = child.nextSibling;
    else node.insertBefore(child, next);
  }
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(text, click, attributes = {}) {
  return html("button", { type: "button", click, ...attributes }, text);
}

export function byId(id) {
  return document.getElementById(id);
}

/** Shows the text in a notice, or hides the notice if there is none. */
export function warn(id, text) {
  byId(id).textContent = text || "";
  byId(id).hidden = !text;
}
