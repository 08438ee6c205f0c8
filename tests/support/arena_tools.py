"""What the arena's tests share."""

import json
import shlex
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil

import mjai_bot
from mjai_bot.cli.main import main

# So that other processes import the same copy of the package as the tests do.
PYTHONPATH = str(Path(mjai_bot.__file__).parent.parent)
PYTHON = ["env", f"PYTHONPATH={PYTHONPATH}", sys.executable]


def puppet(dialect, folder, vice="none", seed=0):
    script = Path(__file__).with_name("puppet.py")
    return f"puppet={dialect}:" + shlex.join(
        map(str, [*PYTHON, script, dialect, vice, folder, seed])
    )


def puppet_ids(folder):
    return [int(path.stem) for path in folder.glob("*.jsonl")]


def heard(folder):
    (path,) = folder.glob("*.jsonl")
    return [json.loads(line) for line in path.read_text().splitlines()]


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.03)


def start(*arguments, **options):
    """A Python process in a group of its own, which hears Ctrl-C even from a background job."""
    command = [*PYTHON, *map(str, arguments)]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(
        command, start_new_session=True, preexec_fn=listen, text=True, **options
    )


def report(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def without_cost(value):
    if isinstance(value, dict):
        return {key: without_cost(each) for key, each in value.items() if key != "cost"}
    return list(map(without_cost, value)) if isinstance(value, list) else value


def logs(folder):
    return {path.name: path.read_bytes() for path in (folder / "logs").iterdir()}
