// What a player acts on: the buttons of the legal moves, the waits, and the keys.

const MOVE_KEYS = { hora: "w", reach: "r", chi: "c", pon: "p", daiminkan: "k", kakan: "k", ankan: "k", ryukyoku: "d" };
const KEY_HELP = [
  ["← →", _("choose a tile")], ["Enter", _("discard it, or the draw")], ["Space", _("pass, or go on")], ["W", _("take the win")], ["R", _("riichi, or cancel it")],
  ["C P K", _("chi, pon, kan")], ["1–9", _("the button in that place")], ["H", _("hint")], ["U", _("take back")],
];

const offers = (ask, type) => ask?.actions.find((action) => action.type === type);

// Wins come first. The pass is not among them: it has a place of its own.
function buttonMoves(ask) {
  const order = Object.keys(MOVE_KEYS);
  return ask.actions.filter(({ type }) => order.includes(type)).sort((a, b) => order.indexOf(a.type) - order.indexOf(b.type));
}

const sameMove = (a, b) => a.type === b.type && a.pai === b.pai && String(a.consumed) === String(b.consumed);

function moveButton(action, advised, play, key) {
  const marks = { act: true, [action.type]: true, advised: advised && sameMove(action, advised) };
  return html("button", { class: classes(marks), title: key, onclick: () => play(action) }, moveView({ action }));
}

// The discard of the tile in that place of the hand, if it is legal. While `declaring` riichi, it must leave tenpai.
function discardAt({ table, ask }, index, declaring) {
  const name = heldTiles(table)[index], drawn = index === table.hand.length;
  const action = ask?.actions.find(({ type, pai }) => type === "dahai" && pai === name);
  const locked = table.players.some((player, seat) => seat === action?.actor && player.riichi_paid);
  return action && (drawn || !locked) && (!declaring || ask.waits[name]) ? { ...action, tsumogiri: drawn } : null;
}

function waitsView(waits, inRiichi, lead) {
  const lacksYaku = ({ ron }) => !ron && !inRiichi;
  const all = waits.tiles.every(lacksYaku), note = waits.closed ? _("no yaku for ron without riichi") : _("no yaku");
  return div("waits", html("b", {}, lead),
    waits.tiles.map((wait) => span("wait", tile(wait.tile), `×${wait.left}`, !all && lacksYaku(wait) && ` ${_("no yaku")}`)),
    waits.furiten && html("span", { id: "furiten", class: "badge bad" }, titleTerm("furiten")), all && span("note", note));
}

function promptOf({ ask, last, seat, table }, declaring) {
  if (!offers(ask, "dahai")) return null;
  if (declaring || (last.seat === seat && last.type === "reach")) return _("Discard a tile that leaves tenpai");
  if (table.players[seat].riichi_paid) return _("or discard the draw");
  return buttonMoves(ask).length ? _("or discard") : _("Your turn");
}

// Nobody is named while a tile is on offer, since that would tell who can call it.
function waitingText({ last, seat, names }) {
  const theirTurn = ["tsumo", "chi", "pon", "reach"].includes(last.type) && last.seat !== seat;
  return theirTurn ? _("Waiting for {name}…", { name: names[last.seat] }) : _("Waiting for the other players…");
}

const keysView = () => html("p", { class: "keys muted" }, KEY_HELP.map(([keys, meaning]) =>
  span("", keys.split(" ").map((key) => html("kbd", {}, key)), ` ${meaning}`)));
