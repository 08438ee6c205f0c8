import pytest

from mjai_bot.game.tiles import HIDDEN, NAMES, dora_of
from mjai_bot.review.notation import compact, marker_of, parse_round, parse_side, parse_tiles

HAND = ["3m", "4m", "5mr", "5p", "9s", "E", "P", "C"]


@pytest.mark.parametrize(
    "text",
    [
        "340m5p9s157z",
        "340M 5P 9S 157Z",
        "3 4 0 m 5p 9s 1z5z7z",
        "3m 4m 5mr 5p 9s E P C",
        "3m4m5mr5p9sEPC",
        '["3m","4m","5mr","5p","9s","E","P","C"]',
        "34r5m 5p 9s e p c",
        "3m4mr5m5p9s157z",
        "３４０ｍ　５ｐ　９ｓ　１５７ｚ",  # noqa: RUF001
        "340萬5筒9索東白中",
        "🀉🀊0m🀝🀘🀀🀆🀄\ufe0f",
    ],
)
def test_ways_to_type_a_hand(text):
    assert [NAMES[tile] for tile in parse_tiles(text)] == HAND


def test_every_tile_survives_being_written_and_read():
    tiles = list(range(HIDDEN))
    assert sorted(parse_tiles(compact(tiles))) == tiles
    assert parse_tiles(" ".join(NAMES[:HIDDEN])) == tiles
    assert compact(parse_tiles("".join(map(chr, range(0x1F000, 0x1F022))))) == compact(range(34))
    assert all(dora_of(marker_of(kind)) == kind for kind in range(34))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("123m45", "no suit"),
        ("8z", "1z to 7z"),
        ("0z", "1z to 7z"),
        ("4mr", "only a five"),
        ("1m x", "'x'"),
    ],
)
def test_a_slip_is_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_tiles(text)


def test_rounds_and_players():
    assert [parse_round(text) for text in ("E1", "south 4", "南2局", "s")] == [0, 7, 5, 4]
    assert [parse_side(text, 1) for text in ("me", "Right", "toimen", "E", "west")] == [
        0,
        1,
        2,
        3,
        1,
    ]
