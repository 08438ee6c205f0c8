"""Builds the Cython kernels. docs/architecture.md tells for which systems, and how that is checked.

The sources in ext/ become the modules of mjai_bot.ext, and models/ installs as mjai_bot/models.
The sources also install, as mjai_bot/kernel_sources, since the bot's version is a digest of them.
"""

import multiprocessing
import os
import shutil
import subprocess
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

SOURCES = Path("ext")
# Cython finds a cimported module by its full name, so the sources are copied under that name.
STAGE = Path("build/stage")
KERNELS = STAGE / "mjai_bot" / "ext"
# Cython's code for memoryviews, which would be most of every kernel, is compiled once, as this.
SHARED = "mjai_bot.ext.platform.memoryviews"
# Without fused multiply-adds, every instruction set rounds alike and so plays the same move.
GNU_FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fsigned-char"]
# Warnings about the C that Cython writes. The last is for Clang, which does not know the second.
GNU_FLAGS += ["-Wno-unused", "-Wno-discarded-qualifiers", "-Wno-unknown-warning-option"]
MSVC_FLAGS = ["/std:c11", "/fp:precise"]
# It adds no instructions. GCC's generic tuning copies a struct in pieces of 16 bytes, which stalls.
TUNE = "-mtune=skylake-avx512"
# By the end of a kernel's name. Such a kernel is imported only on a processor that can run it.
GNU_WIDE = {"avx2": ["-mavx2", TUNE], "avx512": ["-mavx512f", "-mavx512dq", "-mavx512vl", TUNE]}
MSVC_WIDE = {"avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}
CORES = os.cpu_count() or 1


class BuildKernels(build_ext):
    """Chooses the flags by the compiler, and by the processor that it compiles for."""

    def run(self) -> None:
        if self.inplace:  # `pip install --editable` would start afresh in a temporary folder
            self.build_lib = "build/inplace"
        super().run()

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "msvc":
            flags, wide = MSVC_FLAGS, MSVC_WIDE if self.plat_name == "win-amd64" else {}
        else:
            flags, wide = GNU_FLAGS, GNU_WIDE if self.only_for_x86() else {}
        added = os.environ.get("MJAI_BOT_CFLAGS", "").split()  # last, so that they win
        for kernel in self.extensions:
            kernel.extra_compile_args = flags + wide.get(kernel.name.split("_")[-1], []) + added
        super().build_extensions()

    def only_for_x86(self) -> bool:
        """Asks the compiler itself, since it may be building for another machine than this."""
        test = b"#ifndef __x86_64__\n#error\n#endif\n"
        command = [*self.compiler.compiler_so, "-fsyntax-only", "-x", "c", "-"]
        return subprocess.run(command, input=test, capture_output=True).returncode == 0


def staged_sources() -> list[Path]:
    """The copies keep their times, so that only what has changed is compiled again."""
    shutil.rmtree(STAGE, ignore_errors=True)
    shutil.copytree(SOURCES, KERNELS)
    for folder in STAGE.glob("*/**/"):
        (folder / "__init__.py").touch()
    return sorted(KERNELS.glob("*/*.pyx"))


def extension(source: Path) -> Extension:
    return Extension(
        f"mjai_bot.ext.{source.parent.name}.{source.stem}",
        [source.as_posix()],
        include_dirs=[(SOURCES / "platform").as_posix()],
        depends=["setup.py", *sorted(header.as_posix() for header in SOURCES.glob("*/*.h"))],
    )


setup(
    packages=[*find_packages(include=["mjai_bot*"]), "mjai_bot.models", "mjai_bot.kernel_sources"],
    package_dir={
        "mjai_bot": "mjai_bot",
        "mjai_bot.models": "models",
        "mjai_bot.kernel_sources": "ext",
    },
    package_data={
        "": ["py.typed", "*.pyi", "*.json", "*.npz", "*.html", "*.css", "*.js", "*.svg"],
        "mjai_bot": ["locales/*.po"],
        "mjai_bot.kernel_sources": ["*/*.p[xy][dix]", "*/*.h"],
    },
    include_package_data=False,
    ext_modules=cythonize(
        [
            *map(extension, staged_sources()),
            Extension(SHARED, ["memoryviews.c"], depends=["setup.py"]),
        ],
        shared_utility_qualified_name=SHARED,
        include_path=[str(STAGE)],
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
        quiet=True,
        # A process that is not forked would run this file again.
        nthreads=CORES if multiprocessing.get_start_method() == "fork" else 0,
    ),
    cmdclass={"build_ext": BuildKernels},
    options={"build_ext": {"parallel": CORES}},
)
