"""The advice on one position, for a terminal."""

from collections.abc import Sequence

from mjai_bot.game.tiles import TILE_BY_NAME
from mjai_bot.language import N_, Phrase, counted, phrase
from mjai_bot.review.notation import WINDS, compact
from mjai_bot.review.phrases import move_phrase, payoff_phrase, round_phrase
from mjai_bot.review.terminal import Printer
from mjai_bot.review.view import Json
from mjai_bot.words import SIDE_NAMES, percent, shanten_phrase, signed, win_text

_NO_FIGURE = "-"
_NOTABLE_TENPAI = 0.1  # below this chance, an opponent's risks are too small to list
_COLUMNS = ("value", "shanten", "ukeire", "win", "worth", "deal-in")
_METHODS = {
    "forced": N_("only move"),
    **{name: name for name in (N_("inclusive"), N_("scenarios"), N_("folding"), N_("estimated"))},
    **{name: name for name in (N_("nagashi"), N_("settled"), N_("fallback"))},
}


def print_advice(advice: Json, language: str = "en") -> None:
    """The position, the reasons, the ranked moves, each opponent's threat, and the terms used."""
    out = Printer(language)
    out.notices(advice.get("notices", ()))
    _print_position(out, advice)
    (_print_waiting if "waiting" in advice else _print_moves)(out, advice)
    for opponent in advice["opponents"]:
        out.line(_threat(advice, opponent))
    out.line(*(each["said"] for each in advice.get("assumed", ())), payoff_phrase(advice))
    out.terms(*_COLUMNS)


def reasons_of(advice: Json) -> list[Phrase]:
    """The reasons for the bot's move, and the yaku that it aims at."""
    aims = [*map(phrase, advice["candidates"][0]["aims"])]
    folds = any(each["kind"] == "fold" and not each["against"] for each in advice["reasons"])
    aiming = [phrase("The bot aims at {yaku}.", yaku=aims)] if aims and not folds else []
    return [*(reason["said"] for reason in advice["reasons"]), *aiming]


def hand_phrase(table: Json, seat: int) -> Phrase | str:
    hand = _tiles(table["hand"]) + (f" + {table['drawn']}" if table["drawn"] else "")
    hand += "".join(f" [{_tiles(meld['tiles'])}]" for meld in table["players"][seat]["melds"])
    if not (offered := table["offered"]):
        return hand
    side = phrase(SIDE_NAMES[(offered["seat"] - seat) % 4])
    return phrase("{hand}, offered {tile} from {side}", hand=hand, tile=offered["tile"], side=side)


def loss_text(loss: float) -> str:
    return "<0.01" if loss < 0.01 else f"{loss:.{2 if loss < 0.1 else 1}f}"


def _print_position(out: Printer, advice: Json) -> None:
    table, seat = advice["table"], advice["seat"]
    facts = phrase(
        "{round}, turn {turn}, seat wind {wind}, {score} points, dora {dora}, {wall} tiles left",
        round=round_phrase(advice["round"]),
        turn=advice["turn"],
        wind=_wind(table["players"][seat]),
        score=table["players"][seat]["score"],
        dora=" ".join(table["dora"]) or phrase("none"),
        wall=table["wall"],
    )
    out.heading(facts, "")
    hand = hand_phrase(table, seat)
    out.console.print(out.text([hand, phrase("furiten")] if table["furiten"] else hand))


def _wind(player: Json) -> Phrase:
    return phrase(WINDS["ESWN".index(player["wind"])])


def _print_moves(out: Printer, advice: Json) -> None:
    played, roomy = advice["played"], out.console.width >= 120
    out.console.print("", out.sentences(*reasons_of(advice)), "", sep="\n")
    more = ("aims at", N_("method")) * roomy
    table = out.table(N_("move"), *_COLUMNS, *more, numbers=(1, 2, 4, 5, 6))
    for place, candidate in enumerate(advice["candidates"]):
        name, made = move_phrase(candidate), played and played["candidate"] == place
        rows = [(name, candidate, made)]
        if silent := candidate.get("damaten"):
            later = [*name, phrase("riichi later")]
            rows = [(later, candidate, made), ([phrase("damaten"), *name], silent, False)]
        for label, row, marked in rows:
            cells = [*_figures(row), *([*map(phrase, row["aims"])], _method(out, row)) * roomy]
            style = "bold green" if row is advice["candidates"][0] else None
            table.add_row(out.text(label) + " *" * bool(marked), *map(out.text, cells), style=style)
    out.console.print(table, "")
    if played:
        verdict = _judgement(played, advice["search_error"])
        out.line(phrase("* played: {move} ({verdict})", move=move_phrase(played), verdict=verdict))


