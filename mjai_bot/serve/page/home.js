// The first view: a new game, one's unfinished games, and the rooms.

// Each one's name, and how it plays.
const STRENGTHS = {
  tsumogiri: [_("Dummy"), _("never wins")], wild: [_("Beginner"), _("calls everything")], shanten: [_("Easy"), _("races, and never folds")],
  instant: [_("Medium"), _("the bot, without search")], fast: [_("Strong"), _("the bot, with a quick search")],
  default: [_("Full strength"), _("the bot")], deep: [_("Deep"), _("the bot, thinking longer")],
};
const GUESTS = [[0, _("None: three bots")], [1, "1"], [2, "2"], [3, "3"]];
const GAMES_REMEMBERED = 30; // and every older one that is unfinished

const strengthName = (strength) => STRENGTHS[strength][0];
const ownGames = () => recall("games", []);
const forgetGame = (ticket) => remember("games", ownGames().filter((game) => game.ticket !== ticket));

function noteGame(ticket, summary) {
  const others = ownGames().filter((game) => game.ticket !== ticket);
  remember("games", [{ ticket, ...summary }, ...others].filter((game, age) => !game.over || age < GAMES_REMEMBERED));
}

const chosenSetup = () => ({ name: about.profile.name || _("Player"), strength: "default", rules: about.rules, length: about.length, guests: 0, ...recall("setup", {}) });
const changeSetup = (key) => (value) => remember("setup", { ...recall("setup", {}), [key]: value });

function nameField() {
  const oninput = (event) => changeSetup("name")(event.target.value);
  return field(_("Your name"), html("input", { id: "name", value: chosenSetup().name, maxlength: about.name_length, autocomplete: "nickname", oninput }));
}

function newGameCard() {
  const strengths = Object.entries(STRENGTHS).filter(([key]) => about.strengths.includes(key)).map(([key, [term, meaning]]) => [key, _("{term}: {meaning}", { term, meaning })]);
  const rules = [...new Set([about.rules, ...about.playable])].map((name) => [name, rulesName(name)]);
  const setup = { ...chosenSetup(), once: newSecret() };
  if (!rules.some(([name]) => name === setup.rules)) setup.rules = about.rules;
  const choice = (label, key, options) =>
    field(label, menu(key, options, setup[key], (value) => { setup[key] = value; changeSetup(key)(value); }));
  const start = attempt((event) => { event.preventDefault(); return sitDown("tables", setup); });
  return html("form", { class: "card form", onsubmit: start },
    div("banner", ["1m", "2m", "3m", "4p", "5pr", "6p", "7s", "8s", "9s", "F", "F", "F", "C", "C"].map((name) => tile(name))),
    html("h2", {}, _("Play riichi mahjong against the bot")),
    html("p", { class: "muted" }, _("Ask for a hint at any move, take a move back, and see the bot's review when the game is over.")),
    div("fields", nameField(), choice(_("Opponents"), "strength", strengths), choice(_("Rules"), "rules", rules),
      choice(_("Length"), "length", LENGTHS), choice(_("Seats for friends or their bots"), "guests", GUESTS)),
    html("button", { id: "start", class: "primary" }, _("Start the game")));
}

function ownGamesCard() {
  const remove = ({ ticket, over }) => attempt(async () => {
    if (!over && !confirm(_("Abandon this game? It cannot be brought back."))) return;
    await api("abandon", { ticket }).catch((error) => { if (error.status !== 404) throw error; }); // it may be gone already
    forgetGame(ticket);
    openHome();
  });
  const row = (game) => div("line",
    html("a", { class: "grow", href: `#play/${game.ticket}` }, html("b", {}, game.status), " ", span("muted", game.against)),
    html("button", { onclick: remove(game) }, game.over ? _("Remove") : _("Abandon")));
  return ownGames().length > 0 && html("section", { id: "games", class: "card form" }, html("h2", {}, _("Your games")), ownGames().map(row));
}

function roomsCard() {
  const count = ({ waiting, wanted }) => (wanted ? _("{count} of {wanted} waiting", { count: waiting, wanted }) : _("{count} waiting", { count: waiting }));
  const row = (room) => div("line",
    div("grow", html("b", {}, nameView(room.name)), " ", span("muted", count(room)), html("p", {}, tableText(room)), html("code", {}, botAddress(room.name))),
    html("button", { class: "join", onclick: attempt(() => sitDown("join", { room: room.name, once: secretFor(room.name) })) }, _("Sit down")));
  return html("section", { id: "rooms", class: "card form" }, html("h2", {}, _("Rooms")),
    html("p", { class: "muted" }, _("A bot that speaks mjai joins at the room's address, and you can sit down with it. Each room has its own rules.")), about.rooms.map(row));
}

function openHome() {
  show("main", div("narrow", newGameCard(), ownGamesCard(), roomsCard()));
}
