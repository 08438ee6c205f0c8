"""A program that uses the release's public names and flags still runs."""

import subprocess
from pathlib import Path

import pytest

from tests.support.arena_tools import PYTHON


@pytest.mark.parametrize("part", ["bot", "arena", "records", "commands"])
def test_the_program_runs(part, stored):
    program = Path(__file__).with_name("program.py")
    run = subprocess.run([*PYTHON, program, part], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
