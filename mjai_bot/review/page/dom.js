// The review, and the small helpers that every view uses. Strings become text nodes, never markup.

const review = JSON.parse(document.getElementById("review").textContent);
const SIDES = ["You", "Right", "Across", "Left"];
const ORDINALS = ["1st", "2nd", "3rd", "4th"];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") {
      for (const [property, setting] of Object.entries(value)) node.style.setProperty(property, setting);
    } else if (name === "onclick") node.addEventListener("click", value);
    else node.setAttribute(name, value);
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
const show = (id, ...children) => document.getElementById(id).replaceChildren(...present(children));
const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

const sideOf = (seat) => (seat - review.seat + 4) % 4;
const playerName = (seat) => html("bdi", { class: "name" }, review.names[seat]);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const signed = (value, digits) => (value < 0 ? "−" : "+") + Math.abs(value).toFixed(digits);

// Zero is kept for a tile that is safe, so a small chance never rounds to it.
function percent(chance, digits = 0) {
  const text = (100 * chance).toFixed(digits);
  return chance > 0 && Number(text) === 0 ? `<${10 ** -digits}` : text;
}

function tile(name, className = "") {
  const attributes = { class: `tile ${className}`, viewBox: "0 0 60 80", role: "img", "aria-label": name };
  return svg("svg", attributes, svg("use", { href: `#t-${name}` }));
}
