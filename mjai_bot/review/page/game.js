// Which step is shown, and the keys and buttons that change it.

const drill = new Drill(mistakes.map((decision) => ({ ...VIEW, decision, span: 3 * review.mistake_from, address: `#${decision.number}` })));
let current = 0, drilling = false;

function drawTable(step) {
  const { decision } = step, { round, results } = review.hands[step.hand];
  const settled = (player, seat) => ({ ...player, score: review.standings.scores[seat], riichi_paid: false });
  const table = step.type === "end" ? { ...step.table, sticks: 0, players: step.table.players.map(settled) } : step.table;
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
  if (step.type === "end") return [heading(review.final ? _("Final standings") : _("Standings where the record stops")), standingsView(review.standings, VIEW)];
  if (step.type === "result") return [heading(_("{round}: the result", { round: roundName(hand.round) })), resultView(hand.results, hand.scores_after, VIEW)];
  if (!decision) {
    const stops = !hand.results.length && step.event === hand.steps.at(-1).event;
    return [heading(roundName(hand.round), caption()), stops && html("p", { class: "muted" }, _("The record gives this hand no result."))];
  }
  return [heading(placeOf(decision), caption(), decision.table.furiten && span("badge near", titleTerm("furiten")), judgement(decision)),
    sideBySide(decision, decision.played), reasonsView(decision), div("choices", analysisLink(decision, VIEW))];
}

function draw(index) {
  current = index;
  drilling = false;
  document.body.classList.remove("drilling");
  byId("felt").hidden = false;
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
  "previous-mistake": [before(isSlip), jump, "«", _("Mistake"), _("Previous mistake")],
  "previous-decision": [before(isStop), walk, "‹", _("Decision"), _("Previous decision")],
  previous: [() => current - 1, walk, "←", _("Step"), _("Previous step")],
  next: [() => current + 1, walk, "→", _("Step"), _("Next step")],
  "next-decision": [after(isStop), walk, "›", _("Decision"), _("Next decision")],
  "next-mistake": [after(isSlip), jump, "»", _("Mistake"), _("Next mistake")],
};
const KEY_HELP = [["← →", _("Step")], ["K J", _("Decision")], ["P N", _("Mistake")], ["[ ]", capital(_("hand"))], ["H", _("All hands")], ["T", _("Light or dark")]];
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
  if (/^drill(-\d+|-end)?$/.test(text)) {
    drilling = true;
    document.body.classList.add("drilling");
    return drill.open(text, steps[current].address);
  }
  const index = text ? steps.findIndex(({ address, event }) => address === `#${text}` || `event-${event}` === text) : 0;
  if (index < 0) return _n("this game has {count} decision", "this game has {count} decisions", decisions.length);
  return draw(index);
}

function summaryParts() {
  const { judged, agreed, agreement, loss } = summary, rate = `${agreed < judged ? Math.min(99, Math.round(100 * agreement)) : 100}%`;
  return [
    ratingView(summary),
    judged ? _n("{rate} agreement in {count} decision", "{rate} agreement in {count} decisions", judged, { rate }) : _("No decision to judge"),
    judged && html("button", { class: "link", onclick: () => byId("mistakes").scrollIntoView() }, mistakeCount(mistakes.length)),
    judged && _parts("{loss} {rank_points} lost", { loss: loss.toFixed(1), rank_points: term("rank points") }),
    review.final && _("finished {place}", { place: ORDINALS[review.final.ranks[review.seat] - 1] }),
  ];
}

function drawControls() {
  const stepButton = ([id, action]) => {
    const [, , sign, label, title] = action, parts = [html("b", {}, sign), " ", label];
    return html("button", { id, title, "aria-label": title, onclick: () => perform(action) }, id.startsWith("next") ? parts.reverse() : parts);
  };
  show("steps", Object.entries(BUTTONS).map(stepButton));
  show("keys", KEY_HELP.map(([keys, meaning]) => span("", keys.split(" ").map((key) => html("kbd", {}, key)), ` ${meaning}`)));
  show("reveal-label", _("All hands"));
  byId("hands").ariaLabel = capital(_("hand"));
}

function start() {
  drawFrame(summaryParts(), [review.source, rulesAndLength(review)]);
  drawControls();
  drawMistakes();
  drawHands();
  const others = ({ table }) => table.players.some(({ tiles }, seat) => seat !== review.seat && tiles[0] !== "?");
  byId("reveal").disabled = byId("reveal").parentNode.hidden = !steps.some(others);
  byId("reveal").addEventListener("change", () => draw(current));
  byId("drill").hidden = !mistakes.length;
  show("hands", review.hands.map((hand, index) => html("option", { value: index }, roundName(hand.round))), html("option", { value: "end" }, _("Standings")));
  byId("hands").addEventListener("change", ({ target: { value } }) =>
    jump(value === "end" ? steps.length - 1 : steps.findIndex((step) => step.hand === Number(value))));
  addEventListener("keydown", onKey);
  addEventListener("resize", () => {
    chartWidth = 0;
    if (!drilling) drawOutlook(steps[current], jump);
  });
  followAddresses(openAddress);
}

start();
