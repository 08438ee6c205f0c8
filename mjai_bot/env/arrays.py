"""The names of the rows and the actions that ext/agent/arrays.pxd lays out."""

from mjai_bot.game.tiles import KINDS, NAMES

_OWN_ROWS = "hand red drawn offered unseen unseen_red dora yakuhai shanten ukeire useful table"
_SIDE_ROWS = ("discarded", "melded", "safe", "river", "marks", "state")
_SIDES = ("own", "right", "across", "left")

ROWS = {
    name: index
    for index, name in enumerate(
        [*_OWN_ROWS.split(), *(f"{side}_{row}" for side in _SIDES for row in _SIDE_ROWS)]
    )
}
ACTIONS = (
    *(f"discard {name}" for name in NAMES[: KINDS + 3]),
    "riichi",
    *(f"chi {place}{red}" for place in ("low", "middle", "high") for red in ("", " with red")),
    *("pon", "pon with red", "open kan"),
    *(f"kan {name}" for name in NAMES[:KINDS]),
    *("win", "nine terminals", "pass"),
)
