// The results of a hand (mjai_bot.review.results) and the standings. `view` has `seat` and `names`.

const seatLabel = (seat, view) => SIDES[sideOf(seat, view.seat)];

function resultLine(result, view) {
  if (result.winner === null) return capital(_(result.draw));
  const { winner, from, points } = result, who = (seat) => (seat === view.seat ? _("you") : seatLabel(seat, view)), places = { winner: who(winner), payer: who(from) };
  const how = winner === from ? _("Tsumo by {winner}", places) : result.robbed_kan ? _("Kan robbed by {winner}, from {payer}", places) : _("Ron by {winner}, from {payer}", places);
  return points ? _("{term}: {meaning}", { term: how, meaning: grouped(points) }) : how;
}

// What the honba and the sticks add, where they explain the winner's payment.
function paymentLine({ points, deltas, winner, honba, sticks }) {
  const [counters, stakes] = [[300 * honba, 1000 * sticks], [300 * honba, 0], [0, 1000 * sticks]].find(([a, b]) => a + b > 0 && points + a + b === deltas?.[winner]) ?? [];
  const parts = [grouped(points ?? 0), counters && _("{points} for the honba", { points: grouped(counters) }), stakes && _("{points} in sticks", { points: grouped(stakes) })];
  return counters !== undefined && html("p", { class: "sum muted" }, `${parts.filter(Boolean).join(" + ")} = `, html("b", {}, grouped(deltas[winner])));
}

function shownHand({ hand, melds, tile: winning }, seat) {
  const meldTiles = (meld) => meldLayout(meld, seat).flatMap(({ name, added }) => [tile(name), added && tile(added)]);
  return div("shown", hand ? span("group", hand.map((name) => tile(name))) : span("muted", _("The record hides these tiles.")),
    winning && span("group", tile(winning, "offered")), melds.map((meld) => span("group", meldTiles(meld))));
}

function winView(result, view) {
  const { han, fu, limit, yaku, markers, ura_markers: ura } = result, [, times] = /^(\d) yakuman/.exec(limit) ?? [];
  const places = { count: han, han: term("han"), minor: fu, fu: term("fu") };
  const size = han && (fu ? _parts("{count} {han} {minor} {fu}", places) : _parts("{count} {han}", places));
  const worth = listed([size, times ? _("{count} yakuman", { count: times }) : limit && (han || limit !== "yakuman") && _(limit)].filter(Boolean));
  const indicators = (name, label, names) => names.length > 0 && span("group ura", span("muted", term(name, label)), names.map((each) => tile(each)));
  return div("win", html("h3", {}, resultLine(result, view)), shownHand(result, result.winner),
    html("ul", { class: "yaku" }, yaku.map(({ name, han: count }) => html("li", {}, titleTerm(name), " ", html("b", {}, count ?? _("yakuman"))))),
    div("worth", html("b", { class: "total" }, worth), indicators("dora", _("Dora indicator"), markers), indicators("ura dora", _("Ura"), ura)),
    paymentLine(result),
    result.hand && !result.points && html("p", { class: "muted" }, _("These tiles make no winning hand under the rules assumed.")));
}

function drawView(result, view) {
  const ready = result.tenpai && [0, 1, 2, 3].filter((seat) => result.tenpai[seat]).map((seat) => seatLabel(seat, view));
  return div("win", html("h3", {}, resultLine(result, view)),
    ready && html("p", { class: "ready" }, _parts("{term}: {meaning}", { term: titleTerm("tenpai"), meaning: ready.length ? listed(ready) : _("nobody") })),
    result.shown.filter(({ hand }) => hand).map((shown) => [
      div("worth", html("b", {}, seatLabel(shown.seat, view)),
        shown.waits.length > 0 && span("group ura", span("muted", _("Waits")), shown.waits.map((name) => tile(name)))),
      shownHand(shown, shown.seat)]));
}

function scoreTable(rows, view) {
  return html("table", { class: "scores" }, rows.map(({ seat, lead, cells }) =>
    html("tr", { class: seat === view.seat ? "own" : "" }, lead && html("th", {}, lead), html("th", {}, seatLabel(seat, view)),
      html("td", { class: "who-is" }, nameView(view.names[seat])), cells)));
}

// `scores` are those after the payments.
function resultView(results, scores, view) {
  const paid = (seat) => results.reduce((sum, { deltas }) => sum + (deltas ? deltas[seat] : 0), 0);
  const stated = results.some(({ deltas }) => deltas);
  const rows = [0, 1, 2, 3].map((side) => (view.seat + side) % 4).map((seat) => ({
    seat,
    cells: [html("td", { class: `paid ${classes({ gain: paid(seat) > 0, cost: paid(seat) < 0 })}` }, stated && change(paid(seat))),
      html("td", {}, grouped(scores[seat]))],
  }));
  return div("result", results.map((result) => (result.winner === null ? drawView : winView)(result, view)), scoreTable(rows, view));
}

// `ranks` count from 1. `points` are with uma and oka, where the rules have them.
function standingsView({ scores, ranks, points }, view) {
  const order = [0, 1, 2, 3].sort((a, b) => ranks[a] - ranks[b]);
  const cells = (seat) => [html("td", {}, grouped(scores[seat])), points && html("td", { class: `uma ${points[seat] < 0 ? "cost" : "gain"}` }, signed(points[seat], 1))];
  return scoreTable(order.map((seat) => ({ seat, lead: ORDINALS[ranks[seat] - 1], cells: cells(seat) })), view);
}
