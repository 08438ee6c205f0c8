"""The retrograde sweep, for any processor."""

from importlib import import_module

from mjai_bot.ext.platform.lanes cimport has_avx2, has_avx512

include "sweep.pxi"


def instruction_sets():
    """Those that this processor can run, the fastest last."""
    return ["portable"] + ["avx2"] * (has_avx2() != 0) + ["avx512"] * (has_avx512() != 0)


def sweep_class(instructions=None):
    """The Sweep for one of `instruction_sets`, by default the fastest."""
    usable = instruction_sets()
    instructions = instructions or usable[len(usable) - 1]
    if instructions not in usable:
        raise ValueError(f"this processor runs {', '.join(usable)}, not {instructions!r}")
    if instructions == "portable":
        return Sweep
    return import_module(f"mjai_bot.ext.search.sweep_{instructions}").Sweep
