"""Each sentence that a reason can be, and what must hold of the position for it to be true.

Counts come from the tiles alone. Only an estimate, which the sentence gives as the bot's, is held
against the bot's figures. A sentence that is not listed here fails.

    python -m tests.support.claims RECORDS    # checks them for every seat that the records show
"""

import sys
from collections import Counter
from typing import NamedTuple

from mjai_bot.game.rules import choose_rules
from mjai_bot.game.scoring import Yaku
from mjai_bot.language import say
from mjai_bot.records import read_games
from mjai_bot.review.advice import Advisor
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from mjai_bot.words import yaku_name
from tests.support.counting import Left, kind_of, tile_names

SIDES = {"Right": 1, "Across": 2, "Left": 3}
YAKUHAI = (Yaku.SEAT_WIND, Yaku.ROUND_WIND, Yaku.HAKU, Yaku.HATSU, Yaku.CHUN)


class Case(NamedTuple):
    a: Left  # the move that the sentence speaks for
    b: Left
    decision: dict
    seat: int

    def player(self, name):
        """Of an opponent as a sentence names it, whose description must be true too."""
        side = name.get("side", name)["say"]
        player = self.decision["table"]["players"][(self.seat + SIDES[side]) % 4]
        is_open = any(meld["type"] != "ankan" for meld in player["melds"])
        assert ("riichi" in name["say"]) == player["riichi"]
        assert ("open hand" in name["say"]) == is_open
        return player

    @property
    def gap(self):
        return self.a.figures["value"] - self.b.figures["value"]


def shows(text, figure):
    """Whether a percentage or a sum of points is the figure, rounded."""
    if not text.endswith("%"):
        return abs(int(text.replace(",", "")) - figure) <= 51
    number, step = float(text.strip("<>%")), 0.1 if "." in text else 1
    if text[0] in "<>":
        return (100 * figure < number) == (text[0] == "<")
    return abs(number - 100 * figure) <= step / 2 + 1e-3


def steps(name):
    return name.get("count", 0)


def is_named(name, left):
    if name["say"] in ("passing", "the chi", "the pon"):
        return left.type == {"passing": "none"}.get(name["say"], name["say"][4:])
    if "kan" in name["say"]:
        return "kan" in left.type and kind_of(name["tile"]) == kind_of(left.melds[-1][1][0])
    return name["tile"] == left.tile and name["say"].startswith("riichi") == (left.type == "reach")


def may_have_passed(case, player, kind):
    others = (p for p in case.decision["table"]["players"] if p is not player)
    return any(kind_of(name) == kind for other in others for name in other["river"]) or any(
        kind_of(meld["added"]) == kind
        for other in case.decision["table"]["players"]
        for meld in other["melds"]
        if meld["added"]
    )


