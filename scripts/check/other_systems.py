"""Builds the kernels for another compiler or system, on x86-64 Linux, and runs them there.

    python scripts/check/other_systems.py aarch64

It works on a copy in build/other_systems, where it also keeps the other system's Python. What
follows the target goes to pytest, in place of the kernels' tests.

Two targets need micromamba, to fetch their Python from conda-forge, and these Debian packages:
    aarch64    qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    windows    clang gcc-mingw-w64-x86-64-win32 wine wine64
"""

import argparse
import gzip
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import requires
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build" / "other_systems"
SHIMS = Path(__file__).resolve().with_name("shims")
COPIED = ("ext", "mjai_bot", "models", "scripts", "tests", "build/cython")
VERSION = "3.11"  # of the other system's Python
EXTRAS = ("arena", "records", "review")
TEST_PACKAGES = ("hypothesis", "mahjong", "pytest")
MINGW = "x86_64-w64-mingw32-gcc"
PLAIN_C = "-DMJAI_BOT_PLAIN_C"
FAST = "--profile fast"
COMMANDS = (
    f"analyze 234578m1689p357s1z {FAST}",
    f"match --one-vs-three bot shanten {FAST} --games 1 --out match",
    f"match --one-vs-three bot shanten {FAST} --games 2 --out match --jobs 2",
    "stats match",
    f"review match/logs/1-0.mjson.gz --seat 0 --top 1 --out review.html {FAST}",
)
Words = Sequence[str | Path]


@dataclass
class Target:
    python: Words
    compiler: Words
    linker: Words
    flags: Words = ()
    libraries: Words = ()
    environment: dict[str, str] = field(default_factory=dict)


def run(
    *words: str | Path,
    environment: dict[str, str] | None = None,
    cwd: Path = ROOT,
    feed: bytes = b"",
) -> bytes:
    everything = os.environ | {"PYTHONPATH": str(cwd)} | (environment or {})
    # Python on Wine needs all three of its streams to be pipes.
    done = subprocess.run(words, cwd=cwd, env=everything, input=feed, capture_output=True)
    if done.returncode:
        sys.stderr.buffer.write(done.stdout + done.stderr)
        sys.exit(f"this failed: {shlex.join(map(str, words))}")
    return done.stdout


def dependencies() -> list[str]:
    """What the installed project asks for, to play and for EXTRAS."""
    markers = {"", *(f'extra == "{extra}"' for extra in EXTRAS)}
    needs = (line.partition("; ") for line in requires("mjai-bot") or ())
    return [name for name, _, marker in needs if marker in markers and "mjai-bot" not in name]


def fetch_python(system: str, site: str, wheels: Sequence[str], pinned: Sequence[str] = ()) -> Path:
    """conda-forge's Python for that system, with PyPI's wheels."""
    folder = WORK / f"python-{system}"
    packages, installed = [*dependencies(), *TEST_PACKAGES, *pinned], folder / "packages.txt"
    if not installed.exists() or installed.read_text().split() != packages:
        shutil.rmtree(folder, ignore_errors=True)
        create = ["micromamba", "create", "--yes", "--channel=conda-forge", f"--platform={system}"]
        run(*create, f"--prefix={folder}", f"python={VERSION}")
        pip = [sys.executable, "-m", "pip", "install", "--only-binary=:all:", "--no-compile"]
        pip += [f"--python-version={VERSION}", *(f"--platform={each}" for each in wheels)]
        run(*pip, f"--target={folder / site}", *packages)
        installed.write_text("\n".join(packages))
    return folder


def plain_c() -> Target:
    return Target([sys.executable], ["gcc"], ["gcc"], [PLAIN_C])


def aarch64() -> Target:
    site = f"lib/python{VERSION}/site-packages"
    wheels = ["manylinux_2_28_aarch64", "manylinux2014_aarch64"]
    folder = fetch_python("linux-aarch64", site, wheels)
    return Target(
        ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", folder / "bin" / f"python{VERSION}"],
        ["aarch64-linux-gnu-gcc", f"-I{folder}/include/python{VERSION}"],
        ["aarch64-linux-gnu-gcc"],
        environment={"SETUPTOOLS_EXT_SUFFIX": ".so"},
    )


