"""Makes a zip in mjai.app's form: `bot.py` at the root, with everything but numpy beside it.

    python scripts/dev/make_submission.py --python python3.10 -- --profile deep

The kernels are compiled for the given Python and this platform. Flags after `--` go to
`mjai-bot play`.
"""

import argparse
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FILES = ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md")
FOLDERS = ("ext", "models", "mjai_bot")
HOST_GLIBC = (2, 35)  # Ubuntu 22.04's
LAUNCHER = '''"""Plays mjai over stdin and stdout: python -u bot.py SEAT"""

import sys

if sys.version_info[:2] != {version}:
    sys.exit("this bot was built for Python {version[0]}.{version[1]}")

from mjai_bot.cli.main import main

flags = {flags}
sys.exit(main(["play", *flags, *sys.argv[1:]]))
'''


def install(python: str, source: Path, target: Path) -> None:
    """Builds from a copy, so that the checkout and its own build stay as they are."""
    source.mkdir()
    for name in FILES:
        shutil.copy(ROOT / name, source)
    for name in FOLDERS:
        skipped = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
        shutil.copytree(ROOT / name, source / name, ignore=skipped)
    options = ["--quiet", "--no-deps", "--no-compile", f"--target={target}"]
    subprocess.run([python, "-m", "pip", "install", *options, str(source), "orjson"], check=True)
    shutil.rmtree(target / "bin", ignore_errors=True)


def newest_glibc(folder: Path) -> tuple[int, ...]:
    """The newest version of the C library that any compiled module asks for."""
    return max(
        (
            tuple(map(int, version))
            for library in folder.rglob("*.so")
            for version in re.findall(rb"GLIBC_(\d+)\.(\d+)", library.read_bytes())
        ),
        default=(),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--python", default="python3.10", help="the host's version, with pip")
    parser.add_argument("--out", type=Path, default=ROOT / "dist" / "submission.zip")
    parser.add_argument("flags", nargs="*", help="for mjai-bot play, after --")
    args = parser.parse_args()
    if shutil.which(args.python) is None:
        parser.error(f"there is no {args.python}: name the host's Python with --python")
    asking = [args.python, "-c", "import sys; print(*sys.version_info[:2])"]
    version = tuple(map(int, subprocess.check_output(asking).split()))
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "bot")
        install(args.python, Path(folder, "source"), target)
        (target / "bot.py").write_text(LAUNCHER.format(version=version, flags=args.flags))
        if newest_glibc(target) > HOST_GLIBC:
            print("warning: this needs a newer C library than Ubuntu 22.04's; build it there")
        args.out.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(args.out, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(target.rglob("*")):
                if path.name != "direct_url.json":  # it names the temporary folder
                    archive.write(path, path.relative_to(target))
    print(f"{args.out}: {args.out.stat().st_size / 1e6:.1f} MB, Python {version[0]}.{version[1]}")


if __name__ == "__main__":
    try:
        main()
    except (subprocess.CalledProcessError, OSError) as error:
        raise SystemExit(f"make_submission: {error}") from None
