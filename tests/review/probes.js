// What the tests ask of an open page.

var all = (selector) => [...document.querySelectorAll(selector)];
var texts = (selector) => all(selector).map((node) => node.textContent);
var tilesIn = (selector) => all(`${selector} use`).map((use) => use.href.baseVal.slice(3));

// The result of `look(step)` at each step that passes the test.
var atSteps = (test, look) => steps.flatMap((step, index) => (test(step, index) ? [(draw(index), look(step))] : []));

// What sticks out of the page or is cut off, and the rows whose figures touch each other.
function layoutFaults() {
  const inked = (node) => {
    const range = document.createRange();
    range.selectNodeContents(node);
    return range.getBoundingClientRect();
  };
  const touch = (a, b) => a.left < b.right + 1 && b.left < a.right + 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
  const collides = (row) => [...row.children].map(inked).filter((box) => box.width)
    .some((a, index, boxes) => boxes.slice(0, index).some((b) => touch(a, b)));
  const root = document.documentElement;
  const cut = all("nav button, .card, .side, .cell, .badge, .zone > button, .act, .tools > *").filter((node) => node.scrollWidth > node.clientWidth + 1);
  const faults = [...cut, ...all(".row").filter(collides)].map((node) => node.textContent);
  return root.scrollWidth > root.clientWidth || innerWidth > screen.width ? ["page", ...faults] : faults;
}

function layoutFaultsOfGame() {
  const isWide = ({ type, decision }) => type === "result" || type === "end" || decision?.candidates.some(({ follow }) => follow);
  return atSteps((step, index) => isWide(step) || index % 40 === 0, layoutFaults).flat();
}

// How many tiles lie on another, or off the table.
function coveredTiles() {
  const boxes = all("#table :is(.mark, .back)").map((node) => node.getBoundingClientRect());
  const felt = byId("table").getBoundingClientRect();
  const over = (a, b) => Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top) > 1;
  const out = (a) => a.left < felt.left || a.right > felt.right || a.top < felt.top || a.bottom > felt.bottom;
  return boxes.filter((a, index) => out(a) || boxes.slice(0, index).some((b) => over(a, b))).length;
}

// Every step of the first hand, and every decision and result.
var drawnSteps = () => atSteps((step) => step.hand === 0 || isStop(step), (step) => ({
  hand: tilesIn("#hand .tile:not(.offered)"),
  rivers: [0, 1, 2, 3].map((seat) => tilesIn(`[data-seat="${seat}"] .river`)),
  marks: [all(".river .sideways").length, all(".river .called").length],
  best: texts(".candidate.bot .value")[0],
  risks: texts("#risk .chance-of"),
  reasons: all(".reasons").length,
  odd: byId("moment").textContent.match(/undefined|NaN|null|false|\[object|−0\.0+(?!\d)|(?<!risk is)[^\d.]0(\.0)?%/),
  number: step.decision?.number,
}));

var drawnResults = () => atSteps(({ type }) => type === "result", () =>
  ({ yaku: texts(".yaku li"), paid: texts(".paid"), text: byId("verdict").textContent }));

var drawnSticks = () => atSteps(() => true, ({ type }) => [type, all(".stick").length, texts(".counters")[0]]);

// An element's text, with each tile as its name.
var spoken = (selector) => [...document.querySelector(selector).childNodes].map((node) => node.ariaLabel ?? node.textContent).join("");
