"""What the plant makes and how it moves. Times are whole milliseconds."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

ScheduleRule = Literal["fifo", "spt", "lpt", "mwkr", "lwkr", "mopnr"]
Dispatch = Literal["fifo", "nearest"]


@dataclass(frozen=True)
class Demand:
    """The possible numbers of lots, ascending, each with a probability above zero."""

    values: tuple[int, ...]
    probabilities: tuple[float, ...]

    @classmethod
    def weighted(cls, weights: Iterable[tuple[int, float | Fraction]]) -> "Demand":
        """Raises ValueError when no weight is above zero."""
        possible = sorted((lots, weight) for lots, weight in weights if weight > 0)
        if not possible:
            raise ValueError("no number of lots is possible")
        total = sum(weight for _, weight in possible)
        return cls(tuple(lots for lots, _ in possible), tuple(float(w / total) for _, w in possible))

    @classmethod
    def uniform(cls, low: int, high: int) -> "Demand":
        return cls.weighted((lots, 1) for lots in range(low, high + 1))

    @classmethod
    def normal(cls, low: int, high: int, mean: float, sd: float) -> "Demand":
        """Raises ValueError when the range lies too far from the mean to have any probability."""
        if low == high:
            return cls.uniform(low, high)

        def mass(lots: int) -> float:
            # Taken from the upper tail on both sides, so that it is symmetric and keeps its digits.
            away, scale = abs(lots - mean), sd * math.sqrt(2)
            return math.erfc((away - 0.5) / scale) - math.erfc((away + 0.5) / scale)

        return cls.weighted((lots, mass(lots)) for lots in range(low, high + 1))

    @cached_property
    def mean(self) -> float:
        return math.fsum(lots * p for lots, p in zip(self.values, self.probabilities, strict=True))

    @cached_property
    def nominal(self) -> int:
        # The nudge sends a tie to the lower value whichever way the mean was rounded.
        return min(self.values, key=lambda lots: abs(lots - (self.mean - 1e-9)))


@dataclass(frozen=True)
class Step:
    facility: int
    duration: int


@dataclass(frozen=True)
class Job:
    name: str
    route: tuple[Step, ...]
    demand: Demand


@dataclass(frozen=True)
class Outlook:
    name: str
    probability: Fraction
    demands: tuple[tuple[int, Demand], ...]  # (job, the demand that replaces its own)


@dataclass(frozen=True)
class Flow:
    source: int
    target: int
    trips: float


@dataclass(frozen=True)
class Fleet:
    speed: Fraction  # metres a second
    count: int | None = None  # None is unlimited
    handling: int = 0
    dispatch: Dispatch = "fifo"
