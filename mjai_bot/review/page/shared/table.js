// A table of mjai_bot.review.view, from one seat. These functions only return nodes.
// A seat is drawn as if it sat at the bottom, with the origin at the centre, and then turned.

const CENTRE = 106, EDGE = 300, ROW = 6;
const RIVER_TILE = { width: 33, height: 44 }, EDGE_TILE = { width: 26, height: 35 };
const EDGE_ROW = { left: -238, right: EDGE - 4, top: EDGE - 4 - EDGE_TILE.height };

const isDora = (table, name) => table.dora.includes(name.replace("r", ""));

// A tile with its top left corner at (x, y); a sideways one fills the lower part of that place.
function placed(name, x, y, { width, height }, marks = {}) {
  const turn = marks.sideways ? `translate(0 ${height}) rotate(-90)` : "";
  return svg("g", { transform: `translate(${x} ${y}) ${turn}`, class: `placed ${classes(marks)}` },
    svg("use", { href: tileImage(name), width, height }),
    svg("rect", { class: "mark", x: 0.5, y: 0.5, width: width - 1, height: height - 1, rx: 4 }));
}

// The third row takes all the later discards, and shrinks before it would reach the next seat.
function riverView(table, seat, newest, latest) {
  const player = table.players[seat], { width, height } = RIVER_TILE, left = -width * ROW / 2;
  return svg("g", { class: "river" }, [0, 1, 2].map((row) => {
    let x = 0;
    const tiles = player.river.slice(row * ROW, row < 2 ? (row + 1) * ROW : undefined).map((name, column) => {
      const index = row * ROW + column, sideways = index === player.riichi_at;
      const node = placed(name, x, sideways ? (width - height) / 2 : 0, RIVER_TILE, {
        sideways,
        dora: isDora(table, name),
        tsumogiri: player.tsumogiri.includes(index),
        called: player.called.includes(index),
        offered: newest && index === player.river.length - 1,
        latest: latest && index === player.river.length - 1,
      });
      x += sideways ? height : width;
      return node;
    });
    const scale = Math.min(1, (-EDGE_ROW.left - left) / x);
    return svg("g", { transform: `translate(${left} ${CENTRE + 4 + row * height}) scale(${scale})` }, tiles);
  }));
}

// A meld's tiles from left to right. The called one lies on the side that it came from, under an added one.
function meldLayout(meld, seat) {
  const rest = [...meld.tiles];
  if (meld.type === "ankan") return ["back", rest[0], rest[1], "back"].map((name) => ({ name }));
  for (const name of [meld.called, meld.added].filter(Boolean)) rest.splice(rest.indexOf(name), 1);
  const layout = rest.map((name) => ({ name }));
  const place = { 3: 0, 2: 1, 1: rest.length }[sideOf(meld.source, seat)];
  layout.splice(place, 0, { name: meld.called, sideways: true, added: meld.added });
  return layout;
}

// The melds from the right corner inwards, and where they end. `kan` is { tile, robbed } for one on offer.
function meldsView(table, seat, kan) {
  const nodes = [];
  let x = EDGE_ROW.right;
  for (const meld of table.players[seat].melds) {
    for (const { name, sideways, added } of meldLayout(meld, seat).reverse()) {
      x -= sideways ? EDGE_TILE.height : EDGE_TILE.width;
      const marks = { sideways, dora: isDora(table, name) }, offered = Boolean(added) && added === kan?.tile;
      const closed = meld.type === "ankan" && name === kan?.tile && { offered: true, robbed: kan.robbed };
      nodes.push(placed(name, x, EDGE_ROW.top, EDGE_TILE, { ...marks, ...closed }));
      if (!added) continue;
      const robbed = offered && kan.robbed, top = EDGE_ROW.top - EDGE_TILE.width;
      nodes.push(placed(added, x, top, EDGE_TILE, { ...marks, added: true, offered, robbed }));
    }
    x -= 4;
  }
  return [svg("g", { class: "melds" }, nodes), x];
}

// An opponent's concealed tiles, centred if the melds leave room.
function concealedView(table, player, open, limit) {
  const names = player.tiles || Array(13 - 3 * player.melds.length).fill("?"), { width, height } = EDGE_TILE;
  const gap = 6, room = (names.length + !player.drew) * width + gap;
  const left = Math.max(EDGE_ROW.left, Math.min(-room / 2 + width / 2, limit - room - gap));
  return svg("g", { class: "concealed" }, names.map((name, index) => {
    const x = left + index * width + (player.drew && index === names.length - 1 ? gap : 0);
    if (open && name !== "?") return placed(name, x, EDGE_ROW.top, EDGE_TILE, { dora: isDora(table, name) });
    return svg("rect", { class: "back", x, y: EDGE_ROW.top + height - 17, width: width - 1, height: 17, rx: 3 });
  }));
}

