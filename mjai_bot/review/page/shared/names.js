// What seats, rounds, rules and ladders are called.

const SIDES = [_("You"), _("Right"), _("Across"), _("Left")];
const ORDINALS = [_("1st"), _("2nd"), _("3rd"), _("4th")];
const WINDS = ["East", "South", "West", "North"];
const LENGTHS = [["east", _("East only")], ["half", _("East and South")]];
const PRESET_NAMES = { tenhou: _("Tenhou"), "mahjong-soul": _("Mahjong Soul"), "m-league": _("M-League"), wrc: "WRC", ema: "EMA", "wrc-2025": "WRC 2025", "ema-2025": "EMA 2025" };
const LADDER_NAMES = {
  newcomer: _("Newcomer"), novice: _("Novice"), adept: _("Adept"), expert: _("Expert"), master: _("Master"), saint: _("Saint"), celestial: _("Celestial"),
  ippan: _("Ippan room"), joukyuu: _("Joukyuu room"), tokujou: _("Tokujou room"), houou: _("Houou room"),
  bronze: _("Bronze room"), silver: _("Silver room"), gold: _("Gold room"), jade: _("Jade room"), throne: _("Throne room"),
};

const named = (names, key) => (Object.hasOwn(names, key) ? names[key] : key);
const rulesName = (rules) => named(PRESET_NAMES, rules);
const rulesAndLength = ({ rules, length }) => listed([rulesName(rules), Object.fromEntries(LENGTHS)[length]]).join("");
const windLetter = (letter) => ({ E: _("E"), S: _("S"), W: _("W"), N: _("N") })[letter];

// From a name such as "South 2-1": the round, from 0, and the honba.
function roundOf(name) {
  const [, wind, number, honba = 0] = /(\w+) (\d)(?:-(\d+))?/.exec(name);
  return { round: 4 * WINDS.indexOf(wind) + Number(number) - 1, honba: Number(honba) };
}

function roundText(round, honba = 0) {
  const places = { wind: _(WINDS[round >> 2]), number: round % 4 + 1, honba };
  return honba ? _("{wind} {number}-{honba}", places) : _("{wind} {number}", places);
}

const roundName = (name) => roundText(roundOf(name).round, roundOf(name).honba);

// A rank or a room of a ladder, such as "7dan", "master2" or "jade".
function gradeName(word) {
  const [, count, kind] = /^(\d+)-?(dan|kyu)$/.exec(word) ?? [], [, rank, grade] = /^([a-z]+)-?(\d)$/.exec(word) ?? [];
  if (kind) return kind === "dan" ? _("{count} dan", { count }) : _("{count} kyu", { count });
  return rank ? _("{rank} {grade}", { rank: named(LADDER_NAMES, rank), grade }) : named(LADDER_NAMES, word);
}

const ladderName = (ladder) => listed(ladder.split(":").map((word, index) => (index ? gradeName(word) : rulesName(word)))).join("");

function payoffText({ rank_points: points, per_thousand: each }) {
  const ranks = points.map((value) => String(value).replace("-", "−")).join(", ");
  return each ? _("Values are rank points: {ranks} by place, plus {each} for each 1,000 points gained.", { ranks, each })
    : _("Values are rank points: {ranks} by place.", { ranks });
}

const judgedFor = ({ ladder }) => (ladder ? _("Judged for {ladder}.", { ladder: ladderName(ladder) }) : _("Judged by the rules' own payoff."));
