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


def extension(source: Path) -> Extension:
    on_x86 = platform.machine().lower() in ("x86_64", "amd64")
    wide = X86_FLAGS.get(source.stem.split("_")[-1], []) if on_x86 else []
    return Extension(
        f"mjai_bot.ext.{source.stem}",
        [str(source)],
        include_dirs=[str(KERNELS)],
        depends=[str(header) for header in KERNELS.glob("*.h")],
        extra_compile_args=[*FLAGS, *wide],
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
