"""Means with 95% intervals, where the games of one seed are not independent of each other.

A seed set is the unit of sampling. The error is that of a ratio estimator over sets, which is the
plain standard error of the sets' means when all of them are complete.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.special import stdtr, stdtrit

FEWEST_SETS = 30  # before a variance is trusted to stop on
_ALPHA = 0.05
_TIGHTEST_AT = 200  # sets, for the interval that holds at every look


class Estimate(NamedTuple):
    mean: float
    error: float | None  # the standard error; None with fewer than two sets
    margin: float | None  # half the 95% interval


class SetMean:
    """A running mean in constant memory: only sets that may still grow are held apart."""

    def __init__(self) -> None:
        self.count = 0
        self.sets = 0
        self._total = 0.0
        self._squares = 0.0
        self._open: dict[int, tuple[float, int]] = {}
        self._moments = [0.0, 0.0, 0.0]  # over sets: total squared, total x count, count squared

    def add(self, seed: int, value: float) -> None:
        total, count = self._open.get(seed, (0.0, 0))
        self._open[seed] = (total + value, count + 1)
        self.sets += count == 0
        self.count += 1
        self._total += value
        self._squares += value * value
        self._moments[0] += value * (2 * total + value)
        self._moments[1] += total + value * (count + 1)
        self._moments[2] += 2 * count + 1

    def close(self, seed: int) -> None:
        self._open.pop(seed, None)

    @property
    def deviation(self) -> float | None:
        """The standard deviation of single values."""
        if self.count < 2:
            return None
        return math.sqrt(max(0.0, self._squares - self._total**2 / self.count) / (self.count - 1))

    def estimate(self) -> Estimate:
        mean = self._total / self.count
        if self.sets < 2:
            return Estimate(mean, None, None)
        totals, products, counts = self._moments
        residuals = max(0.0, totals - 2 * mean * products + mean * mean * counts)
        error = math.sqrt(residuals * self.sets / (self.sets - 1)) / self.count
        return Estimate(mean, error, error * t_quantile(0.975, self.sets - 1))

    def p_value(self) -> float | None:
        """The one-tailed level at which the mean differs from zero, in its own direction."""
        mean, error, _ = self.estimate()
        if not error:
            return None
        return float(stdtr(self.sets - 1, -abs(mean) / error))


class Stop(NamedTuple):
    margin: float = 0.0  # once the 95% interval is this narrow
    when_clear: bool = False  # or once an interval that holds at every look leaves out a tie

    def estimate(self, mean: SetMean) -> Estimate:
        """With the wider margin under `when_clear`, as that rule looks at the result."""
        found = mean.estimate()
        if self.when_clear and found.error is not None:
            return found._replace(margin=anytime_margin(found.error, mean.sets))
        return found

    def reason(self, figures: Sequence[SetMean], leads: Sequence[SetMean]) -> str | None:
        """All figures must be narrow, or all leads clear of zero."""
        if min(mean.sets for mean in (*figures, *leads)) < FEWEST_SETS:
            return None
        gaps = map(self.estimate, leads)
        if self.when_clear and all(abs(each.mean) > (each.margin or 0) for each in gaps):
            return "clear"
        widest = max(self.estimate(mean).margin or 0 for mean in figures)
        return "margin" if widest <= self.margin else None


def anytime_margin(error: float, sets: int) -> float:
    """Half of a 95% interval that holds however often it is looked at.

    It is Robbins's normal mixture, with the variance estimated from the sets.
    """
    logs = -2 * math.log(_ALPHA)
    mixed = 1 + sets * (logs + math.log(logs + 1)) / _TIGHTEST_AT
    return error * math.sqrt(mixed / (mixed - 1) * (math.log(mixed) + logs))


def t_quantile(level: float, degrees: int) -> float:
    """Of Student's distribution."""
    return float(stdtrit(degrees, level))
