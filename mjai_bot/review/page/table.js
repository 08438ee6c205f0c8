// The table from the reviewed seat, its hand, and each tile's risk.
// A seat is drawn as if it sat at the bottom, with the origin at the centre, and then turned.

const WIDTH = 33, HEIGHT = 44, CENTRE = 106, EDGE = 300, ROW = 6;
const HOT_RISK = 0.12; // the deal-in chance at which a cell is fully red

const isDora = (table, name) => table.dora.includes(name.replace("r", ""));

// A tile with its top left corner at (x, y); a sideways one fills the lower part of that place.
function placed(name, x, y, marks = {}) {
  const turn = marks.sideways ? `translate(0 ${HEIGHT}) rotate(-90)` : "";
  return svg("g", { transform: `translate(${x} ${y}) ${turn}`, class: classes(marks) },
    svg("use", { href: `#t-${name}`, width: WIDTH, height: HEIGHT }),
    svg("rect", { class: "mark", x: 0.5, y: 0.5, width: WIDTH - 1, height: HEIGHT - 1, rx: 4 }));
}

function river(table, seat) {
  const player = table.players[seat];
  const offered = table.offered && !table.offered.kan && table.offered.seat === seat;
  let x = 0;
  return player.river.map((name, index) => {
    const row = Math.min(2, Math.floor(index / ROW));
    if (index === row * ROW) x = -WIDTH * ROW / 2;
    const sideways = index === player.riichi_at;
    const node = placed(name, x, CENTRE + 4 + row * HEIGHT - (sideways ? (HEIGHT - WIDTH) / 2 : 0), {
      sideways,
      dora: isDora(table, name),
      tsumogiri: player.tsumogiri.includes(index),
      called: player.called.includes(index),
      offered: offered && index === player.river.length - 1,
    });
    x += sideways ? HEIGHT : WIDTH;
    return node;
  });
}

// A meld's tiles from left to right. The called one lies on the side that it came from.
function meldLayout(meld, seat) {
  const rest = [...meld.tiles];
  if (meld.type === "ankan") return ["back", rest[0], rest[1], "back"].map((name) => ({ name }));
  rest.splice(rest.indexOf(meld.called), 1);
  const added = meld.type === "kakan" ? rest.pop() : null;
  const place = { 3: 0, 2: 1, 1: rest.length }[(meld.source - seat + 4) % 4];
  const layout = rest.map((name) => ({ name }));
  layout.splice(place, 0, { name: meld.called, sideways: true, added });
  return layout;
}

function melds(table, seat) {
  const nodes = [];
  const y = EDGE - HEIGHT - 5;
  let x = EDGE - HEIGHT - 14;
  for (const meld of table.players[seat].melds) {
    for (const { name, sideways, added } of meldLayout(meld, seat).reverse()) {
      x -= sideways ? HEIGHT : WIDTH;
      const marks = { sideways, dora: isDora(table, name) };
      nodes.push(placed(name, x, y, marks), added && placed(added, x, y - WIDTH, marks));
    }
    x -= 6;
  }
  return nodes;
}

function hiddenHand(player) {
  const count = 13 - 3 * player.melds.length, width = 26;
  const left = player.melds.length ? 56 - EDGE : -count * width / 2;
  return Array.from({ length: count }, (_, index) =>
    svg("rect", { class: "back", x: left + index * width, y: EDGE - 24, width: width - 1, height: 17, rx: 3 }));
}

function seatView(table, seat) {
  const player = table.players[seat], side = sideOf(seat);
  const upright = side === 2 ? `rotate(180 0 ${CENTRE - 25})` : "";
  return svg("g", { transform: `rotate(${-90 * side})`, "data-seat": seat },
    svg("text", { class: "score", y: CENTRE - 19, transform: upright },
      svg("tspan", { class: seat === table.dealer ? "dealer" : "wind" }, `${player.wind} `),
      player.score.toLocaleString("en")),
    player.riichi && svg("g", { class: "stick" },
      svg("rect", { x: -42, y: CENTRE - 12, width: 84, height: 7, rx: 3 }),
      svg("circle", { cy: CENTRE - 8.5, r: 2.5 })),
    side > 0 && hiddenHand(player), melds(table, seat), svg("g", { class: "river" }, river(table, seat)));
}

