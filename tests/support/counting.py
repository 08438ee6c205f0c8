"""What a move leaves, worked out slowly from the tiles on a review's table and nothing else."""

from collections import Counter
from functools import cached_property

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from mjai_bot.ext.game.shanten import shanten
from mjai_bot.game.melds import Meld, MeldType
from mjai_bot.game.scoring import score_hand
from mjai_bot.game.tiles import KIND_OF, NAMES, ORPHANS, TILE_BY_NAME, count_kinds

RUNS = [(low, low + 1, low + 2) for low in range(27) if low % 9 < 7]
SETS, PAIRS = RUNS + [(kind,) * 3 for kind in range(34)], [(kind,) * 2 for kind in range(34)]


def kind_of(name):
    return KIND_OF[TILE_BY_NAME[name]]


def unseen_at(table):
    shown = [*table["hand"], *filter(None, [table["drawn"]]), *table["dora_markers"]]
    for player in table["players"]:
        shown += [t for place, t in enumerate(player["river"]) if place not in player["called"]]
        shown += [tile for meld in player["melds"] for tile in meld["tiles"]]
    seen = Counter(map(kind_of, shown))
    return [4 - seen[kind] for kind in range(34)]


def _ukeire(kinds, unseen):
    now = shanten(count_kinds(kinds))
    useful = [
        k for k in range(34) if kinds.count(k) < 4 and shanten(count_kinds([*kinds, k])) < now
    ]
    return useful, sum(unseen[kind] for kind in useful)


