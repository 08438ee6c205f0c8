"""Builds the Cython kernels.

The sources in ext/ become the modules of mjai_bot.ext, and models/ installs as mjai_bot/models.
"""

import os
import platform
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

SOURCES = Path("ext")
# Cython finds a cimported module by its full name, so the sources are copied under that name.
STAGE = Path("build/stage")
KERNELS = STAGE / "mjai_bot" / "ext"
# Without fused multiply-adds, every instruction set rounds alike and so plays the same move.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
# By the end of a kernel's name. Such a kernel is imported only on a processor that can run it.
X86_FLAGS = {"avx2": ["-mavx2"], "avx512": ["-mavx512f", "-mavx512dq", "-mavx512vl"]}
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}


def staged_sources() -> list[Path]:
    """The copies keep their times, so that only what has changed is compiled again."""
    shutil.rmtree(STAGE, ignore_errors=True)
    shutil.copytree(SOURCES, KERNELS)
    for folder in STAGE.glob("*/**/"):
        (folder / "__init__.py").touch()
    return sorted(KERNELS.glob("*/*.pyx"))


def extension(source: Path) -> Extension:
    on_x86 = platform.machine().lower() in ("x86_64", "amd64")
    wide = X86_FLAGS.get(source.stem.split("_")[-1], []) if on_x86 else []
    return Extension(
        f"mjai_bot.ext.{source.parent.name}.{source.stem}",
        [str(source)],
        include_dirs=[str(SOURCES / "platform")],
        depends=[str(header) for header in SOURCES.glob("*/*.h")],
        extra_compile_args=[*FLAGS, *wide],
    )


setup(
    packages=[*find_packages(include=["mjai_bot*"]), "mjai_bot.models"],
    package_dir={"mjai_bot": "mjai_bot", "mjai_bot.models": "models"},
    package_data={"": ["py.typed", "*.pyi", "*.json", "*.npz", "*.html", "*.css", "*.js", "*.svg"]},
    include_package_data=False,
    ext_modules=cythonize(
        [extension(source) for source in staged_sources()],
        include_path=[str(STAGE)],
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