def windows() -> Target:
    """Clang in MSVC mode takes the branches of ext/platform that are written for MSVC."""
    pinned = ["numpy<2", "scipy<1.14", "colorama"]  # later ones need more than Wine 8 has
    folder = fetch_python("win-64", "Lib/site-packages", ["win_amd64"], pinned)
    run(MINGW, "-shared", SHIMS / "bcryptprimitives.c", "-o", folder / "bcryptprimitives.dll")
    mode = "clang --target=x86_64-pc-windows-msvc -ffreestanding -fgnuc-version=4.2.1"
    headers = [f"-I{folder}/include", "-idirafter", "/usr/share/mingw-w64/include"]
    return Target(
        ["wine", folder / "python.exe"],
        [*mode.split(), *headers, "-include", str(SHIMS / "msvc_mode.h")],
        [MINGW],
        [PLAIN_C, "-w", "-fno-PIC"],
        [folder / f"python{VERSION.replace('.', '')}.dll", "-Wl,--defsym=__chkstk=___chkstk_ms"],
        {"SETUPTOOLS_EXT_SUFFIX": ".pyd", "WINEPREFIX": str(WORK / "wine"), "WINEDEBUG": "-all"},
    )


TARGETS = {"plain-c": plain_c, "aarch64": aarch64, "windows": windows}


def build(target: Target, copy: Path) -> None:
    shutil.rmtree(copy, ignore_errors=True)
    for name in COPIED:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("*.so", "*.pyc"))
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy2(ROOT / name, copy)
    link = copy / "link"  # libraries must come last
    linker, libraries = (shlex.join(map(str, each)) for each in (target.linker, target.libraries))
    link.write_text(f'#!/bin/sh\nexec {linker} -shared "$@" {libraries}\n')
    link.chmod(0o755)
    cache = ["ccache"] if shutil.which("ccache") else []
    tools = {
        "CC": shlex.join(map(str, [*cache, *target.compiler])),
        "LDSHARED": shlex.quote(str(link)),
        "MJAI_BOT_CFLAGS": " ".join(map(str, ["-O1", *target.flags])),
    }
    command = ["setup.py", "--quiet", "build_ext", "--inplace"]
    run(sys.executable, *command, environment=target.environment | tools, cwd=copy)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("tests", nargs=argparse.REMAINDER)
    args = parser.parse_args()
    run(sys.executable, "setup.py", "--quiet", "build_ext", "--inplace")
    target, copy = TARGETS[args.target](), WORK / args.target
    build(target, copy)

    def there(*words: str, feed: bytes = b"") -> bytes:
        return run(*target.python, *words, environment=target.environment, cwd=copy, feed=feed)

    # The headers' test calls a compiler, which the other system does not have.
    tests = args.tests or [
        "tests/ext",
        "tests/simulate",
        "--ignore=tests/ext/platform/test_headers.py",
    ]
    print(there("-m", "pytest", "-q", *tests).splitlines()[-1].decode(), flush=True)
    if args.target == "plain-c":
        signature = ["scripts/dev/signature.py", "--profiles", "fast"]
        if there(*signature) != run(sys.executable, *signature):
            sys.exit("plain C plays differently")
        print("plain C has the same signature")
    if args.target == "windows":
        for command in COMMANDS:
            there("-m", "mjai_bot", *command.split())
            print(f"ran mjai-bot {command}", flush=True)
        log = gzip.decompress((copy / "match" / "logs" / "1-0.mjson.gz").read_bytes())
        replies = there("-m", "mjai_bot", "play", "--seat=0", *FAST.split(), feed=log)
        print(f"ran mjai-bot play, which gave {len(replies.splitlines())} replies")


if __name__ == "__main__":
    try:
        main()
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing: the top of this script names what it needs")
