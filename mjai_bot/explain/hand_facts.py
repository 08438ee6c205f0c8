"""What the hand that one move leaves has over another's. Each fact can be counted from the tiles.

A fact may follow "On the other hand", so it is written without a capital.
"""

from collections.abc import Iterator

from mjai_bot.explain.options import Fact, Option
from mjai_bot.explain.prospects import GOOD_WAIT, good_ukeire, improvements, nearer_yaku
from mjai_bot.explain.yaku_distance import YAKUMAN
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import NAMES
from mjai_bot.language import Phrase, counted, phrase
from mjai_bot.policy.decision import Method
from mjai_bot.words import percent, shanten_phrase, tile_list

SPEED = ("shanten", "ukeire", "wait", "wider", "next", "growth", "dead")
WORTH = ("dora", "yaku", "closed", "riichi", "yakuhai")
_LAST_DRAWS = 12  # in the wall, from which being tenpai at a draw is worth a word
_SLIGHT = 150  # a weight below which the finer counts are made too


def hand_facts(info: InformationSet, one: Option, other: Option) -> list[Fact]:
    """The weightiest first. One that the bot's forecast does not bear out counts half."""
    names = {"move": one.name, "other": other.name}
    found = [
        *_shape(info, one, other, names),
        *_barriers(info, one, other, names),
        *_worth(info, one, other, names),
        *_declarations(one, other, names),
    ]
    if all(fact.weight < _SLIGHT for fact in found):
        found += _finer_shape(info, one, other, names)
    doubted = SPEED * (one.ends.win < other.ends.win)
    doubted += WORTH * ((one.candidate.win_points or 0) < (other.candidate.win_points or 0))
    weighed = (f._replace(weight=f.weight / 2) if f.kind in doubted else f for f in found)
    return sorted(weighed, key=lambda fact: -fact.weight)


def _shape(info: InformationSet, one: Option, other: Option, names: Phrase) -> Iterator[Fact]:
    ours, theirs = one.prospect, other.prospect
    steps = {"ours": shanten_phrase(ours.shanten), "theirs": shanten_phrase(theirs.shanten)}
    if ours.shanten == 0 < theirs.shanten and info.wall <= _LAST_DRAWS:
        said = phrase(
            "{move} leaves tenpai for the draw that is near, and {other} does not.", **names
        )
        yield Fact(800, "shanten", said)
    elif ours.ukeire == 0:
        return
    elif theirs.shanten == theirs.ukeire == 0:
        said = phrase("{other} waits only on tiles that are all gone.", other=other.name)
        yield Fact(1000, "dead", said)
    elif ours.shanten < theirs.shanten:
        said = phrase(
            "{move} leaves the hand {ours}, and {other} leaves it {theirs}.", **names | steps
        )
        yield Fact(700, "shanten", said)
    elif ours.shanten > theirs.shanten and ours.ukeire >= 3 * theirs.ukeire:
        said = phrase(
            "{move} stays a step further away, but has {count} tiles of ukeire where {other} has "
            "{other_count}.",
            **names | {"count": ours.ukeire, "other_count": theirs.ukeire},
        )
        if ours.shanten == theirs.shanten + 1:
            yield Fact(250, "wider", said)
    elif ours.shanten == theirs.shanten and ours.ukeire > theirs.ukeire:
        yield _wider_fact(one, other, names)


def _wider_fact(one: Option, other: Option, names: Phrase) -> Fact:
    ours, theirs = one.prospect, other.prospect
    weight, places = (
        1500 * (1 - theirs.ukeire / ours.ukeire),
        names | {"other_count": theirs.ukeire},
    )
    if ours.shanten:
        said = counted(
            "{move} leaves {count} tile of ukeire, against {other_count} after {other}.",
            "{move} leaves {count} tiles of ukeire, against {other_count} after {other}.",
            ours.ukeire,
            **places,
        )
        return Fact(weight, "ukeire", said)
    said = phrase(
        "{move} leaves a wait on {tiles} with {count} left, and {other} one on {other_tiles} with "
        "{other_count}.",
        tiles=tile_list(ours.useful),
        other_tiles=tile_list(theirs.useful),
        count=ours.ukeire,
        **places,
    )
    return Fact(weight, "wait", said)


