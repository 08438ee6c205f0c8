// The advice of mjai_bot.review.advice: the reasons, the candidates, and each tile's risk.

const VERBS = {
  none: _("Pass"), reach: _("Riichi"), chi: _("Chi"), pon: _("Pon"), daiminkan: _("Kan"), kakan: _("Kan"), ankan: _("Kan"),
  ryukyoku: _("Redeal"),
};
const METHODS = {
  inclusive: _("Searched to the end of the hand"), scenarios: _("Estimated from a search of the ways to tenpai"),
  folding: _("Valued as giving up"), settled: _("Valued from the scores that it leaves"),
  estimated: _("The network's guess, not searched"), nagashi: _("Valued as a try for nagashi mangan"),
  forced: _("The only move"), fallback: _("A fallback"),
};
const ENDINGS = {
  win: _("Win"), tenpai: _("Tenpai draw"), noten: _("Noten draw"), other_win: _("Other wins"), later: _("Pay a ron later"), now: _("Deal-in now"),
};
// Each fits under one tile.
const SAFETY_MARKS = {
  genbutsu: _("gen"), "just passed": _("past"), "no wait left": _("gone"), "last honour": _("last"), "seen honour": _("seen"), "live honour": _("live"),
  suji: _("suji"), kabe: _("kabe"), "one chance": _("one"), "half suji": _("half"), "no suji": "",
};
const SHORT_LIST = 6;
const HOT_RISK = 0.12; // the deal-in chance at which a cell is fully red

function moveView({ action, follow }, verbOfDiscard = _("Discard")) {
  const verb = action.type === "hora" ? (action.target === action.actor ? _("Tsumo") : _("Ron")) : VERBS[action.type] || verbOfDiscard;
  const melded = ["chi", "pon"].includes(action.type);
  const tiles = melded ? action.consumed : [action.pai || (action.consumed || [])[0]].filter(Boolean);
  return span("move", verb && span("verb", verb), tiles.map((name) => tile(name)),
    follow && [melded && span("then", "›"), tile(follow.pai)]);
}

const reasonsView = ({ reasons }) => reasons.length > 0 && html("p", { class: "reasons" }, prose(sentences(reasons.map(({ said }) => said))));

function aimsView({ aims }) {
  return aims.length > 0 && span("aims", span("muted", titleTerm("aims at"), " "), listed(aims.map((name) => term(name))));
}

function valueCell({ value }, low, high) {
  if (value === null) return span("value unpriced", _("by rule"));
  const share = high > low ? (value - low) / (high - low) : 1;
  return span("value", span("bar", html("i", { style: { width: `${6 + 94 * share}%` } })), html("b", {}, signed(value, 1)));
}

// [key, chance] for each way that the hand may end. A deal-in is on this tile, as everywhere.
function endingsOf({ scenarios, deal_in: risk }) {
  if (!scenarios) return [];
  const chances = { ...scenarios, now: risk, later: scenarios.lose - risk };
  return Object.keys(ENDINGS).map((key) => [key, chances[key]]).filter(([, chance]) => chance > 1e-6);
}

const letsTileGo = ({ action, follow }) => Boolean(follow) || ["dahai", "kakan"].includes(action.type);

function figureCells(candidate) {
  const { shanten, method, win_chance: win, win_points: points, deal_in: risk } = candidate;
  const shaped = shanten !== null && shanten >= 0;
  const winText = win === null ? "–" : method === "folding" && !win ? _("fold") : method === "settled" ? "100%" : percent(win);
  return [
    span("number", shaped ? shanten || _("tenpai") : "–"), span("number", shaped ? candidate.useful_count : "–"),
    span("number", winText), span("number", points ? grouped(100 * Math.round(points / 100)) : "–"),
    span("number", risk === null || !letsTileGo(candidate) ? "–" : risk ? percent(risk, 1) : _("safe")),
  ];
}

function usefulView({ useful, waits, furiten, aims }) {
  if (!waits.length) return useful.length > 0 && div("useful", span("muted", titleTerm("ukeire")), useful.map((name) => tile(name)));
  const declared = aims.includes("riichi");
  return div("useful", span("muted", _("Waits")), waits.map(({ tile: name, left, ron }) =>
    span("wait", tile(name), ron || declared ? _("{count} left", { count: left }) : _("{count} left, no yaku", { count: left }))), furiten && titleTerm("furiten"));
}

function candidateDetail(candidate, note) {
  const method = METHODS[candidate.method], added = signed(candidate.correction ?? 0, 1);
  return div("detail", note && html("p", {}, note),
    candidate.method !== "settled" && div("chances", endingsOf(candidate).map(([key, chance]) =>
      span("chance", html("i", { class: key }), `${ENDINGS[key]} `, html("b", {}, percent(chance, key === "now" ? 1 : 0))))),
    div("basis", usefulView(candidate), aimsView(candidate), span("muted method", Math.abs(candidate.correction) >= 0.05 ? _("{method}, with {added} from the network", { method, added }) : method)));
}

function candidateRow({ candidate, flags, key, verb, note }, low, high) {
  const bar = endingsOf(candidate).map(([name, chance]) => html("i", { class: name, style: { "flex-grow": 100 * chance } }));
  const row = html("details", { class: `candidate ${classes(flags)}` },
    html("summary", { class: "row", "data-key": key }, moveView(candidate, verb), valueCell(candidate, low, high),
      figureCells(candidate), span("scenarios", bar)),
    candidateDetail(candidate, note));
  row.open = Boolean(flags.you || flags.bot);
  return row;
}

