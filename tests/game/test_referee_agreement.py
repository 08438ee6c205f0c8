import pytest

from mjai_bot.game.rules import choose_rules
from scripts.check import rules as check_rules


def test_legal_actions_and_scores_equal_riichienvs():
    differences, met = check_rules.compare(games=4, first_seed=1)
    assert differences == []
    assert all(met[kind] for kind in ("hora", "reach", "chi", "pon", "daiminkan", "kakan", "ankan"))


def test_rare_endings_equal_riichienvs():
    differences, met = check_rules.compare_stacked(hands=41, first_seed=20)
    assert differences == []
    assert met["nagashimangan"] > 0


@pytest.mark.parametrize("text", ["mahjong-soul", "m-league", "kiriage=yes,open_tanyao=no"])
def test_other_rules_equal_their_referees(text):
    rules = choose_rules(text)
    assert check_rules.compare(1, 2, rules)[0] == check_rules.compare_stacked(6, 19, rules)[0] == []
