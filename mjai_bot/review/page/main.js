// Which decision is shown, and the keys and buttons that change it. The address keeps its number.

const { decisions, summary } = review;
const byId = (id) => document.getElementById(id);
let current = 0;

function go(index) {
  if (!decisions[index]) return;
  current = index;
  const decision = decisions[index];
  drawTable(decision);
  drawHand(decision);
  drawRisk(decision);
  drawVerdict(decision);
  drawCandidates(decision);
  drawOutlook(decision, go);
  byId("hands").value = decision.hand;
  for (const [id, target] of Object.entries(TARGETS)) byId(id).disabled = !decisions[target()];
  if (location.hash !== `#${decision.number}`) location.replace(`#${decision.number}`);
}

const firstOfHand = (hand) => decisions.findIndex((decision) => decision.hand === hand);
const after = (test) => decisions.findIndex((decision, index) => index > current && test(decision));
const before = (test) => decisions.slice(0, current).map(test).lastIndexOf(true);

const TARGETS = {
  previous: () => current - 1,
  next: () => current + 1,
  "previous-mistake": () => before(isMistake),
  "next-mistake": () => after(isMistake),
};
const KEYS = {
  arrowleft: TARGETS.previous,
  arrowright: TARGETS.next,
  p: TARGETS["previous-mistake"],
  n: TARGETS["next-mistake"],
  "[": () => (current ? firstOfHand(decisions[current - 1].hand) : 0),
  "]": () => after((decision) => decision.hand > decisions[current].hand),
  home: () => 0,
  end: () => decisions.length - 1,
};

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme || system) === "dark" ? "light" : "dark";
}

function onKey(event) {
  const key = event.key.toLowerCase();
  // Some layouts type brackets with AltGr or Option; other keys with a modifier are the browser's.
  if (event.metaKey || ((event.ctrlKey || event.altKey) && !"[]".includes(key))) return;
  if (key === "t") switchTheme();
  else if (KEYS[key]) {
    event.preventDefault();
    go(KEYS[key]());
  }
}

function followAddress() {
  const index = Number(location.hash.slice(1)) - 1;
  if (index !== current) go(index);
}

function drawSummary() {
  const { judged, agreement, mistakes, loss } = summary;
  const parts = [
    judged ? `${percent(agreement)}% agreement in ${counted(judged, "decision")}` : "No decision to judge",
    judged && counted(mistakes, "mistake"),
    judged && `${loss.toFixed(1)} pt lost`,
    review.final && `finished ${ORDINALS[review.final.ranks[review.seat] - 1]}`,
  ];
  show("summary", parts.filter(Boolean).join(" · "));
}

function start() {
  drawSummary();
  byId("theme").addEventListener("click", switchTheme);
  if (!decisions.length) return document.querySelector("main").remove();
  show("hands", review.hands.map((hand, index) =>
    firstOfHand(index) >= 0 && html("option", { value: index }, hand.round)));
  byId("hands").addEventListener("change", (event) => go(firstOfHand(Number(event.target.value))));
  for (const [id, target] of Object.entries(TARGETS)) byId(id).addEventListener("click", () => go(target()));
  addEventListener("keydown", onKey);
  addEventListener("hashchange", followAddress);
  addEventListener("resize", () => drawOutlook(decisions[current], go));
  const linked = Number(location.hash.slice(1)) - 1;
  return go(decisions[linked] ? linked : 0);
}

start();