def is_safety(case, player, name, label):
    kind, unseen = kind_of(name), case.a.unseen
    river, rank = {kind_of(each) for each in player["river"]}, kind % 9
    ends = [kind + step for step in (-3, 3) if 0 <= rank + step <= 8]
    cut = [end for end in ends if end in river or may_have_passed(case, player, end)]
    walls = [
        min(unseen[(2 * kind + end) // 3], unseen[(kind + 2 * end) // 3])
        for end in ends
        if kind < 27 and end not in river
    ]
    held = sum(
        kind_of(each) == kind
        for each in [*case.a.table["hand"], *filter(None, [case.a.table["drawn"]])]
    )
    return {
        "genbutsu": kind in river or (player["riichi"] and may_have_passed(case, player, kind)),
        "a tile that has just passed": may_have_passed(case, player, kind),
        "a tile with no wait left": unseen[kind] == 0,
        "a last honour": kind >= 27 and unseen[kind] <= 1,
        "a seen honour": kind >= 27 and unseen[kind] + held < 4,
        "a live honour": kind >= 27 and unseen[kind] + held == 4,
        "suji": kind < 27 and cut == ends,
        "half suji": kind < 27 and len(ends) == 2 and bool(cut) and bool(walls),
        "kabe": 0 in walls,
        "one chance": 1 in walls,
        "a tile with no suji": kind < 27 and kind not in river and len(walls) == len(ends),
    }[label["say"]]


def is_safer(case, said):
    case.player(said["threat"])
    risks = case.a.figures["deal_in"], case.b.figures["deal_in"]
    return (
        risks[0] < risks[1]
        and shows(said["risk"], risks[0])
        and shows(said["other_risk"], risks[1])
    )


def is_fold(case, said):
    a, b, threat = case.a, case.b, case.player(said["threat"])
    threatens = threat["riichi"] or threat["melds"] or len(threat["river"]) >= 6
    costs = (a.shanten, -a.ukeire) > (b.shanten, -b.ukeire)
    return a.type == "dahai" and threatens and costs and is_safer(case, said)


def scored(left):
    found = {yaku for ron in filter(None, left.rons) for yaku, _ in ron.yaku}
    return {"yakuhai" if yaku in YAKUHAI else yaku_name(yaku) for yaku in found}


def goes_for(case, said):
    names = [each["say"] for each in said["yaku"]]
    if case.a.shanten == 0:
        return set(names) <= scored(case.a) - scored(case.b)
    distances = [(case.a.lacking(name), case.b.lacking(name)) for name in names]
    return all(ours < theirs and ours <= case.a.shanten + 3 for ours, theirs in distances)


def can_ron(left):
    return any(ron or left.type == "reach" for ron in left.rons)


def keeps(case, said):
    kind = kind_of(said["tile"])
    return case.a.kinds.count(kind) > case.b.kinds.count(kind)


def rivers_with(case, name):
    players = case.decision["table"]["players"]
    return [p for p in players if p is not case.a.me and kind_of(name) in map(kind_of, p["river"])]


def expects(key, sign):
    def holds(case, said):
        ours, theirs = (x.figures.get(key) or x.figures["scenarios"].get(key, 0) for x in case[:2])
        return (
            sign * (ours - theirs) > 0
            and shows(said["ours"], ours)
            and shows(said["theirs"], theirs)
        )

    return holds


def stands(case, said, sign):
    scores = [player["score"] for player in case.decision["table"]["players"]]
    order = sorted(range(4), key=lambda seat: -scores[seat])
    rank, other = (int(said[key]["say"][0]) - 1 for key in ("place", "next"))
    wind, number = case.decision["round"].partition("-")[0].split()
    last = 4 * "ESWN".index(wind[0]) + int(number) > case.a.rules.last_round
    gap = sign * (scores[case.seat] - scores[order[other]])
    return last and (order[rank], other - rank) == (case.seat, sign) and f"{gap:,}" == said["gap"]


def gains_a_place(case, said):
    table = case.decision["table"]
    assert (said.get("honba", 0), said.get("sticks", 0)) == (table["honba"], table["sticks"])
    paid = int(said["points"].replace(",", "")) + 300 * table["honba"]

    def rank(payer=None):
        scores = [p["score"] - paid * (seat == payer) for seat, p in enumerate(table["players"])]
        scores[case.seat] += (paid + 1000 * table["sticks"]) * (payer is not None)
        return sorted(range(4), key=lambda seat: -scores[seat]).index(case.seat)

    return all(rank(payer) < rank() for payer in range(4) if payer != case.seat)


def feeds(case, said):
    risks = [opponent["risk"][said["tile"]] for opponent in case.decision["opponents"]]
    riskier = case.a.figures["deal_in"] > case.b.figures["deal_in"] and said["tile"] == case.a.tile
    return riskier and risks[SIDES[said["side"]["say"]] - 1] == max(risks)


def counts(measure):
    return lambda c, s: measure(c.a) == s["count"] > s["other_count"] == measure(c.b)


def wider(case, said):
    return case.a.shanten == case.b.shanten and counts(lambda left: left.ukeire)(case, said)


def is_yakuman(left):
    return bool(left.rons) and all(ron and ron.yakuman for ron in left.rons)


# By how each template begins.
CLAIMS = {
    "{move} leaves tenpai for the draw": lambda c, s: (
        c.a.shanten == 0 < c.b.shanten and c.a.table["wall"] <= 12
    ),
    "{other} waits only on tiles that are all gone": lambda c, s: c.b.shanten == c.b.ukeire == 0,
    "{move} leaves the hand {ours}": lambda c, s: (
        c.a.shanten == steps(s["ours"]) < steps(s["theirs"]) == c.b.shanten and c.a.ukeire > 0
    ),
    "{move} stays a step further away": lambda c, s: (
        c.a.shanten == c.b.shanten + 1 and counts(lambda left: left.ukeire)(c, s)
    ),
    "{move} leaves {count} tile": wider,
    "{move} leaves a wait on": lambda c, s: (
        c.a.shanten == 0
        and wider(c, s)
        and (s["tiles"], s["other_tiles"]) == (tile_names(c.a.useful), tile_names(c.b.useful))
    ),
    "unseen tiles that bring a wait": lambda c, s: (
        c.a.shanten == c.b.shanten == 1 and counts(lambda x: x.draws_giving(True, s["width"]))(c, s)
    ),
    "unseen tiles that would widen": counts(lambda left: left.draws_giving(False, left.ukeire + 1)),
    "{other} leaves the hand furiten": lambda c, s: (
        (c.b.furiten or c.b.me["riichi"]) and not c.a.furiten
    ),
    "{move} gives the hand a yaku": lambda c, s: can_ron(c.a) and c.b.rons and not can_ron(c.b),
    "{move} keeps the hand closed": lambda c, s: c.a.closed and not c.b.closed,
    "{other} opens the hand with no yaku": lambda c, s: (
        c.a.closed and not c.b.closed and not any(c.b.rons) and c.b.figures["aims"] == []
    ),
    "{move} leaves the hand {count} dora": counts(lambda left: left.dora),
    "{move} goes for {yaku}": goes_for,
    "{move} keeps {tile}, a yakuhai": lambda c, s: (
        keeps(c, s) and kind_of(s["tile"]) in c.a.value_honours
    ),
    "{move} plays for nagashi": lambda c, s: (
        all(name[0] not in "2345678" for name in [*c.a.me["river"], c.a.tile or "E"])
        and not c.a.me["called"]
    ),
    "riichi adds a han": lambda c, s: c.a.type == "reach" != c.b.type and not is_yakuman(c.a),
    "{move} leaves the hand free": lambda c, s: c.b.type == "reach" != c.a.type,
    "the hand is a yakuman without riichi": lambda c, s: c.b.type == "reach" and is_yakuman(c.a),
    "{move} brings another dora indicator": lambda c, s: "kan" in c.a.type,
    "{other} turns another dora indicator": lambda c, s: "kan" in c.b.type,
    "{other} has to let {tile} go": lambda c, s: (
        (c.a.tile, c.b.tile) == (None, s["tile"])
        and c.player(s["threat"]) not in rivers_with(c, s["tile"])
        and shows(s["risk"], c.b.figures["deal_in"])
    ),
    "{move} is safer against": is_safer,
    "{move} folds against": is_fold,
    "Against {threat}": lambda c, s: (
        (s["tile"], s["other_tile"]) == (c.a.tile, c.b.tile)
        and is_safety(c, c.player(s["threat"]), s["tile"], s["safety"])
        and is_safety(c, c.player(s["threat"]), s["other_tile"], s["other_safety"])
    ),
    "{move} keeps {tile} for later, which is genbutsu against {threat}": lambda c, s: (
        keeps(c, s) and c.player(s["threat"]) in rivers_with(c, s["tile"])
    ),
    "{move} keeps {tile} for later, which is genbutsu against {count}": lambda c, s: (
        keeps(c, s) and len(rivers_with(c, s["tile"])) == s["count"]
    ),
    "{move} keeps {tile} for later, an honour": lambda c, s: (
        keeps(c, s) and kind_of(s["tile"]) >= 27 and c.a.unseen[kind_of(s["tile"])] <= 1
    ),
    "The hand is too far away": lambda c, s: (
        c.decision["by_rule"] and not c.decision["hands_searched"]
    ),
    "{move} and {other} are about equal": lambda c, s: (
        abs(c.gap) <= c.decision["search_error"] + 0.002
    ),
    "{move} is close enough": lambda c, s: -4 * c.decision["search_error"] < c.gap < 0,
    "The bot expects to win": expects("win_chance", 1),
    "The bot expects a win of about": expects("win_points", 1),
    "The bot expects to pay": expects("lose", -1),
    "The bot values {move}": lambda c, s: abs(c.gap - float(s["gap"])) < 0.052,
    "You are {place} in the last hand, {gap} ahead": lambda c, s: stands(c, s, 1),
    "You are {place} in the last hand, {gap} behind": lambda c, s: stands(c, s, -1),
    "With the honba": gains_a_place,
    "A ron of {points}": gains_a_place,
    "{tile} feeds {side}": feeds,
    "Take the win": lambda c, s: (
        c.a.type == "hora" and shows(s["points"], c.a.figures["win_points"])
    ),
    "Playing on may be worth as much": lambda c, s: c.a.type == "hora" and c.gap <= 0,
    "Playing on is worth more": lambda c, s: c.b.type == "hora" and c.gap >= 0,
    "A new deal is worth more": lambda c, s: c.a.type == "ryukyoku",
    "This hand is worth more": lambda c, s: c.b.type == "ryukyoku" and c.gap >= 0,
}


class Ends(NamedTuple):
    """Stands for the hand after a move that ends it."""

    type: str
    figures: dict
    rules: object


def is_safer_tile(a, b):
    return a.figures["deal_in"] < b.figures["deal_in"]


# What must differ between the bot's move and one that shows the habit.
HABITS = {
    "slow": lambda bot, own: own.shanten > bot.shanten,
    "narrow": lambda bot, own: own.shanten == bot.shanten or own.ukeire == 0,
    "rigid": lambda bot, own: own.shanten < bot.shanten and own.ukeire < bot.ukeire,
    "furiten": lambda bot, own: own.furiten and not bot.furiten,
    "yaku": lambda bot, own: bot.figures["aims"] or kind_of(own.tile) in own.value_honours,
    "dora": lambda bot, own: own.dora < bot.dora,
    "ending": lambda bot, own: {bot.type, own.type} & {"hora", "ryukyoku"},
    "pushed": lambda bot, own: (
        is_safer_tile(bot, own) and (own.shanten, -own.ukeire) < (bot.shanten, -bot.ukeire)
    ),
    "risky": is_safer_tile,
    "folded": lambda bot, own: (
        is_safer_tile(own, bot) and (own.shanten, -own.ukeire) > (bot.shanten, -bot.ukeire)
    ),
    "spent": lambda bot, own: kind_of(own.tile) in bot.kinds,
    "no riichi": lambda bot, own: bot.type == "reach" != own.type,
    "rash riichi": lambda bot, own: own.type == "reach" != bot.type,
    "riichi wait": lambda bot, own: own.type == bot.type == "reach",
    "no call": lambda bot, own: (bot.type in ("chi", "pon")) and own.type == "none",
    "rash call": lambda bot, own: (own.type in ("chi", "pon")) and bot.type == "none",
    "wrong call": lambda bot, own: bot.melds[-1] != own.melds[-1],
    "no kan": lambda bot, own: "kan" in bot.type and "kan" not in own.type,
    "rash kan": lambda bot, own: "kan" in own.type and "kan" not in bot.type,
}


def check_decision(decision, seat, rules, kinds):
    """Counts the first kind of each comparison, and each habit."""

    def left(place):
        candidate = decision["candidates"][place]
        if (kind := candidate["action"]["type"]) in ("hora", "ryukyoku"):
            return Ends(kind, candidate, rules)
        return Left(decision, seat, rules, candidate)

    best, played = left(0), decision["played"]
    compared = {
        place: c["reasons"] for place, c in enumerate(decision["candidates"]) if "reasons" in c
    }
    for place, reasons in (compared | {decision["compared"]: decision["reasons"]}).items():
        other = left(place)
        kinds[reasons[0]["kind"]] += 1
        for reason in reasons:
            said = reason["said"]["fact"] if reason["against"] else reason["said"]
            case = Case(*((other, best) if reason["against"] else (best, other)), decision, seat)
            (holds,) = (claim for start, claim in CLAIMS.items() if said["say"].startswith(start))
            named = all(
                is_named(said[k], x) for k, x in (("move", case.a), ("other", case.b)) if k in said
            )
            assert named and holds(case, said), (
                say(said),
                decision["table"]["hand"],
                decision.get("number"),
            )
    if played and (habit := played["habit"]):
        kinds[f"habit {habit}"] += 1
        assert HABITS[habit](best, left(played["candidate"])), (habit, decision.get("number"))


def check_review(review):
    rules, kinds = choose_rules(review["rules"], f"length={review['length']}"), Counter()
    for decision in review["decisions"]:
        check_decision(decision, review["seat"], rules, kinds)
    return kinds + Counter(decisions=len(review["decisions"]))


def check_records(paths, profile="default"):
    advisor, kinds = Advisor(profile=profile), Counter()
    for game in read_games(paths, lambda _: None):
        for seat in game.seats:
            kinds += check_review(review_game(Replay(game, seat), advisor))
    return kinds


if __name__ == "__main__":
    print(dict(check_records(sys.argv[1:]).most_common()))
