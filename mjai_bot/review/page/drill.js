// One's own mistakes again, with the answer hidden until a move is picked.
// An item is { decision, seat, names, span, address }, the last leading to its moment in the game.

function isRight({ decision, span: spread }, picked) {
  const best = decision.candidates[0].value, own = decision.candidates[picked].value;
  if (picked === decision.played.candidate) return false;
  return picked === 0 || (own !== null && (best - own < spread / 3 || best - own <= decision.search_error));
}

// The moves other than a plain discard, in an order that gives nothing away. Some need a tile next.
function drillButtons(candidates, begun, choose) {
  const actions = [...new Set(candidates.map(({ action }) => JSON.stringify(action)))].sort();
  return actions.filter((key) => JSON.parse(key).type !== "dahai").map((key) =>
    html("button", { "data-key": key, "aria-pressed": key === begun, onclick: () => choose(key) }, moveView({ action: JSON.parse(key) })));
}

function drillQuestion({ candidates, table }, begun, begin, answer) {
  const choose = (key) => {
    const place = candidates.findIndex(({ action }) => JSON.stringify(action) === key);
    return candidates[place].follow ? begin(key === begun ? null : key) : answer(place);
  };
  const find = (name) => candidates.findIndex(({ action, follow }) =>
    (begun ? JSON.stringify(action) === begun && follow.pai === name : action.type === "dahai" && action.pai === name));
  const discards = heldTiles(table).some((name) => find(name) >= 0), buttons = drillButtons(candidates, begun, choose);
  const prompt = begun ? _("Now pick the tile to discard.") : !discards ? _("What would you play?")
    : buttons.length ? _("What would you play? Pick a tile to discard, or one of these.") : _("What would you play? Pick a tile to discard.");
  return {
    hand: discards ? { pick: (name) => answer(find(name)), pickable: (name) => find(name) >= 0 } : {},
    verdict: [html("p", { class: "reasons" }, prompt), div("choices", buttons)],
  };
}

// The reasons are those against the move just picked, or against the game's if that was the bot's.
function drillAnswer(item, picked) {
  const { decision } = item, move = { ...decision.candidates[picked], candidate: picked };
  const wrong = picked === decision.played.candidate ? _("The same slip") : _("Not the best");
  return {
    hand: { flags: moveFlags({ ...decision, played: move }) },
    badge: isRight(item, picked) ? span("badge good", picked ? _("Good enough") : _("Correct")) : span("badge bad", wrong),
    verdict: [sideBySide(decision, move), reasonsView(picked ? move : decision),
      div("made", span("muted", _("In the game:")), moveView(decision.played), judgement(decision))],
    candidates: candidatesView(decision, { yours: picked, span: item.span }),
    risk: riskView(decision, item),
  };
}

// A round has some of the items, by their places, and the move picked for each. The browser keeps it.
class Drill {
  constructor(items) {
    const text = JSON.stringify(items.map(({ decision }) => [decision.table.hand, decision.played.loss]));
    this.items = items;
    this.key = `drill-${[...text].reduce((hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) >>> 0, 0)}`;
    this.round = recall(this.key) ?? { places: [...items.keys()], picks: {} };
  }

  begin(places) {
    remember(this.key, this.round = { places, picks: {} });
  }

  isRightAt(place) {
    return place in this.round.picks && isRight(this.items[place], this.round.picks[place]);
  }

  // Draws what an address names: "drill" goes on, "drill-3" is the round's third, and "drill-end" its end.
  // Returns what is wrong with the address, if anything. `back` is the one that leaves the drill.
  open(text, back) {
    const { places, picks } = this.round, open = places.findIndex((place) => !(place in picks));
    const index = text === "drill" ? open : text === "drill-end" ? -1 : text.slice(6) - 1;
    if (!this.items.length || (/\d/.test(text) && places[index] === undefined)) return _n("the drill has {count} mistake", "the drill has {count} mistakes", places.length);
    if (text === "drill") stepAddress(index < 0 ? "#drill-end" : `#drill-${index + 1}`);
    this.back = back;
    byId("felt").hidden = index < 0;
    return index < 0 ? this.drawEnd() : this.draw(index);
  }

  link(key, href, label, more = {}) {
    return html("a", { class: "button", "data-key": key, href, ...more }, label);
  }

  tally(total) {
    return _("{right} of {total} right", { right: this.round.places.filter((place) => this.isRightAt(place)).length, total });
  }

  draw(index, begun = null) {
    const { places, picks } = this.round, place = places[index], item = this.items[place], { decision } = item, { table } = decision;
    const answered = place in picks, tried = Object.keys(picks).length, last = index + 1 === places.length;
    const answer = (picked) => { picks[place] = picked; remember(this.key, this.round); this.draw(index); };
    const parts = answered ? drillAnswer(item, picks[place]) : drillQuestion(decision, begun, (key) => this.draw(index, key), answer);
    show("table", tableView(table, { ...item, round: decision.round, active: item.seat }));
    show("hand", handView(table, { ...parts.hand, offered: table.offered?.tile }));
    show("verdict",
      div("heading", html("h2", { id: "place" }, _("Drill {number} of {total}", { number: index + 1, total: places.length })), span("muted", placeOf(decision)), parts.badge),
      parts.verdict,
      div("choices onward",
        this.link("next", last ? "#drill-end" : `#drill-${index + 2}`, !answered ? _("Skip") : last ? _("Finish") : _("Next"), { class: answered ? "button main" : "button" }),
        answered && item.address && this.link("moment", item.address, _("See it in the game")), this.link("back", this.back, _("Leave the drill")),
        tried > 0 && html("span", { id: "tally", class: "muted" }, this.tally(tried))));
    show("candidates", parts.candidates);
    show("risk", parts.risk);
  }

  drawEnd() {
    const { places } = this.round, missed = places.filter((place) => !this.isRightAt(place));
    const again = (key, chosen, label, main) => this.link(key, "#drill-1", label, { class: classes({ button: true, main }), onclick: () => this.begin(chosen) });
    show("verdict", div("heading", html("h2", { id: "place" }, _("The drill is over")), html("b", { id: "tally" }, this.tally(places.length))),
      div("choices onward", missed.length > 0 && again("missed", missed, _n("Retry the {count} missed", "Retry the {count} that were missed", missed.length), true),
        again("again", [...this.items.keys()], _("Start again"), !missed.length), this.link("back", this.back, _("Leave the drill"))));
    ["candidates", "risk"].forEach((id) => show(id));
  }
}
