"""The retrograde sweep, for any processor."""

from mjai_bot.ext.lanes cimport has_avx2

include "sweep.pxi"


def sweep_class():
    """The fastest Sweep that this processor can run."""
    if has_avx2():
        from mjai_bot.ext import sweep_avx2
        return sweep_avx2.Sweep
    return Sweep
