// The cards of a table: a hand's result, the end of the game, the standings and the rules in force.

// Built-in players are called after the flower tiles, from the right on.
const FLOWERS = [null, _("Plum"), _("Orchid"), _("Bamboo")];

const shownNames = ({ names, strengths, seat }) => names.map((name, each) => (strengths[each] ? FLOWERS[sideOf(each, seat)] : name));

// `seat` is the page's Seat.
function endingView(seat) {
  const { state, ticket } = seat, follows = state.result.follows && html("p", { id: "follows" }, say(state.result.follows));
  if (!state.standings) {
    const onward = state.pause ? button("next", _("Continue"), () => seat.goOn(), { class: "primary" }) : !state.solo && span("muted", _("Waiting for the other players…"));
    return div("card", resultView(state.result.results, state.result.scores, state), follows,
      div("choices onward", button("peek", _("See the table"), () => seat.peek(true)), onward));
  }
  const review = attempt(async () => { location.hash = `review/${(await api("reviews/played", { ticket })).review}`; });
  return div("card", html("h2", { id: "placing" }, _("You finish {place}", { place: ORDINALS[state.standings.ranks[state.seat] - 1] })), follows, standingsView(state.standings, state),
    state.standings.points && html("p", { class: "muted" }, _("The last column is in thousands, with uma and oka.")),
    div("choices onward", button("review", _("Review this game"), review, { class: "primary" }),
      html("a", { class: "button", href: "#" }, _("New game")), button("save-log", _("Save the log"), attempt(() => saveLog(ticket)))));
}

function standingView(state) {
  const scores = state.standings?.scores ?? state.result?.scores ?? state.table.players.map(({ score }) => score);
  const ranks = scores.map((own, seat) => 1 + scores.filter((score, other) => score > own || (score === own && other < seat)).length);
  const names = state.names.map((name, seat) => (state.strengths[seat] ? `${name} · ${strengthName(state.strengths[seat])}` : name));
  const line = (template) => (seat) => html("p", { class: "muted gone" }, _parts(template, { name: nameView(state.names[seat]) }));
  return [html("h2", {}, _("Standings")), standingsView(state.standings ?? { scores, ranks }, { ...state, names }),
    state.forfeited.map(line(N_("{name} has forfeited. That seat discards what it draws."))), state.left.map(line(N_("{name} has left the game. That seat discards what it draws.")))];
}

const rulesView = (state) => html("details", { id: "in-force", class: "card" },
  html("summary", {}, html("b", {}, _("Rules")), " ", span("muted", rulesAndLength(state))),
  html("table", { class: "scores" }, state.in_force.map(([rule, setting]) => html("tr", {}, html("th", {}, say(rule)), html("td", {}, say(setting))))));

async function saveLog(ticket) {
  const href = URL.createObjectURL(await (await request("/api/log", posted({ ticket }))).blob());
  html("a", { href, download: `game-${ticket.split(".")[0]}.mjson.gz` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
