// The verdict on one decision, and its candidates.

const VERBS = {
  none: "Pass", reach: "Riichi", chi: "Chi", pon: "Pon", daiminkan: "Kan", kakan: "Kan", ankan: "Kan",
  ryukyoku: "Nine terminals",
};
const METHODS = {
  inclusive: "the inclusive MDP", scenarios: "five-scenario inference", folding: "the folding MDP",
  settled: "settling the hand", rule: "a rule", forced: "the only move", fallback: "a fallback",
};
const SCENARIOS = {
  win: "Win", tenpai: "Draw, tenpai", noten: "Draw, noten", other_win: "Other wins", lose: "Deal in",
};
const SHORT_LIST = 7;
let showAll = false;

function moveView({ action, follow }, withVerb) {
  const verb = action.type === "hora" ? (action.target === action.actor ? "Tsumo" : "Ron") : VERBS[action.type];
  const melded = ["chi", "pon"].includes(action.type);
  const tiles = melded ? action.consumed : [action.pai || (action.consumed || [])[0]].filter(Boolean);
  return span("move", (verb || withVerb) && span("verb", verb || "Discard"), tiles.map((name) => tile(name)),
    follow && [melded && span("then", "›"), tile(follow.pai)]);
}

function judgement(played) {
  if (!played) return span("badge", "Not in the record");
  if (played.agrees) return span("badge good", played.candidate === 0 ? "Same move" : "Equally good");
  if (played.loss === null) return span("badge", "Differs, not priced");
  const loss = `${signed(-played.loss, played.loss < 0.1 ? 2 : 1)} pt`;
  return played.mistake ? span("badge bad", `Mistake ${loss}`) : span("badge near", `Close ${loss}`);
}

function resultText({ winner, from, deltas }) {
  const own = deltas && deltas[review.seat] ? ` (${signed(deltas[review.seat], 0)})` : "";
  if (winner === null) return `a draw${own}`;
  return [playerName(winner), winner === from ? " by tsumo" : [" by ron from ", playerName(from)], own];
}

function drawVerdict(decision) {
  const { played, table } = decision;
  const { results } = review.hands[decision.hand];
  show("verdict",
    div("heading", html("h2", { id: "place" }, `${decision.round}, turn ${decision.turn}`),
      html("span", { id: "count", class: "muted" }, `${decision.number} / ${review.decisions.length}`),
      table.furiten && span("badge near", "Furiten"), judgement(played)),
    div("moves",
      div("side", span("flag you", "You"), played ? moveView(played, true) : span("muted", "unknown")),
      div("side", span("flag bot", "Bot"), moveView(decision.candidates[0], true))),
    results.length > 0 && html("p", { class: "result muted" }, "The hand ends: ",
      results.map((result, index) => [index > 0 && "; ", resultText(result)])));
}

function valueCell(candidate, low, high) {
  if (candidate.value === null) return span("value unpriced", `by ${METHODS[candidate.method]}`);
  const share = high > low ? (candidate.value - low) / (high - low) : 1;
  return span("value", span("bar", html("i", { style: { width: `${6 + 94 * share}%` } })),
    html("b", {}, signed(candidate.value, 1)));
}

function scenarioBar(scenarios) {
  return span("scenarios", scenarios && Object.entries(SCENARIOS).map(([key, label]) =>
    html("i", { class: key, title: `${label} ${percent(scenarios[key], 1)}%`, style: { "flex-grow": 100 * scenarios[key] } })));
}

function shapeCells({ shanten, useful_count: count }) {
  const known = shanten !== null && shanten >= 0;
  return [span("number", known ? shanten || "tenpai" : "–"), span("number", known ? count : "–")];
}

function candidateDetail(candidate) {
  const { scenarios, useful, shanten, shortfall } = candidate;
  const method = METHODS[candidate.method];
  const allowance = shortfall >= 0.05 ? `, with ${signed(shortfall, 1)} for lines not searched` : "";
  return div("detail",
    scenarios && div("chances", Object.entries(SCENARIOS).map(([key, label]) =>
      span("chance", html("i", { class: key }), `${label} `, html("b", {}, `${percent(scenarios[key])}%`)))),
    div("useful", useful.length > 0 && [span("muted", shanten === 0 ? "Waits" : "Useful"), useful.map((name) => tile(name))],
      span("muted method", candidate.value === null ? `Ranked by ${method}, so it has no value` : `Priced by ${method}${allowance}`)));
}

function candidateRow(candidate, flags, low, high) {
  const { win_chance: win, win_points: points, deal_in: risk } = candidate;
  const letsGo = candidate.follow || ["dahai", "kakan"].includes(candidate.action.type);
  const row = html("details", { class: `candidate ${classes(flags)}` },
    html("summary", { class: "row" }, moveView(candidate, false), valueCell(candidate, low, high),
      shapeCells(candidate),
      span("number", win === null ? "–" : `${percent(win)}%`),
      span("number points", points ? (100 * Math.round(points / 100)).toLocaleString("en") : "–"),
      span("number", risk === null || !letsGo ? "–" : `${percent(risk, 1)}%`),
      scenarioBar(candidate.scenarios)),
    candidateDetail(candidate));
  row.open = flags.you || flags.bot;
  return row;
}

function drawCandidates(decision) {
  const { candidates, played } = decision;
  const yours = played ? played.candidate : null;
  const listed = candidates.filter((_, index) => showAll || index < SHORT_LIST || index === yours);
  const values = listed.map((candidate) => candidate.value).filter((value) => value !== null);
  const high = Math.max(...values);
  // The bars span at least a few mistakes, so that near ties look alike.
  const low = Math.min(...values, high - 3 * review.mistake_from);
  const toggle = () => { showAll = !showAll; drawCandidates(decision); };
  const wide = candidates.some((candidate) => candidate.follow && candidate.action.consumed);
  show("candidates", div(wide ? "calls" : "",
    div("row head", span("", "Move"), span("", "Value"), span("number", "Shanten"), span("number", "Tiles"),
      span("number", "Win"), span("number points", "Worth"), span("number", "Deal in"), span("ends", "How it ends")),
    listed.map((candidate) => candidateRow(candidate, { bot: candidate === candidates[0], you: candidate === candidates[yours] }, low, high)),
    candidates.length > SHORT_LIST && html("button", { id: "more", onclick: toggle }, showAll ? "Fewer" : `All ${candidates.length} moves`)));
}
