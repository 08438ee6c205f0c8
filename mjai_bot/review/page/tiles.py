"""The tile faces, as SVG symbols named "t-" and the mjai name.

A tile is 60 wide and 80 high. Characters are drawn as strokes, so the page needs no font.
"""

from collections.abc import Sequence

from mjai_bot.game.tiles import EAST, HIDDEN, KIND_OF, NAMES, Tile, is_red

_INK, _RED, _GREEN, _BLUE, _IVORY = "#1c2333", "#cf2128", "#0f7a43", "#1d4796", "#fdfbf3"
_COLOURS = {"r": _RED, "g": _GREEN, "b": _BLUE}

# Strokes in a box of 100 by 100.
_NUMERALS = (
    "M8 54L92 49",
    "M26 28L74 25M8 78L92 74",
    "M22 14L78 12M28 49L72 47M8 87L92 84",
    "M12 20V86M12 22H88V86M12 78H88M40 22Q40 50 28 60M60 22V52Q60 58 68 58H74",
    "M18 12H82M46 12L36 88M22 48H70L67 88M8 88H92",
    "M46 6L54 22M8 38H92M36 58Q28 78 14 90M62 58Q76 72 86 90",
    "M8 50L90 34M40 8V74Q40 88 54 88H84",
    "M38 24Q34 64 8 88M56 12Q64 62 94 86",
    "M12 36H64V76Q64 88 76 88H90V72M40 6Q40 66 10 90",
)
_MYRIAD = (
    "M10 13H90M34 3V21M66 3V21M26 30H74V56H26ZM26 43H74M50 30V83"
    "M14 98V68H86V92Q86 98 76 97M30 86L68 82M63 77L71 89"
)
_HONOURS = {
    "E": "M12 18H88M22 33H78V63H22ZM22 48H78M50 3V98M46 64Q32 82 6 92M54 64Q68 82 94 92",
    "S": "M12 18H88M50 3V35M16 96V36H84V88Q84 96 72 95M37 46L41 55M63 46L59 55M32 59H68"
    "M30 75H70M50 59V93",
    "W": "M8 14H92M16 92V38H84V92M16 85H84M40 14V40Q40 60 29 68M60 14V58Q60 65 68 65H73",
    "N": "M36 8V94M10 36H36M6 78L36 64M62 6V80Q62 90 74 90H92V74M90 28Q78 42 62 48",
    "F": "M14 8H42Q32 30 6 42M13 20L23 27M54 3Q68 30 95 40M76 5L65 15M89 16L77 26"
    "M20 47H42V60H22L20 74H42Q42 96 28 95M60 46Q60 57 53 63M60 46H76V56Q76 61 88 60"
    "M54 73H82Q74 90 50 97M59 79Q72 92 92 97",
    "C": "M14 28L18 68M14 30H86L82 68M18 63H82M50 0V100",
}

# For each number: the size of a pip, the pips' colours, and their centres.
_Layout = tuple[float, str, Sequence[tuple[float, float]]]


def _grid(columns: Sequence[float], rows: Sequence[float]) -> list[tuple[float, float]]:
    return [(x, y) for y in rows for x in columns]


_CIRCLES: Sequence[_Layout] = (
    (22, "b", [(30, 39)]),
    (13.5, "gb", _grid([30], [23, 55])),
    (10.5, "brg", [(16, 18), (30, 39), (44, 60)]),
    (10.5, "bggb", _grid([18, 42], [23, 55])),
    (9.5, "bggbr", [*_grid([16, 44], [18, 60]), (30, 39)]),
    (9, "ggrrrr", _grid([19, 41], [16, 43, 62])),
    (7.4, "gggrrrr", [(14, 13), (30, 20), (46, 27), *_grid([20, 40], [48, 65])]),
    (7.8, "b" * 8, _grid([20, 40], [13.5, 30.5, 47.5, 64.5])),
    (7.6, "bbbrrrggg", _grid([13.5, 30, 46.5], [17, 39, 61])),
)
_BAMBOOS: dict[int, _Layout] = {
    2: (28, "gg", _grid([30], [22, 56])),
    3: (28, "ggg", [(30, 22), (17, 56), (43, 56)]),
    4: (28, "gggg", _grid([18, 42], [22, 56])),
    5: (28, "ggggr", [*_grid([14, 46], [22, 56]), (30, 39)]),
    6: (28, "g" * 6, _grid([14, 30, 46], [22, 56])),
    7: (19, "r" + "g" * 6, [(30, 16), *_grid([14, 30, 46], [39, 62])]),
    8: (28, "g" * 8, _grid([10.5, 23.5, 36.5, 49.5], [22, 56])),
    9: (19, "grg" * 3, _grid([14, 30, 46], [16, 39, 62])),
}
_EIGHT_TILTS = (0, 27, -27, 0, 0, -27, 27, 0)  # degrees: the inner sticks meet in two chevrons
_BIRD = (
    f'<path d="M30 42Q14 50 9 69M32 44Q24 56 22 71M28 39Q15 41 7 52" fill="none" stroke="{_GREEN}"'
    ' stroke-width="4.5" stroke-linecap="round"/>'
    f'<path d="M38 52V66M33 67H44" fill="none" stroke="{_RED}" stroke-width="2.5"/>'
    f'<path d="M20 40Q26 28 33 26Q31 12 40 12Q48 12 47 24Q54 46 38 54Q26 54 20 40Z"'
    f' fill="{_GREEN}"/>'
    f'<path d="M25 40Q33 31 41 34Q41 47 25 40Z" fill="{_IVORY}"/>'
    f'<path d="M46 16L55 20L46 23ZM39 13L30 6L41 5L43 12Z" fill="{_RED}"/>'
    f'<circle cx="41" cy="19" r="2" fill="{_IVORY}"/>'
)


