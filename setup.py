"""Builds the Cython kernels.

mjai_bot/ext and mjai_bot/models are links to ext/ and models/, so both install inside the package.
"""

import os
import platform
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

KERNELS = Path("mjai_bot/ext")
# Without fused multiply-adds, every instruction set rounds alike and so plays the same move.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}


def extension(source: Path) -> Extension:
    wide = source.stem.endswith("_avx2") and platform.machine().lower() in ("x86_64", "amd64")
    return Extension(
        f"mjai_bot.ext.{source.stem}",
        [str(source)],
        include_dirs=[str(KERNELS)],
        depends=[str(header) for header in KERNELS.glob("*.h")],
        extra_compile_args=[*FLAGS, "-mavx2"] if wide else FLAGS,
    )


setup(
    packages=find_packages(include=["mjai_bot*"]),
    package_data={"": ["py.typed", "*.pyi", "*.json", "*.npz", "*.html", "*.css", "*.js", "*.svg"]},
    include_package_data=False,
    ext_modules=cythonize(
        [extension(source) for source in sorted(KERNELS.glob("*.pyx"))],
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
