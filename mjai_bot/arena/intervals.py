"""Means with 95% intervals, where the games of one seed are not independent of each other.

A seed set is the unit of sampling. The error is that of a ratio estimator over sets, which is the
plain standard error of the sets' means when all of them are complete.
"""

import math
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

_NEARLY_NORMAL = 1000  # degrees of freedom beyond which Student's t is taken as normal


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
        return Estimate(
            mean, error, error * t_quantile(0.975, min(self.sets - 1, _NEARLY_NORMAL + 1))
        )

    def p_value(self) -> float | None:
        """The one-tailed level at which the mean differs from zero, in its own direction."""
        mean, error, _ = self.estimate()
        if not error:
            return None
        return 1 - t_cdf(abs(mean) / error, self.sets - 1)


def t_cdf(t: float, degrees: int) -> float:
    """Student's distribution, by the finite series that whole degrees of freedom allow."""
    if degrees > _NEARLY_NORMAL:
        return NormalDist().cdf(t)
    angle = math.atan(t / math.sqrt(degrees))
    cosine, odd = math.cos(angle), degrees % 2
    term, series = cosine if odd else 1.0, 0.0
    for power in range(odd, degrees - 1, 2):
        series += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    series *= math.sin(angle)
    return 0.5 + ((angle + series) / math.pi if odd else series / 2)


@lru_cache(maxsize=64)
def t_quantile(level: float, degrees: int) -> float:
    low, high = 0.0, 1000.0
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (middle, high) if t_cdf(middle, degrees) < level else (low, middle)
    return high