function seatView(table, seat, view) {
  const player = table.players[seat], side = sideOf(seat, view.seat);
  const offered = table.offered?.seat === seat ? table.offered : null;
  const robbed = view.robbed?.seat === seat && { tile: view.robbed.tile, robbed: true };
  const [melds, limit] = meldsView(table, seat, robbed || (offered?.kan ? offered : null));
  const upright = side === 2 ? `rotate(180 0 ${CENTRE - 27})` : "";
  return svg("g", { transform: `rotate(${-90 * side})`, "data-seat": seat },
    view.active === seat && svg("rect", { class: "active", x: 10 - CENTRE, y: CENTRE - 5, width: 2 * CENTRE - 20, height: 7, rx: 3 }),
    svg("text", { class: "score", y: CENTRE - 19, transform: upright },
      svg("tspan", { class: seat === table.dealer ? "dealer" : "wind" }, `${windLetter(player.wind)} `), grouped(player.score)),
    player.riichi_paid && svg("g", { class: "stick" },
      svg("rect", { x: -42, y: CENTRE - 13, width: 84, height: 7, rx: 3 }), svg("circle", { cy: CENTRE - 9.5, r: 2.5 })),
    side > 0 && concealedView(table, player, view.open?.includes(seat), limit), melds,
    riverView(table, seat, view.discarder === seat || Boolean(offered && !offered.kan), view.live && side > 0));
}

// Each name stands upright in the corner to the right of its player's river, by that player's melds.
function nameplate({ wind }, seat, view) {
  const side = sideOf(seat, view.seat), [x, y] = [[182, 200], [182, -205], [-182, -205], [-182, 200]][side];
  const name = view.names?.[seat] ?? "", letters = [...name];
  const most = /[^\x00-\u04ff]/.test(name) ? 7 : 14; // kanji are twice as wide
  return svg("g", { class: classes({ nameplate: true, own: side === 0, turn: view.active === seat }), transform: `translate(${x} ${y})` },
    svg("rect", { x: -64, y: -20, width: 128, height: 28, rx: 7 }),
    svg("text", { class: "seat" }, `${SIDES[side]} · ${windLetter(wind)}`),
    svg("text", { y: 27 }, letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : name));
}

// The sticks of this hand's riichi lie before their players, so the centre counts only older ones.
function centreView(table, round) {
  const markers = Array.from({ length: 5 }, (_, index) => table.dora_markers[index] || "back");
  const older = table.sticks - table.players.filter((player) => player.riichi_paid).length;
  const extras = [table.honba && _("{count} honba", { count: table.honba }), older > 0 && _n("{count} stick", "{count} sticks", older)];
  const size = { width: 26, height: 35 };
  return [
    svg("rect", { class: "centre", x: -CENTRE, y: -CENTRE, width: 2 * CENTRE, height: 2 * CENTRE, rx: 12 }),
    svg("text", { class: "round", y: -32 }, roundText(roundOf(round).round)),
    svg("text", { class: "small", y: -11 }, _n("{count} tile left", "{count} tiles left", table.wall)),
    svg("g", {}, svg("title", {}, _("Dora indicator")), markers.map((name, index) => placed(name, (index - 2.5) * size.width, -1, size))),
    svg("text", { class: "small counters", y: 53 }, extras.filter(Boolean).join(" · ")),
  ];
}

// `view` has `seat` and `round`, and may have `names`, the seats whose tiles are `open`, the `active`
// seat, the `discarder` whose newest tile is marked, and the { seat, tile } of a `robbed` kan. At a
// `live` table each opponent's last discard stays marked.
function tableView(table, view) {
  const box = `${-EDGE} ${-EDGE} ${2 * EDGE} ${2 * EDGE}`, seats = [0, 1, 2, 3];
  return svg("svg", { class: "table", viewBox: box, role: "img", "aria-label": _("The table in {round}", { round: roundName(view.round) }) },
    centreView(table, view.round), seats.map((seat) => nameplate(table.players[seat], seat, view)), seats.map((seat) => seatView(table, seat, view)));
}

const heldTiles = (table) => (table.drawn ? [...table.hand, table.drawn] : table.hand);
const slot = (table, index) => (index === table.hand.length ? "slot drawn" : "slot");

// The places in the hand of a move's tiles. The drawn copy is taken only when the move says so.
function placesUsed(table, { action, follow }) {
  const own = ["dahai", "kakan"].includes(action.type) ? [action.pai] : action.consumed || [];
  const places = [];
  for (const name of follow ? [...own, follow.pai] : own) {
    const free = heldTiles(table).flatMap((held, index) => (held === name && !places.includes(index) ? [index] : []));
    places.push((follow || action).tsumogiri ? free.at(-1) : free[0]);
  }
  return places;
}

// The own hand. `flags` are { label, kind, places }, and `offered` a tile to call. With `pick`, each
// tile that `pickable(name)` allows is a button that calls pick(name, drawn).
function handView(table, { flags = [], offered = null, pick = null, pickable = () => true } = {}) {
  const face = (name, index) => {
    const image = tile(name, isDora(table, name) ? "dora" : "");
    if (!pick) return image;
    const onclick = () => pick(name, index === table.hand.length);
    return html("button", { class: "pick", "data-key": `tile ${index}`, disabled: pickable(name) ? null : "", onclick }, image);
  };
  return div("hand", heldTiles(table).map((name, index) => div(slot(table, index),
    div("flags", flags.map(({ label, kind, places }) => places.includes(index) && span(`flag ${kind}`, label))), face(name, index))),
  offered && div("slot drawn", div("flags", span("flag", _("Call?"))), tile(offered, "offered")));
}