// The name stands upright in the corner to the left of its player's river.
function nameplate(table, seat) {
  const [x, y] = [[190, 135], [178, -205], [-190, -125]][sideOf(seat) - 1];
  const letters = [...review.names[seat]];
  const most = /[^\x00-\u04ff]/.test(review.names[seat]) ? 6 : 11; // kanji are twice as wide
  return svg("text", { class: "nameplate", x, y }, `${table.players[seat].wind} `,
    letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : review.names[seat]);
}

function centre(decision) {
  const { table } = decision;
  const markers = Array.from({ length: 5 }, (_, index) => table.dora_markers[index] || "back");
  const extras = [table.honba && `${table.honba} honba`, table.sticks && counted(table.sticks, "stick")];
  return [
    svg("rect", { class: "centre", x: -CENTRE, y: -CENTRE, width: 2 * CENTRE, height: 2 * CENTRE, rx: 12 }),
    svg("text", { class: "round", y: -32 }, decision.round.split("-")[0]),
    svg("text", { class: "small", y: -11 }, counted(table.wall, "tile") + " left"),
    svg("g", { transform: "translate(0 -1) scale(.78)" }, svg("title", {}, "Dora indicators"),
      markers.map((name, index) => placed(name, (index - 2.5) * WIDTH, 0))),
    svg("text", { class: "small", y: 53 }, extras.filter(Boolean).join(" · ")),
  ];
}

function drawTable(decision) {
  const box = `${-EDGE} ${-EDGE} ${2 * EDGE} ${2 * EDGE}`;
  show("table", svg("svg", { viewBox: box, role: "img", "aria-label": `The table in ${decision.round}` },
    centre(decision), [1, 2, 3].map((side) => nameplate(decision.table, (review.seat + side) % 4)),
    [0, 1, 2, 3].map((seat) => seatView(decision.table, seat))));
}

// The tiles of the hand that a move uses: the one let go, and those that go into a meld.
function tilesUsed(move) {
  if (!move) return [];
  const { action, follow } = move;
  const own = ["dahai", "kakan"].includes(action.type) ? [action.pai] : action.consumed || [];
  return follow ? [...own, follow.pai] : [...own];
}

// The places in the hand of a move's tiles. The drawn copy is taken only when the move says so.
function placesUsed(move, names) {
  const fromDraw = move && (move.follow || move.action).tsumogiri;
  const places = [];
  for (const name of tilesUsed(move)) {
    const free = names.map((held, index) => (held === name && !places.includes(index) ? index : -1));
    places.push(fromDraw ? Math.max(...free) : free.find((index) => index >= 0));
  }
  return places;
}

const heldTiles = (table) => (table.drawn ? [...table.hand, table.drawn] : table.hand);
const slot = (table, index) => (index === table.hand.length ? "slot drawn" : "slot");

function drawHand(decision) {
  const { table, played } = decision;
  const names = heldTiles(table);
  const yours = placesUsed(played, names);
  const bots = played && played.candidate === 0 ? yours : placesUsed(decision.candidates[0], names);
  show("hand", names.map((name, index) => div(slot(table, index),
    div("flags", yours.includes(index) && span("flag you", "You"), bots.includes(index) && span("flag bot", "Bot")),
    tile(name, isDora(table, name) ? "dora" : ""))),
  table.offered && div("slot drawn", div("flags", span("flag", "Call")), tile(table.offered.tile, "offered")));
}

function riskCell(chance) {
  const heat = Math.min(1, Math.sqrt(chance / HOT_RISK));
  const text = chance === 0 ? "safe" : percent(chance, chance < 0.0995 ? 1 : 0).replace("<0", "<");
  return html("span", { class: classes({ cell: true, safe: chance === 0, hot: heat > 0.8 }), style: { "--heat": heat } }, text);
}

function drawRisk(decision) {
  const { table, opponents } = decision;
  const row = (cell) => div("tiles", heldTiles(table).map((name, index) => div(slot(table, index), cell(name))));
  show("risk", html("h2", {}, "Chance of dealing in, %"),
    opponents.length ? row((name) => tile(name)) : html("p", {}, "This move needed no reading of the opponents."),
    opponents.map(({ seat, tenpai, risk }) => div("opponent",
      div("who", html("b", {}, SIDES[sideOf(seat)]), playerName(seat),
        table.players[seat].riichi && span("badge bad", "Riichi"),
        span("tenpai", `tenpai ${percent(tenpai)}%`, span("meter", html("i", { style: { width: `${100 * tenpai}%` } })))),
      row((name) => riskCell(risk[name])))));
}
