"""Means with 95% intervals, where the games of one seed are not independent of each other.

A seed set is the unit of sampling. The error is that of a ratio estimator over sets, which is the
plain standard error of the sets' means when all of them are complete.
"""

import math
from typing import NamedTuple

from scipy.special import stdtr, stdtrit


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


def t_quantile(level: float, degrees: int) -> float:
    """Of Student's distribution."""
    return float(stdtrit(degrees, level))
