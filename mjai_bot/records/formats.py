"""Tells the formats apart by their content, and splits a text into its games."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import TypeAlias

from mjai_bot.records.game import Message, Parsed, RecordError
from mjai_bot.records.joining import follows_on, is_later, join_hands
from mjai_bot.records.links import SOUL_STEPS
from mjai_bot.records.majiang import is_majiang, majiang_events
from mjai_bot.records.mjai import MAX_EVENTS, MJAI_OPENINGS, LoggedGame, read_report, split_games
from mjai_bot.records.packing import Allowance, Pieces
from mjai_bot.records.soul import is_soul, read_soul
from mjai_bot.records.text import Damage, decode, json_objects, whole_text

GameReader: TypeAlias = Callable[[], Parsed]  # or it raises RecordError
_Value: TypeAlias = Message | Damage

_SIGNS_OF_A_RECORD = ('"start_kyoku"', '"log"', "NewRound", "<mjloggm", "#json=")
_TELLING_OBJECTS = 100  # a format shows within so many


def game_readers(pieces: Pieces, allowance: Allowance) -> Iterator[GameReader]:
    """A function for each game, so that a broken game does not lose the others."""
    texts = decode(pieces)
    blank_lines = 0
    for text in texts:
        if text.strip():
            break
        blank_lines += text.count("\n")
    else:
        raise RecordError("the file is empty")
    opening, texts = text.lstrip()[:4], chain(["\n" * blank_lines + text], texts)
    if opening.startswith(("[", "{")):
        yield from _json_readers(_counting_damage(json_objects(texts), allowance))
    elif opening.startswith(("<", "http")):
        from mjai_bot.records import tenhou  # jansou is optional, and slow to import

        if opening.startswith("<"):
            yield partial(tenhou.read_xml, whole_text(texts))
        else:
            logs = join_hands(tenhou.link_logs(whole_text(texts)), is_later)
            yield from (partial(tenhou.read_json, log) for log in logs)
    elif any(sign in text for sign in _SIGNS_OF_A_RECORD):
        first = text.lstrip().partition("\n")[0].strip()[:30]
        raise RecordError(f"not a game record: it begins with {first!r}; remove the other text")
    elif "paipu=" in text:  # the game shares a link after a few words
        raise RecordError(SOUL_STEPS)
    else:
        raise RecordError("not a game record: neither JSON nor XML")


def failing(error: RecordError) -> GameReader:
    def read() -> Parsed:
        raise error

    return read


def _counting_damage(values: Iterable[_Value], allowance: Allowance) -> Iterator[_Value]:
    for value in values:
        if type(value) is Damage:
            allowance.spend(parts=1)
        yield value


def _json_readers(values: Iterator[_Value]) -> Iterator[GameReader]:
    seen: list[_Value] = []
    for value in islice(values, _TELLING_OBJECTS):
        seen.append(value)
        if isinstance(value, Damage):
            continue
        if value.get("type") in MJAI_OPENINGS:
            break
        if _is_document(value):
            return (
                partial(_document, each) for each in join_hands(chain(seen, values), follows_on)
            )
        if is_soul(value):
            return iter([partial(_soul_steps, chain(seen, values))])
    return (partial(_logged, game) for game in split_games(chain(seen, values)))


def _is_document(value: Message) -> bool:
    """Whether an object is a whole game. An mjai reply may have a `log` too, which is text."""
    if any(isinstance(value.get(key), list) for key in ("log", "mjai_log", "mjslog")):
        return True
    return is_soul(value if "head" in value else value.get("rounds"))


def _logged(game: LoggedGame) -> Parsed:
    return Parsed(game.checked_events(), game.damage)


def _soul_steps(values: Iterable[_Value]) -> Parsed:
    """One game of Mahjong Soul, whose steps have no object around them."""
    steps: list[Message] = []
    for value in values:
        if isinstance(value, Damage):
            if not is_soul(steps):
                raise RecordError(value.cause)
            damage = f"{value.cause}; the rest of the game is left out"
            return read_soul(steps)._replace(damage=[damage])
        steps.append(value)
        if len(steps) > MAX_EVENTS:
            raise RecordError(f"more than the limit of {MAX_EVENTS:,} events in a game")
    return read_soul(steps)


def _document(document: _Value) -> Parsed:
    if isinstance(document, Damage):
        raise RecordError(document.cause)
    if isinstance(document.get("mjai_log"), list):
        return read_report(document)
    if is_majiang(document):
        return Parsed(majiang_events(document))
    if "log" not in document and is_soul(document):
        return read_soul(document)

    from mjai_bot.records import tenhou

    return tenhou.read_json(document)