def _print_waiting(out: Printer, advice: Json) -> None:
    hand = advice["waiting"]
    said = [
        counted(
            "{shanten}, with {count} tile of ukeire: {tiles}.",
            "{shanten}, with {count} tiles of ukeire: {tiles}.",
            hand["useful_count"],
            shanten=shanten_phrase(hand["shanten"]),
            tiles=_tiles(hand["useful"]),
        )
    ]
    if hand["aims"]:
        said.append(phrase("It aims at {yaku}.", yaku=[*map(phrase, hand["aims"])]))
    said += (
        phrase(
            "Without riichi, a ron on {tile} wins {points}.",
            tile=each["tile"],
            points=f"{each['ron']:,}",
        )
        if each["ron"]
        else phrase("Without riichi, a ron on {tile} has no yaku.", tile=each["tile"])
        for each in hand["waits"]
    )
    out.console.print("", out.sentences(*said), "", sep="\n")
    titles = N_("draw"), N_("unseen"), N_("best move"), *_COLUMNS
    table = out.table(*titles, numbers=(1, 3, 4, 6, 7, 8))
    for draw in hand["draws"]:
        cells = draw["tile"], draw["left"], move_phrase(draw["best"]), *_figures(draw["best"])
        table.add_row(*map(out.text, cells))
    if table.rows:
        out.console.print(table)


def _tiles(names: Sequence[str]) -> str:
    return compact(TILE_BY_NAME[name] for name in names)


def _risk(probability: float) -> Phrase | str:
    return percent(probability, 1) if probability else phrase("safe")


def _figures(candidate: Json) -> list[Phrase | str]:
    value, shanten, win, points, risk = (
        candidate[key] for key in ("value", "shanten", "win_chance", "win_points", "deal_in")
    )
    lets_go = candidate["follow"] or candidate["action"]["type"] in ("dahai", "kakan")
    useful = f"{candidate['useful_count']:2}: {_tiles(candidate['useful'])}"
    return [
        _NO_FIGURE if value is None else signed(value, 2),
        _NO_FIGURE if shanten is None or shanten < 0 else str(shanten),
        useful if candidate["useful"] else _NO_FIGURE,
        _NO_FIGURE if win is None else phrase(win_text(candidate["method"], win)),
        _NO_FIGURE if points is None else str(points),
        _risk(risk) if lets_go and risk is not None else _NO_FIGURE,
    ]


def _method(out: Printer, candidate: Json) -> str:
    method = out.text(phrase(_METHODS[candidate["method"]]))
    correction = round(candidate["correction"] or 0, 1)
    return f"{method} {correction:+}" if correction else method


def _judgement(played: Json, error: float) -> Phrase:
    if played["agrees"]:
        return phrase("the bot agrees")
    if played["loss"] is None:
        return phrase("not priced")
    if played["loss"] <= error:
        return phrase("loses {loss}, within search error", loss=loss_text(played["loss"]))
    return phrase("loses {loss}", loss=loss_text(played["loss"]))


def _threat(advice: Json, opponent: Json) -> Phrase:
    player = advice["table"]["players"][opponent["seat"]]
    tenpai = phrase("tenpai {chance}", chance=percent(opponent["tenpai"]))
    places = {
        "side": phrase(SIDE_NAMES[(opponent["seat"] - advice["seat"]) % 4]),
        "wind": _wind(player),
        "state": phrase("riichi") if player["riichi"] else tenpai,
    }
    if opponent["tenpai"] < _NOTABLE_TENPAI:
        return phrase("{side} ({wind}): {state}", **places)
    risks = [
        phrase(
            "{tile} {risk} ({why})", tile=tile, risk=_risk(risk), why=phrase(opponent["why"][tile])
        )
        for tile, risk in sorted(opponent["risk"].items(), key=lambda item: item[1])
    ]
    return phrase("{side} ({wind}): {state}; deal-in: {risks}", risks=risks, **places)
