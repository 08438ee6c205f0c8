from scripts.check import rules as check_rules


def test_legal_actions_and_scores_equal_riichienvs():
    differences, met = check_rules.compare(games=4, first_seed=1)
    assert differences == []
    assert all(met[kind] for kind in ("hora", "reach", "chi", "pon", "daiminkan", "kakan", "ankan"))


def test_rare_endings_equal_riichienvs():
    differences, met = check_rules.compare_stacked(hands=41, first_seed=20)
    assert differences == []
    assert met["nagashimangan"] > 0
