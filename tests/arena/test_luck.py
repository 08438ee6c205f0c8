import json

import pytest

from mjai_bot.cli.main import main


def test_match_and_stats_give_the_rank_less_its_luck(capsys, caplog, tmp_path):
    match = ["match", "--one-vs-three", "wild", "shanten", "--games", "2", "--out", str(tmp_path)]
    assert main([*match, "--json"]) == 0
    players = json.loads(capsys.readouterr().out)["players"]
    for each in players:
        plain, luck = each["mean_rank"]["mean"], each["luck"]["mean"]
        assert luck != 0
        assert each["luck_adjusted_rank"]["mean"] == pytest.approx(plain - luck, abs=1e-5)
    assert not caplog.records
    assert main(["stats", str(tmp_path)]) == 0
    row = next(line for line in capsys.readouterr().out.splitlines() if "luck-adjusted" in line)
    assert f"{players[0]['luck_adjusted_rank']['mean']:.3f}" in row

    path = tmp_path / "results" / "1-0.json"
    stored = json.loads(path.read_text())
    for seat in stored["result"]["seats"]:
        del seat["luck"]
    path.write_text(json.dumps(stored))
    assert main(["stats", str(tmp_path)]) == 0
    assert "luck" not in capsys.readouterr().out