class Left:
    """The hand after one of a decision's candidates."""

    def __init__(self, decision, seat, rules, candidate):
        self.table, self.rules, self.figures = decision["table"], rules, candidate
        self.me, action = self.table["players"][seat], candidate["action"]
        self.type, self.unseen = action["type"], unseen_at(self.table)
        self.names = [*self.table["hand"], *filter(None, [self.table["drawn"]])]
        self.melds = [(meld["type"], meld["tiles"]) for meld in self.me["melds"]]
        self.tile = (candidate["follow"] or action).get("pai")
        if self.type == "kakan":
            self.melds = [m for m in self.melds if Counter(m[1]) != Counter(action["consumed"])]
        elif "consumed" in action:
            self.tile = self.tile if candidate["follow"] else None
            for name in action["consumed"]:
                self.names.remove(name)
        if "consumed" in action:
            self.melds.append(
                (self.type, [*action["consumed"], *filter(None, [action.get("pai")])])
            )
        if self.tile:
            self.names.remove(self.tile)
        self.kinds = list(map(kind_of, self.names))
        self.shanten = shanten(count_kinds(self.kinds))
        self.useful, self.ukeire = _ukeire(self.kinds, self.unseen)
        self.closed = all(kind == "ankan" for kind, _ in self.melds)
        self.winds = 27 + "ESWN".index(decision["round"][0]), kind_of(self.me["wind"])
        self.value_honours = {31, 32, 33, *self.winds}

    @property
    def dora(self):
        names = self.names + [name for _, tiles in self.melds for name in tiles]
        return sum(self.table["dora"].count(name[:2]) + name.endswith("r") for name in names)

    @property
    def furiten(self):
        river = {kind_of(name) for name in filter(None, [*self.me["river"], self.tile])}
        return self.shanten == 0 and bool(river & set(self.useful))

    @cached_property
    def rons(self):
        """Without riichi, on each wait that is left; None if it has no yaku."""
        melds = [
            Meld(MeldType(k), tuple(TILE_BY_NAME[t] for t in tiles)) for k, tiles in self.melds
        ]
        winds = {"round_wind": self.winds[0], "seat_wind": self.winds[1], "rules": self.rules}
        live = [kind for kind in self.useful if self.unseen[kind] and self.shanten == 0]
        return [score_hand([*self.kinds, k], melds, k, tsumo=False, **winds) for k in live]

    def draws_giving(self, useful, least):
        """The unseen tiles, useful or not, after which a discard leaves so much ukeire."""
        found = 0
        for kind in (k for k in range(34) if (k in self.useful) == useful and self.unseen[k]):
            unseen = [count - (each == kind) for each, count in enumerate(self.unseen)]
            hands = ([*self.kinds[:i], *self.kinds[i + 1 :], kind] for i in range(len(self.kinds)))
            kept = {
                tuple(sorted(h)) for h in hands if shanten(count_kinds(h)) == self.shanten - useful
            }
            found += self.unseen[kind] * any(_ukeire(list(h), unseen)[1] >= least for h in kept)
        return found

    def lacking(self, yaku):
        """The fewest draws to a complete hand with the yaku, by integer programming."""
        counts = Counter(self.kinds)
        if yaku in ("chiitoitsu", "kokushi") and self.melds:
            return 99
        if yaku == "chiitoitsu":
            return 14 - sum(sorted((min(n, 2) for n in counts.values()), reverse=True)[:7])
        if yaku == "kokushi":
            return 14 - len(set(ORPHANS) & set(counts)) - any(counts[k] > 1 for k in ORPHANS)
        return min((self._lacking(*form) for form in self._forms(yaku)), default=99)

    def _forms(self, yaku):
        """Each is which groups may be in the hand, and which must."""
        anything, honours = (lambda group: True), self.value_honours
        return {
            "tanyao": [(lambda g: not set(g) & set(ORPHANS), [])],
            "chanta": [(lambda g: bool(set(g) & set(ORPHANS)), [])],
            "toitoi": [(lambda g: g[0] == g[1], [])],
            "suuankou": [(lambda g: g[0] == g[1], [])] * self.closed,
            "tsuuiisou": [(lambda g: g[0] >= 27, [])],
            "pinfu": [(lambda g: g in RUNS or (len(g) == 2 and g[0] not in honours), [])]
            * (not self.melds),
            "honitsu": [(lambda g, s=s: g[0] // 9 in (s, 3), []) for s in range(3)],
            "chinitsu": [(lambda g, s=s: g[0] // 9 == s, []) for s in range(3)],
            "yakuhai": [(anything, [(kind,) * 3]) for kind in honours],
            "daisangen": [(anything, [(kind,) * 3 for kind in (31, 32, 33)])],
            "shousuushii": [
                (anything, [(k,) * (2 if k == pair else 3) for k in range(27, 31)])
                for pair in range(27, 31)
            ],
            "sanshoku": [(anything, RUNS[low::7]) for low in range(7)],
            "ittsu": [(anything, RUNS[7 * suit : 7 * suit + 7 : 3]) for suit in range(3)],
            "iipeikou": [(anything, [run, run]) for run in RUNS] * self.closed,
        }[yaku]

    def _lacking(self, allowed, needed):
        melds = [tuple(sorted(map(kind_of, tiles)))[:3] for _, tiles in self.melds]
        needed = Counter(needed) - Counter(melds)
        wanted = Counter(kind for group in needed.elements() for kind in group)
        missing = wanted - Counter(self.kinds)
        if not all(map(allowed, melds)) or not all(self.unseen[kind] for kind in missing):
            return 99
        if missing.total() > self.shanten + 3:  # further than any aim
            return missing.total()
        groups = [group for group in SETS + PAIRS if allowed(group)]
        holds = np.array([[group.count(kind) for group in groups] for kind in range(34)])
        sizes = [[len(group) == size for group in groups] + [0] * 34 for size in (3, 2)]
        used = LinearConstraint(np.hstack((-holds, np.eye(34))), ub=0)
        counted = LinearConstraint(sizes, *[[4 - len(melds), 1]] * 2)
        least = [needed[group] for group in groups] + [0] * 34
        bounds = Bounds(least, [4] * len(groups) + list(count_kinds(self.kinds)))
        found = milp(
            [0] * len(groups) + [-1] * 34, constraints=[used, counted], integrality=1, bounds=bounds
        )
        return len(self.kinds) + 1 + round(found.fun) if found.success else 99


def tile_names(kinds):
    return " ".join(NAMES[kind] for kind in kinds)
