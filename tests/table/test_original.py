from mjai_bot.table.original import OriginalMessages
from tests.support.scripted import ScriptedHand


def test_a_win_whose_hand_the_log_does_not_show_is_passed_on_without_yaku():
    story = ScriptedHand("123m 567m 34p 999s NN", seat=1).say("tsumo", actor=0, pai="?")
    deltas = [6000, -2000, -2000, -2000]
    win = {"type": "hora", "actor": 0, "target": 0, "deltas": deltas}
    message, legal = OriginalMessages(story.info).translate(win | {"ura_markers": ["6s"]})
    assert (message, legal) == (win | {"uradora_markers": []}, [])
