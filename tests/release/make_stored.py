"""Makes stored.zip, what a user of the release has on disk. Run it with commit 8c20cb3 installed.

The one edit to what the release wrote: the path of the user's models becomes MODELS_FOLDER.
"""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
FAST = "--profile fast"
LOG = "baselines/logs/5-0.mjson.gz"
MATCHES = {
    "baselines": "--one-vs-three shanten wild --seed 5",
    "shipped": f"--one-vs-three bot shanten --seed 6 {FAST}",
    "paired": f"--player shanten --paired bot --seed 7 {FAST}",
    "own_models": f"--one-vs-three mine=bot:models=models shanten --seed 8 {FAST}",
}
REPORTS = {
    **{f"stats_{name}": f"stats {name}" for name in MATCHES},
    "review": f"review {LOG} --seat 0 {FAST}",
    "analyze": f"analyze 234578m1689p357s1z {FAST}",
}


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()

        def run(command):
            words = [sys.executable, "-m", "mjai_bot", *command.split()]
            return subprocess.run(words, cwd=folder, check=True, stdout=subprocess.PIPE).stdout

        run("match --player shanten --games 12 --out games")
        run("fit games/logs --out models --jobs 1")
        for match, seats in MATCHES.items():
            run(f"match {seats} --games {2 if match != 'own_models' else 1} --out {match}")
        for report, command in REPORTS.items():
            (folder / f"{report}.json").write_bytes(run(f"{command} --json"))
        with zipfile.ZipFile(HERE / "stored.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(folder.rglob("*.*")):
                inside = path.relative_to(folder)
                if inside.parts[0] != "games" and path.suffix != ".svg":
                    data = path.read_bytes().replace(bytes(folder / "models"), b"MODELS_FOLDER")
                    archive.writestr(inside.as_posix(), data)


if __name__ == "__main__":
    main()
