// One's own mistakes again, with the answer hidden until a move is picked.
// An item is { decision, seat, names, span, address }, the last leading to its moment in the game.

const drillAnswers = new Map(); // the place of the candidate picked, by item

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

function drillQuestion(item, begun, redraw) {
  const { candidates, table } = item.decision;
  const answer = (place) => { drillAnswers.set(item, place); redraw(); };
  const choose = (key) => {
    const place = candidates.findIndex(({ action }) => JSON.stringify(action) === key);
    return candidates[place].follow ? redraw(key === begun ? null : key) : answer(place);
  };
  const find = (name) => candidates.findIndex(({ action, follow }) =>
    (begun ? JSON.stringify(action) === begun && follow.pai === name : action.type === "dahai" && action.pai === name));
  const discards = heldTiles(table).some((name) => find(name) >= 0), buttons = drillButtons(candidates, begun, choose);
  const prompt = begun ? "Now pick the tile to discard." : discards ? `Pick a tile to discard${buttons.length ? ", or:" : "."}` : "Choose:";
  return {
    hand: discards ? { pick: (name) => answer(find(name)), pickable: (name) => find(name) >= 0 } : {},
    verdict: [html("p", { class: "reasons" }, `What would you play? ${prompt}`), div("choices", buttons)],
  };
}

function drillAnswer(item) {
  const { decision } = item, picked = drillAnswers.get(item), move = { ...decision.candidates[picked], candidate: picked };
  const same = picked === decision.played.candidate;
  return {
    hand: { flags: moveFlags({ ...decision, played: move }) },
    badge: isRight(item, picked) ? span("badge good", picked ? "Good enough" : "Right") : span("badge bad", same ? "The same slip" : "Not the best"),
    verdict: [sideBySide(decision, move), div("made", span("muted", "In the game:"), moveView(decision.played), judgement(decision)), reasonsView(decision)],
    candidates: candidatesView(decision, { yours: picked, span: item.span }),
    risk: riskView(decision, item),
  };
}

// Draws the item of that index into the page's panels. `back` is the address that leaves the drill.
function drawDrill(items, index, back, begun = null) {
  const item = items[index], { decision } = item, { table } = decision, answered = drillAnswers.has(item);
  const parts = answered ? drillAnswer(item) : drillQuestion(item, begun, (key = null) => drawDrill(items, index, back, key));
  const tried = items.filter((each) => drillAnswers.has(each));
  const right = tried.filter((each) => isRight(each, drillAnswers.get(each))).length;
  const link = (key, href, label, main) => html("a", { class: classes({ button: true, main }), "data-key": key, href }, label);
  show("table", tableView(table, { ...item, round: decision.round, active: item.seat }));
  show("hand", handView(table, { ...parts.hand, offered: table.offered?.tile }));
  show("verdict",
    div("heading", html("h2", { id: "place" }, `Drill ${index + 1} of ${items.length}`), span("muted", placeOf(decision)), parts.badge),
    parts.verdict,
    div("choices onward", index + 1 < items.length && link("next", `#drill-${index + 2}`, answered ? "Next" : "Skip", answered),
      answered && item.address && link("moment", item.address, "See it in the game"), link("back", back, "Leave the drill"),
      tried.length > 0 && html("span", { id: "tally", class: "muted" }, `${right} of ${tried.length} right`)));
  show("candidates", parts.candidates);
  show("risk", parts.risk);
}
