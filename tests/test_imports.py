"""Which modules may import which."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import mjai_bot

PACKAGE = Path(mjai_bot.__file__).parent
TOOLS = {
    *("arena", "cli", "compare", "engine", "env", "fit", "records", "review", "serve"),
    *("simulate", "table", "train"),
}


def imported_by(path):
    """The names that each import may mean, also in functions and for type checking."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from ([alias.name] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([f"{node.module}.{alias.name}", node.module] for alias in node.names)


def test_no_import_runs_in_a_circle():
    files = {
        ".".join(parts).removesuffix(".__init__"): path
        for path in PACKAGE.rglob("*.py")
        for parts in [path.relative_to(PACKAGE.parent).with_suffix("").parts]
    }
    graph = {name: set() for name in files}
    for name, path in files.items():
        for names in imported_by(path):
            graph[name].update([each for each in names if each in files][:1])
    assert "mjai_bot.policy.greedy" in graph["mjai_bot.bot"]
    graphlib.TopologicalSorter(graph).prepare()  # raises CycleError, and names the circle


def test_playing_imports_no_tool():
    code = """
import sys
from mjai_bot import Bot
hand = "2m 3m 4m 5m 6m 7m 3p 4p 9p 9p 7s 9s W".split()
deal = dict(type="start_kyoku", bakaze="E", kyoku=1, honba=0, kyotaku=0, oya=0, dora_marker="2p")
deal["tehais"] = [hand, [], [], []]
events = [dict(type="start_game"), deal, dict(type="tsumo", actor=0, pai="F")]
assert Bot(0, explain=True).react(events)["meta"]["reason"]
print(*sys.modules)
"""
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not TOOLS & {name.split(".")[1] for name in modules if name.startswith("mjai_bot.")}
    assert not {"rich", "jinja2", "jax", "scipy", "riichienv", "dask"} & set(modules)
    assert "mjai_bot.paper.reader" not in modules
