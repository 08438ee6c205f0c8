// Which step is shown, and the keys and buttons that change it.

const drillItems = mistakes.map((decision) => ({ ...VIEW, decision, span: 3 * review.mistake_from, address: `#${decision.number}` }));
let current = 0, drilling = false;

function drawTable(step) {
  const { table, decision } = step, { round, results } = review.hands[step.hand];
  const ended = step.type === "result" || step.type === "end" ? results : [];
  const shown = ended.flatMap(({ winner, shown: hands }) => (winner === null ? hands.map(({ seat }) => seat) : [winner]));
  const robbery = ended.find((result) => result.robbed_kan), ron = ended.find(({ winner, from }) => winner !== from);
  show("table", tableView(ended.length ? { ...table, offered: null } : table, {
    ...VIEW,
    round,
    open: byId("reveal").checked ? [0, 1, 2, 3] : shown,
    active: step.seat,
    discarder: ["discard", "riichi"].includes(step.type) ? step.seat : !robbery && ron?.from,
    robbed: robbery && { seat: robbery.from, tile: robbery.tile },
  }));
  show("hand", handView(table, decision && { flags: moveFlags(decision), offered: table.offered?.tile }));
}

function verdictView(step) {
  const { decision } = step, hand = review.hands[step.hand];
  const heading = (title, ...more) => div("heading", html("h2", { id: "place" }, title), more);
  const caption = () => html("p", { id: "caption" }, captionView(step, byId("reveal").checked));
  if (step.type === "end") return [heading(review.final ? "Final standings" : "Standings where the record stops"), standingsView(review.standings, VIEW)];
  if (step.type === "result") return [heading(`${hand.round}: the result`), resultView(hand.results, hand.scores_after, VIEW)];
  if (!decision) {
    const stops = !hand.results.length && step.event === hand.steps.at(-1).event;
    return [heading(hand.round, caption()), stops && html("p", { class: "muted" }, "The record gives this hand no result.")];
  }
  return [heading(placeOf(decision), caption(), decision.table.furiten && span("badge near", term("furiten", "Furiten")), judgement(decision)),
    sideBySide(decision, decision.played), reasonsView(decision)];
}

function draw(index) {
  current = index;
  drilling = false;
  document.body.classList.remove("drilling");
  const step = steps[index], { decision } = step;
  hideTip();
  show("notice");
  drawTable(step);
  show("verdict", verdictView(step));
  show("candidates", decision ? candidatesView(decision, { yours: decision.played?.candidate, span: 3 * review.mistake_from })
    : !["end", "result"].includes(step.type) && handDecisionsView(step));
  scrollToCurrent();
  show("risk", decision && riskView(decision, VIEW));
  drawOutlook(step, jump);
  byId("hands").value = step.type === "end" ? "end" : step.hand;
  // A disabled button would drop the focus.
  for (const [id, [target]] of Object.entries(BUTTONS)) byId(id).setAttribute("aria-disabled", !steps[target()]);
}

function moveBy(setAddress) {
  return (index) => {
    if (!steps[index]) return;
    setAddress(steps[index].address);
    draw(index);
  };
}

const walk = moveBy(stepAddress), jump = moveBy(jumpAddress);
const after = (test) => () => steps.findIndex((step, index) => index > current && test(step));
const before = (test) => () => steps.findLastIndex((step, index) => index < current && test(step));
const isStop = ({ decision, type }) => decision || type === "result" || type === "end";
const isSlip = ({ decision }) => decision && isMistake(decision);
const isDeal = ({ type }) => type === "deal" || type === "end";

const BUTTONS = {
  previous: [() => current - 1, walk],
  next: [() => current + 1, walk],
  "previous-decision": [before(isStop), walk],
  "next-decision": [after(isStop), walk],
  "previous-mistake": [before(isSlip), jump],
  "next-mistake": [after(isSlip), jump],
};
const KEYS = {
  arrowleft: BUTTONS.previous,
  arrowright: BUTTONS.next,
  k: BUTTONS["previous-decision"],
  j: BUTTONS["next-decision"],
  p: BUTTONS["previous-mistake"],
  n: BUTTONS["next-mistake"],
  "[": [before(isDeal), jump],
  "]": [after(isDeal), jump],
  home: [() => 0, jump],
  end: [() => steps.length - 1, jump],
};
const perform = ([target, move]) => move(target());

function onKey(event) {
  const key = event.key.toLowerCase();
  // Some layouts type brackets with AltGr or Option; other keys with a modifier are the browser's.
  if (event.metaKey || ((event.ctrlKey || event.altKey) && !"[]".includes(key))) return;
  if (key === "t") switchTheme();
  else if (drilling) return;
  else if (key === "h") byId("reveal").click();
  else if (KEYS[key]) {
    event.preventDefault();
    perform(KEYS[key]);
  }
}

function openAddress(text) {
  const drill = /^drill-(\d+)$/.exec(text), index = text ? steps.findIndex(({ address }) => address === `#${text}`) : 0;
  if (drill && !drillItems[drill[1] - 1]) return `the drill has ${counted(drillItems.length, "mistake")}`;
  if (drill) {
    drilling = true;
    document.body.classList.add("drilling");
    return drawDrill(drillItems, drill[1] - 1, steps[current].address);
  }
  const event = steps.findIndex((step) => `event-${step.event}` === text);
  if (index < 0 && event < 0) return `this game has ${counted(decisions.length, "decision")}. Here is its start`;
  return draw(Math.max(index, event));
}

function drawSummary() {
  const { judged, agreed, agreement, loss } = summary;
  const parts = [
    judged ? `${agreed < judged ? Math.min(99, Math.round(100 * agreement)) : 100}% agreement in ${counted(judged, "decision")}` : "No decision to judge",
    judged && html("button", { class: "link", onclick: () => byId("mistakes").scrollIntoView() }, counted(mistakes.length, "mistake")),
    judged && [`${loss.toFixed(1)} `, term("rank points"), " lost"],
    review.final && `finished ${ORDINALS[review.final.ranks[review.seat] - 1]}`,
  ];
  show("summary", parts.filter(Boolean).map((part, index) => [index > 0 && " · ", part]));
}

function start() {
  startTheme();
  drawSummary();
  drawMistakes();
  drawHands();
  const others = ({ table }) => table.players.some(({ tiles }, seat) => seat !== review.seat && tiles[0] !== "?");
  byId("reveal").disabled = byId("reveal").parentNode.hidden = !steps.some(others);
  byId("reveal").addEventListener("change", () => draw(current));
  byId("drill").hidden = !mistakes.length;
  byId("theme").addEventListener("click", switchTheme);
  show("hands", review.hands.map((hand, index) => html("option", { value: index }, hand.round)), html("option", { value: "end" }, "Standings"));
  byId("hands").addEventListener("change", ({ target: { value } }) =>
    jump(value === "end" ? steps.length - 1 : steps.findIndex((step) => step.hand === Number(value))));
  for (const [id, button] of Object.entries(BUTTONS)) byId(id).addEventListener("click", () => perform(button));
  addEventListener("keydown", onKey);
  addEventListener("resize", () => {
    chartWidth = 0;
    if (!drilling) drawOutlook(steps[current], jump);
  });
  followAddresses(openAddress);
}

start();
