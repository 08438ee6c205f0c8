// A position as the site's Analyze holds it, and as an address. Players are by side: own, right, across, left.
// A river's tile is its name and any marks: t for tsumogiri, x for called, and * for the riichi tile.

const SIDE_KEYS = ["me", "right", "across", "left"];
const MARKED_TILE = /(?:[1-9][mps]r?|[ESWNPFC])[tx*]*/g;
const POSITION_NUMBERS = ["round", "wind", "honba", "sticks", "turn", "wall", "from"], POSITION_WORDS = ["rules", "length", "profile"];

const unmarked = (entry) => entry.replace(/[tx*]/g, "");

const emptyPosition = () => ({
  hand: [], markers: [], offer: [], from: 3, round: 0, wind: 0, honba: 0, sticks: 0, turn: null, wall: null, rules: "tenhou", length: "half", profile: "default",
  players: SIDE_KEYS.map(() => ({ river: [], melds: [], riichi: false, score: null })),
});

// Only what differs from an empty position. A closed kan, and a meld that is to have four tiles, begin with a letter.
function positionQuery(position) {
  const empty = emptyPosition(), meldText = ({ tiles, closed, size }) => (closed ? "a" : size === 4 ? "k" : "") + tiles.join("");
  const pairs = [
    ...["hand", "markers", "offer"].map((key) => [key, position[key].join("")]),
    ...[...POSITION_NUMBERS, ...POSITION_WORDS].map((key) => [key, position[key] === empty[key] ? "" : position[key]]),
    ...position.players.flatMap(({ river, melds, riichi, score }, side) => Object.entries({ river: river.join(""), melds: melds.map(meldText).join("."), riichi: riichi ? 1 : "", score })
      .map(([key, value]) => [`${SIDE_KEYS[side]}-${key}`, value])),
  ];
  return String(new URLSearchParams(pairs.filter(([, value]) => value !== "" && value !== null)));
}

// Fails, with the cause, on what `positionQuery` could not have written.
function positionIn(query) {
  const given = new URLSearchParams(query), position = emptyPosition();
  const refuse = (key) => { throw new Error(_("The address does not hold a position: its {part} cannot be read.", { part: key })); };
  const tiles = (key, text = given.get(key) ?? "") => (text.replace(MARKED_TILE, "") || text.length > 200 ? refuse(key) : text.match(MARKED_TILE) ?? []);
  const number = (key, otherwise) => (!given.has(key) ? otherwise : /^-?\d{1,6}$/.test(given.get(key)) ? Number(given.get(key)) : refuse(key));
  for (const key of ["hand", "markers"]) position[key] = tiles(key).map(unmarked);
  position.offer = tiles("offer").map((entry) => entry.replace(/[x*]/g, ""));
  for (const key of POSITION_NUMBERS) position[key] = number(key, position[key]);
  for (const key of POSITION_WORDS) position[key] = given.get(key) ?? position[key];
  for (const [key, most] of [["round", 11], ["wind", 3], ["from", 3]]) if (position[key] < 0 || position[key] > most) refuse(key);
  position.players = SIDE_KEYS.map((side) => ({
    river: tiles(`${side}-river`),
    melds: (given.get(`${side}-melds`)?.split(".") ?? []).map((text) =>
      ({ tiles: tiles(`${side}-melds`, text.replace(/^[ak]/, "")).map(unmarked), closed: text[0] === "a", size: /^[ak]/.test(text) ? 4 : 3 })),
    riichi: given.has(`${side}-riichi`),
    score: number(`${side}-score`, null),
  }));
  return position;
}

// The position of a review's decision. `game` has the `seat`, `rules` and `length`.
function positionOf({ table, round }, { seat, rules, length }) {
  const { offered } = table, source = table.players[offered?.seat];
  const drawn = source && !offered.kan && source.tsumogiri.includes(source.river.length - 1);
  const playerAt = (index) => {
    const player = table.players[index], onOffer = offered?.seat === index && !offered.kan;
    const marks = (place) => (player.tsumogiri.includes(place) ? "t" : "") + (player.called.includes(place) ? "x" : "") + (place === player.riichi_at ? "*" : "");
    const calledFirst = ({ tiles, called }) => (called ? [called, ...tiles.filter((_name, place) => place !== tiles.indexOf(called))] : tiles);
    return {
      river: player.river.slice(0, onOffer ? -1 : undefined).map((name, place) => name + marks(place)),
      melds: player.melds.map((meld) => ({ tiles: calledFirst(meld), closed: meld.type === "ankan", size: meld.tiles.length })),
      riichi: player.riichi,
      score: player.score - (player.riichi && !player.riichi_paid ? 1000 : 0),
    };
  };
  return {
    ...emptyPosition(), ...roundOf(round), rules, length, hand: heldTiles(table), markers: table.dora_markers, wall: table.wall,
    offer: offered ? [offered.tile + (drawn ? "t" : "")] : [], from: offered ? sideOf(offered.seat, seat) : 3, wind: sideOf(seat, table.dealer),
    sticks: table.sticks - table.players.filter((player) => player.riichi_paid).length,
    players: [0, 1, 2, 3].map((side) => playerAt((seat + side) % 4)),
  };
}