def symbols() -> str:
    """Every face, and the back of a tile as "t-back"."""
    faces = [_symbol(NAMES[tile], _IVORY, _face(tile)) for tile in range(HIDDEN)]
    return "\n".join([*faces, _symbol("back", "#dfa43c", "")])


def _symbol(name: str, colour: str, face: str) -> str:
    return (
        f'<symbol id="t-{name}" viewBox="0 0 60 80">'
        '<rect x=".5" y=".5" width="59" height="79" rx="7" fill="#c9bfa3" stroke="#7d7560"/>'
        f'<rect x="1" y="1" width="58" height="75" rx="6.5" fill="{colour}"/>{face}</symbol>'
    )


def _face(tile: Tile) -> str:
    kind, red = KIND_OF[tile], is_red(tile)
    if kind >= EAST:
        return _honour(NAMES[kind])
    draw = (_characters, _circles, _bamboos)[kind // 9]
    # The dot tells a red five from a plain one without its colour.
    dot = f'<circle cx="{52 if kind < 9 else 30}" cy="8" r="3" fill="{_RED}"/>' if red else ""
    return draw(kind % 9 + 1, red) + dot


def _strokes(path: str, colour: str, box: tuple[int, int, int, int], weight: float) -> str:
    x, y, width, height = box
    return (
        f'<path d="{path}" transform="translate({x} {y}) scale({width / 100} {height / 100})"'
        f' fill="none" stroke="{colour}" stroke-width="{weight}"'
        ' stroke-linecap="round" stroke-linejoin="round"/>'
    )


def _index(text: str) -> str:
    """A corner mark for players who do not read kanji."""
    return (
        '<text x="4" y="13.5" font-family="sans-serif" font-size="12" font-weight="700"'
        f' fill="#6b6f7a">{text}</text>'
    )


def _honour(name: str) -> str:
    if name == "P":
        frame = f'fill="none" stroke="{_BLUE}" stroke-opacity=".45" stroke-width="2.5"'
        return f'<rect x="12" y="13" width="36" height="51" rx="4" {frame}/>'
    if name in "FC":
        colour, weight = (_GREEN, 8.5) if name == "F" else (_RED, 13)
        return _strokes(_HONOURS[name], colour, (8, 12, 44, 54), weight)
    return _strokes(_HONOURS[name], _INK, (9, 17, 42, 50), 9.5) + _index(name)


def _characters(number: int, red: bool) -> str:
    numeral = _strokes(_NUMERALS[number - 1], _RED if red else _INK, (14, 8, 35, 27), 13)
    return numeral + _strokes(_MYRIAD, _RED, (12, 40, 37, 31), 8) + _index(str(number))


def _circles(number: int, red: bool) -> str:
    radius, colours, centres = _CIRCLES[number - 1]
    pips = []
    for (x, y), letter in zip(centres, colours, strict=True):
        colour = _RED if red else _COLOURS[letter]
        rings = [(1, colour), (0.62, _IVORY), (0.42, _RED if number == 1 else colour)]
        if number == 1:
            rings[1:1] = [(0.86, _IVORY), (0.78, _GREEN)]
        pips += [f'<circle cx="{x}" cy="{y}" r="{radius * r:.1f}" fill="{c}"/>' for r, c in rings]
    return "".join(pips)


def _bamboos(number: int, red: bool) -> str:
    if number == 1:
        return _BIRD
    length, colours, centres = _BAMBOOS[number]
    tilts = _EIGHT_TILTS if number == 8 else (0,) * number
    end = length / 2 - 1.5
    stick = f"M-3 {-end}H3M-3 0H3M-3 {end}H3M-1.3 {-end}V{end}M1.3 {-end}V{end}"
    return "".join(
        f'<path d="{stick}" transform="translate({x} {y}) rotate({tilt})" stroke-width="3.6"'
        f' stroke="{_RED if red else _COLOURS[letter]}" stroke-linecap="round"/>'
        for (x, y), letter, tilt in zip(centres, colours, tilts, strict=True)
    )
