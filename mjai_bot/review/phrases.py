"""The moves, rounds and payoffs of a review's JSON as phrases, which any language can say."""

from typing import Any

from mjai_bot.language import N_, Phrase, phrase

_MOVES = {
    "none": N_("pass"),
    "dahai": N_("discard {tile}"),
    "reach": N_("riichi"),
    "chi": N_("chi {tile} with {tiles}"),
    "pon": N_("pon {tile} with {tiles}"),
    "daiminkan": N_("open kan {tile}"),
    "kakan": N_("added kan {tile}"),
    "ankan": N_("closed kan {tile}"),
    "hora": N_("win {tile}"),
    "ryukyoku": N_("nine terminals"),
}


def move_phrase(move: dict[str, Any]) -> list[Phrase]:
    """Of a candidate, or of a move that was played."""
    parts = []
    for action in filter(None, (move["action"], move["follow"])):
        tiles = action.get("consumed", [""])
        places = {"tile": action.get("pai", tiles[0]), "tiles": " ".join(tiles)}
        parts.append(phrase(_MOVES[action["type"]], **places))
    return parts


def round_phrase(name: str) -> Phrase:
    """Of a name such as "South 2-1"."""
    wind, _, numbers = name.partition(" ")
    number, _, honba = numbers.partition("-")
    if honba:
        return phrase("{wind} {number}-{honba}", wind=phrase(wind), number=number, honba=honba)
    return phrase("{wind} {number}", wind=phrase(wind), number=number)


def payoff_phrase(document: dict[str, Any]) -> Phrase:
    ranks = ", ".join(f"{points:g}" for points in document["rank_points"])
    if document["per_thousand"]:
        return phrase(
            "Values are rank points: {ranks} by place, plus {each} for each 1,000 points gained.",
            ranks=ranks,
            each=f"{document['per_thousand']:g}",
        )
    return phrase("Values are rank points: {ranks} by place.", ranks=ranks)
