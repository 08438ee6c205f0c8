"""`mjai-bot analyze`: the ranked moves in a typed position, or in one from a record."""

import argparse
import os
import re
import unicodedata
from pathlib import Path

from mjai_bot.cli.options import add_bot_options, number
from mjai_bot.cli.review import (
    add_language_option,
    add_record_options,
    advisor_options,
    chosen_language,
    print_json,
    replay_of,
)
from mjai_bot.game.rules import choose_rules
from mjai_bot.game.state import WALL
from mjai_bot.review.advice import FORMAT_VERSION, Advisor
from mjai_bot.review.analysis import analyze_position
from mjai_bot.review.lookup import choice_at, find_game, numbered_choice
from mjai_bot.review.notation import (
    marker_of,
    parse_river,
    parse_round,
    parse_side,
    parse_tiles,
    parse_wind,
)
from mjai_bot.review.position import LAST_TURN, TypedPosition, meld_of
from mjai_bot.review.view import Json, Onlooker

_TYPED_ONLY = (
    *("dora", "markers", "wind", "sticks", "wall", "scores", "no_red"),
    *("meld", "closed_kan", "river", "riichi", "offer"),
)
_RECORD_ONLY = ("seat", "player", "game", "decision")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "WHO is me (the default), right, across, left, or a seat wind."
    parser.add_argument(
        "hand",
        nargs="+",
        metavar="HAND|RECORD",
        help="tiles such as 234578m1689p357s1z, the drawn one last if any; or a game record",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add = parser.add_argument_group("the moment, of a typed hand or in a record").add_argument
    add("--round", metavar="E1", help="the round wind and the hand's number (default: E1)")
    add("--honba", type=number(int, 0, 99), metavar="N")
    add(
        "--turn",
        type=number(int, 1, LAST_TURN),
        metavar="N",
        help="default: from the rivers, else 1",
    )
    add(
        "--decision",
        type=number(int, 1),
        metavar="N",
        help="as `review` numbers them (default: last)",
    )
    add = parser.add_argument_group("the table, for a typed hand").add_argument
    add("--dora", metavar="TILES", help="the dora themselves")
    add("--markers", metavar="TILES", help="or the dora markers")
    add("--wind", metavar="E", help="your seat wind (default: E, the dealer)")
    add("--scores", metavar="A,B,C,D", help="yours, right, across and left, as they stand now")
    add("--sticks", type=number(int, 0, 99), metavar="N", help="riichi sticks from earlier hands")
    add(
        "--wall",
        type=number(int, 0, WALL - 1),
        metavar="N",
        help="draws left (default: by the turn)",
    )
    add("--no-red", action="store_const", const=True, help="a game without red fives")
    add("--meld", action="append", metavar="[WHO:]TILES", help="a chi, pon or open kan")
    add("--closed-kan", action="append", metavar="[WHO:]TILES")
    add(
        "--river",
        action="append",
        metavar="[WHO:]TILES",
        help="discards, oldest first; t after one marks tsumogiri, and x a called tile",
    )
    add("--riichi", action="append", metavar="WHO[:N]", help="declared on river tile N (the last)")
    add("--offer", metavar="WHO:TILE", help="a discard to call, win on or pass")
    add_language_option(parser)
    add_record_options(parser)
    add_bot_options(parser)


def run(args: argparse.Namespace) -> int:
    text = " ".join(args.hand)
    advice = _recorded(Path(text), args) if _names_a_file(text) else _typed(text, args)
    if args.json:
        print_json(advice)
    else:
        from mjai_bot.review.text import print_advice

        print_advice(advice, chosen_language(args))
    return 0


def _names_a_file(text: str) -> bool:
    # os.path.exists, unlike Path.exists, takes a text that is too long to be a name.
    return os.path.exists(text) or re.search(r"/|\.[a-z]", text) is not None  # noqa: PTH110


def _refuse(args: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        if getattr(args, name) is not None:
            raise ValueError(f"--{name.replace('_', '-')} {reason}")


def _recorded(path: Path, args: argparse.Namespace) -> Json:
    _refuse(args, _TYPED_ONLY, "describes a typed hand, not a record")
    replay = replay_of(find_game(path, args.game), args)
    if args.decision is not None or args.round is None:
        _refuse(args, ("round", "turn", "honba"), "needs --round, and no --decision")
        choice = numbered_choice(replay, args.decision)
    else:
        choice = choice_at(replay, parse_round(args.round), args.honba, args.turn or 1)
    onlooker = Onlooker()
    for event in filter(None, replay.events[: choice.event + 1]):
        onlooker.apply(event)
    advisor = Advisor(**advisor_options(args))
    advice = advisor.advise(choice.info, choice.actions, choice.played, onlooker.added)
    head = {"version": FORMAT_VERSION, "seat": replay.seat, **advisor.judged_by(replay.rules)}
    return {**head, **advice, "notices": replay.notices}


def _typed(text: str, args: argparse.Namespace) -> Json:
    _refuse(args, _RECORD_ONLY, "goes with a record; a typed hand takes --wind and --turn")
    length = args.length and f"length={args.length}"
    rules = choose_rules(args.rules, length, "red_fives=no" if args.no_red else None)
    return analyze_position(_position(text, args), rules, Advisor(**advisor_options(args)))


def _position(text: str, args: argparse.Namespace) -> TypedPosition:
    wind = parse_wind(args.wind or "E")
    position = TypedPosition(
        hand=parse_tiles(text),
        markers=[*parse_tiles(args.markers or ""), *map(marker_of, parse_tiles(args.dora or ""))],
        round=parse_round(args.round or "E1"),
        wind=wind,
        honba=args.honba or 0,
        sticks=args.sticks or 0,
        turn=args.turn,
        wall=args.wall,
        scores=None if args.scores is None else _scores(args.scores),
    )
    for closed, entries in ((False, args.meld), (True, args.closed_kan)):
        for side, tiles in (_owned(entry, wind) for entry in entries or ()):
            position.melds.append((side, meld_of(tiles, closed=closed)))
    for who, _, river in (_plain(entry).rpartition(":") for entry in args.river or ()):
        position.rivers.setdefault(parse_side(who or "me", wind), []).extend(parse_river(river))
    for entry in args.riichi or ():
        who, _, place = _plain(entry).partition(":")
        if place and not place.strip().isdecimal():
            raise ValueError(f"--riichi {entry}: after the colon comes a place in the river")
        position.riichi[parse_side(who, wind)] = int(place) if place else None
    if args.offer is not None:
        side, tiles = _owned(args.offer.removesuffix("t"), wind)
        if len(tiles) != 1:
            raise ValueError(f"--offer takes one tile, not {len(tiles)}")
        position.offer, position.offer_drawn = (side, tiles[0]), args.offer.endswith("t")
    return position


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("=", ":").replace("\u2212", "-")


def _owned(entry: str, wind: int) -> tuple[int, list[int]]:
    who, _, tiles = _plain(entry).rpartition(":")
    return parse_side(who or "me", wind), parse_tiles(tiles)


def _scores(text: str) -> list[int]:
    parts = re.split(r"[\s,/;、]+", _plain(text).strip())
    if len(parts) == 3:
        raise ValueError(f"--scores {text}: three scores are a three-player game; give four")
    if len(parts) != 4 or not all(re.fullmatch(r"-?[0-9]{1,4}00|0", part) for part in parts):
        raise ValueError(f"--scores {text}: give four scores such as 25000,31200,19800,24000")
    return [int(part) for part in parts]
