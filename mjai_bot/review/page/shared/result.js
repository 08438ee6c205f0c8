// The results of a hand (mjai_bot.review.results) and the standings. `view` has `seat` and `names`.

const seatLabel = (seat, view) => SIDES[sideOf(seat, view.seat)];

function resultLine(result, view) {
  if (result.winner === null) return capital(result.draw);
  const { winner, from } = result, wins = `${seatLabel(winner, view)} ${winner === view.seat ? "win" : "wins"}`;
  const payer = seatLabel(from, view).replace("You", "you");
  const how = winner === from ? "by tsumo" : result.robbed_kan ? `by robbing ${payer === "you" ? "your" : `${payer}'s`} kan` : `by ron from ${payer}`;
  return `${wins} ${result.points ? `${grouped(result.points)} ` : ""}${how}`;
}

function shownHand({ hand, melds, tile: winning }, seat) {
  const meldTiles = (meld) => meldLayout(meld, seat).flatMap(({ name, added }) => [tile(name), added && tile(added)]);
  return div("shown", hand ? span("group", hand.map((name) => tile(name))) : span("muted", "The record hides these tiles."),
    winning && span("group", tile(winning, "offered")), melds.map((meld) => span("group", meldTiles(meld))));
}

function winView(result, view) {
  const { han, fu, limit, yaku, ura_markers: ura } = result;
  const worth = [han && [`${han} `, term("han")], fu && [` ${fu} `, term("fu")], limit && (han ? `, ${limit}` : limit !== "yakuman" && limit)];
  return div("win", html("h3", {}, resultLine(result, view)), shownHand(result, result.winner),
    html("ul", { class: "yaku" }, yaku.map(({ name, han: count }) =>
      html("li", {}, term(name, capital(name)), " ", html("b", {}, count ?? "yakuman")))),
    div("worth", html("b", { class: "total" }, worth),
      ura.length > 0 && span("group ura", span("muted", term("ura dora", "Ura dora"), " indicator"), ura.map((name) => tile(name)))),
    result.hand && !result.points && html("p", { class: "muted" }, "These tiles make no winning hand under the rules assumed."));
}

function drawView(result, view) {
  const ready = result.tenpai && [0, 1, 2, 3].filter((seat) => result.tenpai[seat]).map((seat) => seatLabel(seat, view));
  return div("win", html("h3", {}, resultLine(result, view)),
    ready && html("p", { class: "ready" }, term("tenpai", "Tenpai"), `: ${ready.join(", ") || "nobody"}`),
    result.shown.filter(({ hand }) => hand).map((shown) => [
      div("worth", html("b", {}, seatLabel(shown.seat, view)),
        shown.waits.length > 0 && span("group ura", span("muted", "waits"), shown.waits.map((name) => tile(name)))),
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

// `ranks` count from 1.
function standingsView({ scores, ranks }, view) {
  const order = [0, 1, 2, 3].sort((a, b) => ranks[a] - ranks[b]);
  return scoreTable(order.map((seat) => ({ seat, lead: ORDINALS[ranks[seat] - 1], cells: html("td", {}, grouped(scores[seat])) })), view);
}
