// What a player acts on: the buttons of the legal moves, the waits, and the keys.

const MOVE_KEYS = { hora: "w", reach: "r", chi: "c", pon: "p", daiminkan: "k", kakan: "k", ankan: "k", ryukyoku: "d", none: " " };
const KEY_HELP = [
  ["← →", "choose a tile"], ["Enter", "discard it"], ["Space", "discard the draw, pass, or go on"], ["W", "win"], ["R", "riichi"],
  ["C P K", "chi, pon, kan"], ["1–9", "the button in that place"], ["H", "hint"], ["U", "take back"],
];

// Wins come first and the pass last, so that the pass is always in one place.
function buttonMoves(ask) {
  const order = Object.keys(MOVE_KEYS);
  return ask.actions.filter(({ type }) => type !== "dahai").sort((a, b) => order.indexOf(a.type) - order.indexOf(b.type));
}

const sameMove = (a, b) => a.type === b.type && a.pai === b.pai && String(a.consumed) === String(b.consumed);

function moveButtons(ask, advised, play) {
  return buttonMoves(ask).map((action, index) => {
    const marks = { act: true, [action.type]: true, advised: advised && sameMove(action, advised) };
    const key = MOVE_KEYS[action.type].trim().toUpperCase() || "Space";
    return html("button", { class: classes(marks), title: `${key} or ${index + 1}`, onclick: () => play(action) }, moveView({ action }));
  });
}

// The discard of the tile in that place of the hand, if it is legal.
function discardAt({ table, ask }, index) {
  const name = heldTiles(table)[index], drawn = index === table.hand.length;
  const action = ask?.actions.find(({ type, pai }) => type === "dahai" && pai === name);
  const locked = table.players.some((player, seat) => seat === action?.actor && player.riichi_paid);
  return action && (drawn || !locked) ? { ...action, tsumogiri: drawn } : null;
}

function waitsView(waits, inRiichi, lead) {
  const lacksYaku = ({ ron }) => !ron && !inRiichi;
  const all = waits.tiles.every(lacksYaku), note = waits.closed ? "no yaku for ron without riichi" : "no yaku";
  return div("waits", html("b", {}, lead),
    waits.tiles.map((wait) => span("wait", tile(wait.tile), `×${wait.left}`, !all && lacksYaku(wait) && " no yaku")),
    waits.furiten && html("span", { id: "furiten", class: "badge bad" }, term("furiten", "Furiten")), all && span("note", note));
}

function promptOf({ ask, last, seat, table }) {
  if (!ask.actions.some(({ type }) => type === "dahai")) return null;
  if (last.seat === seat && last.type === "reach") return "Discard a tile that leaves tenpai";
  if (table.players[seat].riichi_paid) return "or discard the draw";
  return buttonMoves(ask).length ? "or discard" : "Your turn";
}

const keysView = () => html("p", { class: "keys muted" }, KEY_HELP.map(([keys, meaning]) =>
  span("", keys.split(" ").map((key) => html("kbd", {}, key)), ` ${meaning}`)));
