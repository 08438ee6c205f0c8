import gzip
import json
from urllib.parse import quote

import pytest

from mjai_bot.records import Game, list_files, read_file, read_games
from mjai_bot.records.text import MAX_BYTES, MAX_DEPTH
from tests.support.record_tools import (
    FORMATS,
    GAME,
    OTHER_GAME,
    cause_in,
    events_of,
    first_hand,
    game_in,
    lines,
    seen_from,
    tenhou_log,
    tenhou_xml,
    write,
)

PLAY = {"tsumo", "dahai", "chi", "pon", "daiminkan", "kakan", "ankan", "dora", "reach", "hora"}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", "\n\n  \n") + "\n").encode(),
    "gzipped utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}


def play(events):
    """The moves of a game, without what only some formats have."""
    return [
        (
            event["type"],
            event.get("actor"),
            event.get("target"),
            None if event["type"] in ("hora", "ankan") else event.get("pai"),
            sorted(event.get("consumed", ())),
            event.get("dora_marker"),
            event.get("deltas"),
        )
        for event in events
        if event["type"] in PLAY
    ]


@pytest.mark.parametrize("source", [GAME, OTHER_GAME])
@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_same_game(tmp_path, source, form):
    events = events_of(source)
    game = game_in(write(tmp_path, FORMATS[form](events)))
    assert play(game.events) == play(events)
    assert (game.length, game.seats) == ("east", (0, 1, 2, 3))
    assert list(game.scores) == events[-1]["scores"]
    assert game.digest == game_in(source).digest


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("form", FORMATS)
def test_the_way_a_file_is_saved_changes_nothing(tmp_path, form, saving):
    text = FORMATS[form](first_hand())
    plain = game_in(write(tmp_path, text))
    assert game_in(write(tmp_path, SAVINGS[saving](text))) == plain


@pytest.mark.parametrize(
    "layout",
    [
        lambda events: json.dumps(events, indent=2),
        lambda events: "".join(json.dumps(event, indent=2) for event in events),
        lambda events: lines(events[at : at + 7] for at in range(0, len(events), 7)),
        lambda events: lines([{"events": events[:50]}, {"events": events[50:]}]),
        lambda events: lines([{"type": "hello", "protocol": "mjsonp"}, *events]),
    ],
)
def test_layouts_of_an_mjai_log(tmp_path, layout):
    assert game_in(write(tmp_path, layout(events_of()))).events == events_of()


def test_whole_numbers_may_be_written_with_a_point(tmp_path):
    game = game_in(write(tmp_path, lines(json.loads(json.dumps(events_of()), parse_int=float))))
    assert game.events == events_of()
    assert str(game.scores) == str(game_in(GAME).scores)


def test_xml_names_declaration_and_rules(tmp_path):
    text = '<?xml version="1.0" encoding="UTF-16"?>\n' + tenhou_xml(events_of())
    game = game_in(write(tmp_path, text.replace('type="1"', 'type="11"').encode("utf-16")))
    assert game.names == ("東", "<b>", "C", "D")
    assert (game.length, game.events[0]["aka_flag"]) == ("half", False)
    assert '"5mr"' in lines(events_of())
    assert not any(f'"5{suit}r"' in lines(game.events) for suit in "mps")


def test_viewer_links_of_a_hand_each_are_one_game(tmp_path):
    log = tenhou_log(events_of())
    links = [
        f"https://tenhou.net/6/#json={quote(json.dumps({**log, 'log': [hand]}))}&ts=0"
        for hand in log["log"]
    ]
    assert play(game_in(write(tmp_path, "\n".join(links))).events) == play(events_of())


def test_a_tenhou_win_needs_no_score_text(tmp_path):
    log = tenhou_log(events_of())
    for hand in log["log"]:
        hand[-1][2::2] = [win[:3] for win in hand[-1][2::2]]
    assert play(game_in(write(tmp_path, json.dumps(log))).events) == play(events_of())


def test_missing_scores_and_length_are_worked_out(tmp_path):
    bare = [{k: v for k, v in e.items() if k not in ("scores", "kyoku_first")} for e in events_of()]
    game = game_in(write(tmp_path, lines(bare)))
    deals = [
        [e["scores"] for e in es if e["type"] == "start_kyoku"] for es in (game.events, events_of())
    ]
    assert deals[0] == deals[1]
    assert (game.length, game.events[0]["kyoku_first"]) == ("east", 4)


@pytest.mark.parametrize(
    ("wind", "number", "scores", "finished", "length"),
    [
        ("E", 2, [25000] * 4, False, None),
        ("E", 2, [51000, -1000, 25000, 25000], True, None),
        ("S", 1, [25000] * 4, False, None),
        ("S", 1, [25000] * 4, True, "east"),
        ("S", 1, [31000, 19000, 25000, 25000], False, "half"),
        ("W", 1, [25000] * 4, False, "half"),
    ],
)
def test_a_length_is_given_only_if_evident(tmp_path, wind, number, scores, finished, length):
    deal = {**events_of()[1], "bakaze": wind, "kyoku": number, "scores": scores}
    game = game_in(write(tmp_path, lines([deal, *[{"type": "end_game"}] * finished])))
    assert (game.length, game.finished) == (length, finished)