def _finer_shape(info: InformationSet, one: Option, other: Option, names: Phrase) -> Iterator[Fact]:
    ours, theirs = one.prospect, other.prospect
    if ours.shanten != theirs.shanten or ours.counts == theirs.counts:
        return
    if ours.shanten == 1:
        count, other_count = good_ukeire(info, ours), good_ukeire(info, theirs)
        if count > other_count:
            said = phrase(
                "unseen tiles that bring a wait of {width} or more: {count} after {move}, and "
                "{other_count} after {other}.",
                **names | {"width": GOOD_WAIT, "count": count, "other_count": other_count},
            )
            yield Fact(600 * (1 - other_count / count), "next", said)
            return
    count, other_count = improvements(info, ours), improvements(info, theirs)
    if count > other_count:
        said = phrase(
            "unseen tiles that would widen the hand: {count} after {move}, and {other_count} after "
            "{other}.",
            **names | {"count": count, "other_count": other_count},
        )
        yield Fact(300 * (1 - other_count / count), "growth", said)


def _can_ron(option: Option) -> bool:
    waits = option.prospect.waits
    return any(wait.left and (wait.ron or option.declares) for wait in waits)


def _barriers(info: InformationSet, one: Option, other: Option, names: Phrase) -> Iterator[Fact]:
    """What stops the other hand from winning by ron."""
    ours, theirs = one.prospect, other.prospect
    if theirs.furiten and not ours.furiten:
        yield Fact(900, "furiten", phrase("{other} leaves the hand furiten.", other=other.name))
    if info.me.riichi:
        return
    if theirs.ukeire and theirs.waits and not _can_ron(other) and _can_ron(one):
        said = phrase("{move} gives the hand a yaku for a ron, and {other} does not.", **names)
        yield Fact(900, "has yaku", said)
    if ours.closed and not theirs.closed:
        said = phrase("{move} keeps the hand closed for riichi, which {other} gives up.", **names)
        has_aim = theirs.aims or other.candidate.method is Method.NAGASHI
        if not has_aim:
            said = phrase("{other} opens the hand with no yaku in reach.", other=other.name)
        yield Fact(500 if has_aim else 900, "closed" if has_aim else "has yaku", said)


def _worth(info: InformationSet, one: Option, other: Option, names: Phrase) -> Iterator[Fact]:
    ours, theirs = one.prospect, other.prospect
    if ours.dora > theirs.dora:
        said = phrase(
            "{move} leaves the hand {count} dora, and {other} leaves it {other_count}.",
            **names | {"count": ours.dora, "other_count": theirs.dora},
        )
        yield Fact(500 * (ours.dora - theirs.dora), "dora", said)
    if kept := nearer_yaku(info, ours, theirs):
        yaku = [phrase(name) for name in kept]
        said = phrase(
            "{move} goes for {yaku}, which {other} leaves further off.", yaku=yaku, **names
        )
        yield Fact(sum(1500 if name in YAKUMAN else 400 for name in kept), "yaku", said)
    for kind in () if kept else set(info.value_honours):
        held = ours.counts[kind]
        if other.tile == kind and held > theirs.counts[kind] and held + info.unseen[kind] >= 3:
            said = phrase("{move} keeps {tile}, a yakuhai.", move=one.name, tile=NAMES[kind])
            yield Fact(100 * held, "yakuhai", said)
    if one.candidate.method is Method.NAGASHI and other.candidate.method is not Method.NAGASHI:
        said = phrase(
            "{move} plays for nagashi mangan, and gets it {chance} of the time.",
            move=one.name,
            chance=percent(one.ends.win),
        )
        yield Fact(2000, "nagashi", said)


def _declarations(one: Option, other: Option, names: Phrase) -> Iterator[Fact]:
    live = [wait.ron for wait in one.prospect.waits if wait.left]
    yakuman = bool(live) and all(ron and ron.yakuman for ron in live)
    if one.declares and not other.declares and live and not yakuman:
        yield Fact(600, "riichi", phrase("riichi adds a han, and may add ippatsu and ura dora."))
    if other.declares and not one.declares:
        said = phrase(
            "{move} leaves the hand free to change or to fold, and riichi does not.", move=one.name
        )
        if yakuman:
            said = phrase("the hand is a yakuman without riichi, which adds nothing to it.")
        yield Fact(2000 if yakuman else 500, "damaten", said)
    if one.is_kan and not other.is_kan:
        said = phrase("{move} brings another dora indicator and another draw.", move=one.name)
        yield Fact(300, "kan", said)
    if other.is_kan and not one.is_kan:
        said = phrase(
            "{other} turns another dora indicator for the opponents too.", other=other.name
        )
        yield Fact(300, "no kan", said)
