from scripts.check.fuzz_messages import fuzz


def test_mutated_messages_never_break_the_bot():
    findings, counts = fuzz(2000, seed=2, games=2)
    assert findings == []
    assert counts["refused events"] > 100
    assert counts["moves"] > counts["fallbacks"] > 0