const headRow = (first, last) => div("row head", span("move", first), span("value", term("value", _("Value, pt"))),
  ["shanten", "ukeire", "win", "worth", "deal-in"].map((name) => span("number", titleTerm(name))), span("ends", last));

// A tenpai discard without riichi is two rows if they differ: riichi may still come, or it never does.
function rowsOf(candidate, index, yours) {
  const row = { candidate, flags: { bot: index === 0, you: index === yours }, key: `move ${index}`, verb: "" };
  if (!candidate.damaten) return [row];
  const note = _("Tenpai without riichi for the rest of the hand.");
  if (candidate.value - candidate.damaten.value < 0.05) return [{ ...row, verb: capital(_("damaten")), note }];
  return [{ ...row, verb: _("No riichi yet"), note: _("No riichi now, but it may come on a later turn.") },
    { candidate: candidate.damaten, flags: { damaten: true }, key: `damaten ${index}`, verb: capital(_("damaten")), note }];
}

// `yours` is the place of the move made. The bars span at least `span` rank points, so that near ties look alike.
function candidatesView(advice, { yours = null, span: least = 3, all = false } = {}) {
  const { candidates } = advice;
  const weighed = [0, yours, advice.compared];
  const isRiichiOfWeighed = ({ action, follow }) => action.type === "reach" && weighed.some((index) => candidates[index]?.action.pai === follow.pai);
  const rows = candidates.flatMap((candidate, index) =>
    (all || index < SHORT_LIST || weighed.includes(index) || isRiichiOfWeighed(candidate) ? rowsOf(candidate, index, yours) : []));
  const values = rows.map(({ candidate }) => candidate.value).filter((value) => value !== null);
  const high = Math.max(...values), low = Math.min(...values, high - least);
  const wide = candidates.some(({ action, damaten }) => damaten || ["chi", "pon"].includes(action.type));
  const toggle = () => {
    const other = candidatesView(advice, { yours, span: least, all: !all });
    node.replaceWith(other);
    other.querySelector(".more").focus({ preventScroll: true });
  };
  const node = div(`candidates ${wide ? "wide" : ""}`,
    headRow(capital(_("move")), _("How it ends")),
    rows.map((row) => candidateRow(row, low, high)),
    candidates.length > SHORT_LIST && html("button", { class: "more", "data-key": "more", onclick: toggle }, all ? _("Fewer") : _("All {count} moves", { count: candidates.length })));
  return node;
}

function riskCell(name, chance, why, key) {
  const heat = Math.min(1, Math.sqrt(chance / HOT_RISK));
  const text = chance === 0 ? _("safe") : percent(chance, chance < 0.0995 ? 1 : 0).replace("<0", "<").replace("%", "");
  const title = listed([_(why), chance ? percent(chance, 1) : _("safe")]).join("");
  const attributes = { class: classes({ cell: true, safe: chance === 0, hot: heat > 0.8 }), style: { "--heat": heat } };
  return html("button", { ...attributes, "data-key": key, "aria-label": `${name} ${title}`, ...explaining(capital(title), _(TERMS[why])) },
    span("chance-of", text), html("small", {}, SAFETY_MARKS[why]));
}

// `view` has `seat`, and may have `names`.
function riskView({ table, opponents }, view) {
  const row = (cell) => div("tiles", heldTiles(table).map((name, index) => div(slot(table, index), cell(name, index))));
  const used = new Set(opponents.flatMap(({ why }) => Object.values(why)));
  return div("risk", html("h2", {}, _parts("{deal_in} chance of each tile, %", { deal_in: titleTerm("deal-in") })), row((name) => tile(name)),
    opponents.map(({ seat, tenpai, risk, why }) => div("opponent",
      div("who", html("b", {}, SIDES[sideOf(seat, view.seat)]), view.names && nameView(view.names[seat]),
        table.players[seat].riichi ? span("badge bad threat", _("Riichi"))
          : span("threat", _("tenpai {chance}", { chance: percent(tenpai) }), span("meter", html("i", { style: { width: `${100 * tenpai}%` } })))),
      row((name, index) => riskCell(name, risk[name], why[name], `risk ${seat} ${index}`)))),
    div("legend", Object.keys(SAFETY_MARKS).filter((why) => used.has(why)).map((why) =>
      span("", _(why) !== SAFETY_MARKS[why] && html("b", {}, `${SAFETY_MARKS[why] || _("blank")} `), term(why)))));
}

// The analysis of a hand that has yet to draw: its shape, and the best move after each useful tile.
function waitingView({ waiting }) {
  const { shanten, useful_count: count, draws } = waiting, steps = shanten ? _("{count}-shanten", { count: shanten }) : _("tenpai");
  const shape = prose(capital(_n("{shanten}, with {count} tile of ukeire.", "{shanten}, with {count} tiles of ukeire.", count, { shanten: steps })));
  const drawn = ({ tile: name, left, best }) => div("row",
    span("move", tile(name), span("then", `×${left} ›`), moveView(best, "")), valueCell(best, best.value, best.value), figureCells(best));
  return div("candidates wide waiting", html("p", { class: "reasons" }, shape),
    div("detail", div("basis", usefulView(waiting), aimsView(waiting))),
    draws.length > 0 && headRow(_("Draw › best move"), ""), draws.map(drawn));
}
