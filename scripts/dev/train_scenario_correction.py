"""Fits the correction of scenario probabilities, on the folders of scripts/bench/calibration.py.

    python scripts/dev/train_scenario_correction.py runs/tuning --install models

Report the calibration on other seeds than these.
"""

import argparse
from pathlib import Path

import numpy as np

from mjai_bot.estimate.files import write_model
from mjai_bot.training.fit_scenario_correction import fit_scenario_correction
from mjai_bot.training.forecasts import load_forecasts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--install", type=Path, required=True, metavar="DIR")
    args = parser.parse_args()
    paths = [path for folder in args.folders for path in sorted(folder.glob("*.npy"))]
    if not paths:
        parser.error("these folders hold no games")
    forecasts = np.concatenate([load_forecasts(path) for path in paths])
    document = {"scenario_correction": fit_scenario_correction(forecasts).to_document()}
    fitted_on = f"{len(forecasts)} moves in {len(paths)} games of self-play"
    write_model(args.install / "scenario_correction.json", document, fitted_on)
    print(f"Fitted on {fitted_on}")


if __name__ == "__main__":
    main()