def test_one_seats_view(tmp_path):
    assert game_in(write(tmp_path, lines(seen_from(2, events_of())))).seats == (2,)


def test_a_folder_is_read_and_its_bad_records_are_named(tmp_path):
    (tmp_path / "sub").mkdir()
    write(tmp_path, GAME.read_bytes(), "a.txt")
    write(tmp_path, tenhou_xml(events_of()), "b.json")
    write(tmp_path, "Some notes", "c.md")
    write(tmp_path, "junk", ".hidden")
    broken = [{"type": "start_game"}, {"type": "start_kyoku"}]
    write(tmp_path, lines(broken + events_of(OTHER_GAME)), "sub/d")
    skipped = []
    sources = [game.source for game in read_games([tmp_path], skipped.append)]
    assert sources == [f"{tmp_path}/a.txt", f"{tmp_path}/sub/d#2"]
    assert [str(skip).replace(f"{tmp_path}/", "") for skip in skipped] == [
        "b.json: a duplicate of a.txt",
        "c.md: not a game record: neither JSON nor XML",
        "sub/d#1: a start_kyoku has no tehais",
    ]


def test_only_the_logs_of_a_match_are_listed(tmp_path):
    for name in ("match.json", "logs/1-0.mjson.gz", "results/1-0.json"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert list_files([tmp_path]) == [tmp_path / "logs/1-0.mjson.gz"]
    with pytest.raises(FileNotFoundError, match="absent"):
        list_files([tmp_path / "absent"])


def test_three_player_games_are_named(tmp_path):
    start, deal = events_of()[:2]
    log = tenhou_log(first_hand())
    log["log"][0][13:16] = [[], [], []]
    for content in (
        lines([start, {**deal, "tehais": deal["tehais"][:3], "scores": [35000] * 3}]),
        tenhou_xml(first_hand()).replace('type="1"', 'type="25"'),
        json.dumps(log),
    ):
        assert cause_in(write(tmp_path, content)) == "a three-player game"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b" \n", "empty"),
        (lambda: GAME.read_bytes()[:40], "damaged gzip"),
        (lambda: GAME.read_bytes()[:-8] + bytes(8), "damaged gzip data: its checksum is wrong"),
        (lambda: lines(events_of()[:1]) + '{"type":"sta', "line 2 is not JSON"),
        (lambda: lines([*events_of()[:4], {}]), "event 5 is not an object with a type"),
        (lambda: '{"type":"start_game",\n"names":["東"]}'.encode("cp932"), "line 2 is not UTF-8"),
        (lambda: lines(first_hand()).replace('"hora"', '"Hora"'), "type 'Hora', not 'hora'"),
        (lambda: lines([*events_of()[:4], {"type": ""}]), "event 5 is not an object with a type"),
        (lambda: "```json\n" + lines(first_hand()) + "```", "it begins with '```json'"),
        (lambda: '{"version": 1}', "not a game record"),
        (lambda: tenhou_xml(first_hand())[:-4], "not well-formed XML"),
        (lambda: tenhou_xml(first_hand()).replace(' seed="', ' seed="x'), "damaged Tenhou"),
        (lambda: '<!DOCTYPE m [<!ENTITY a "b">]><mjloggm>&a;</mjloggm>', "DOCTYPE"),
        (lambda: tenhou_xml(first_hand()).replace("<D", "<東", 1), "damaged Tenhou record: hand 1"),
        (lambda: "https://tenhou.net/0/?log=1", "give the link itself"),
        (lambda: "[" * 100_000, f"limit of {MAX_DEPTH} levels"),
        (lambda: '{"' + "]" * 99 + '":' + "[" * 40 + "]" * 40 + "}", "limit of 32 levels"),
        (lambda: "<mjloggm>" + "<a>" * 99 + "</a>" * 99 + "</mjloggm>", "limit of 2 levels"),
        (lambda: "<mjloggm>" + "<a/>" * 50_000 + "</mjloggm>", "XML elements"),
        (lambda: b"<" + b"a" * MAX_BYTES, "limit of 16 MiB"),
        (lambda: '{"log":[' + "[]," * 700_000, "limit of 500,000 values"),
        (lambda: "{}\n" * 90_000, "limit of 80,000 events"),
        (lambda: lines(events_of()[1:2] * 201), "limit of 200 hands"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, cause):
    assert cause in cause_in(write(tmp_path, content()))


def test_brackets_in_a_name_are_not_nesting(tmp_path):
    events = first_hand()
    events[0]["names"][0] = '\\"' + "[{" * 50
    assert game_in(write(tmp_path, lines(events))).names[0] == events[0]["names"][0]


def test_a_tenhou_hand_with_draws_left_over_is_broken(tmp_path):
    log = tenhou_log(first_hand())
    log["log"][0][5] += [11, 12, 13]
    assert "hand 1: no order of play" in cause_in(write(tmp_path, json.dumps(log)))


def test_an_array_of_tenhou_logs_is_several_games(tmp_path):
    logs = [tenhou_log(events_of(source)) for source in (GAME, OTHER_GAME)]
    games = read_file(write(tmp_path, json.dumps(logs)))
    assert all(isinstance(game, Game) for game in games)
    assert [game.digest for game in games] == [game_in(GAME).digest, game_in(OTHER_GAME).digest]
