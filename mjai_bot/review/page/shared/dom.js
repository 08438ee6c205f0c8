// The small helpers that every view uses. Strings become text nodes, never markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") {
      for (const [property, setting] of Object.entries(value)) node.style.setProperty(property, setting);
    } else if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== null) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);
const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const span = (name, ...children) => html("span", { class: name }, children);
const div = (name, ...children) => html("div", { class: name }, children);
const byId = (id) => document.getElementById(id);
const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

// Fills an element anew. Focus inside it passes to the control with the same data-key, else to the element.
function fill(node, ...children) {
  const focused = node.contains(document.activeElement) && document.activeElement;
  node.replaceChildren(...present(children));
  if (!focused || focused.isConnected) return;
  const twin = [...node.querySelectorAll("[data-key]")].find((control) => control.dataset.key === focused.dataset.key);
  if (!twin) node.tabIndex = -1;
  (twin || node).focus({ preventScroll: true });
}

const show = (id, ...children) => fill(byId(id), children);

const sideOf = (seat, own) => (seat - own + 4) % 4;
const nameView = (name) => html("bdi", { class: "name" }, name);
const grouped = (points) => points.toLocaleString("en").replace("-", "−");
const change = (points) => (points > 0 ? "+" : "") + grouped(points);

function signed(value, digits) {
  const text = Math.abs(value).toFixed(digits);
  return (Number(text) ? (value < 0 ? "−" : "+") : "") + text;
}

// An estimate is never written as 0% or 100%: those are kept for what the rules settle.
function percent(chance, digits = 0) {
  const text = (100 * chance).toFixed(digits), step = 10 ** -digits;
  if (Number(text) === 0) return `<${step.toFixed(digits)}%`;
  return Number(text) === 100 ? `>${(100 - step).toFixed(digits)}%` : `${text}%`;
}

const tileImage = (name) => `#t-${name === "?" ? "back" : name}`;

function tile(name, className = "") {
  const attributes = { class: `tile ${className}`, viewBox: "0 0 60 80", role: "img", "aria-label": name };
  return svg("svg", attributes, svg("use", { href: tileImage(name) }));
}

// The theme that was chosen last. A browser may refuse storage to a file.
function startTheme() {
  try {
    const chosen = localStorage.getItem("mjai-bot-theme");
    if (chosen) document.documentElement.dataset.theme = chosen;
  } catch { /* the system's theme stays */ }
}

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  try {
    localStorage.setItem("mjai-bot-theme", root.dataset.theme);
  } catch { /* it lasts until a reload */ }
}
