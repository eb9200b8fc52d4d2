"""Layouts of one model, set against the first of them. Figures are in metres and seconds."""

from dataclasses import dataclass, field
from typing import Literal

from flpdsl.model.factory import Model
from flpdsl.model.results import Score

Verdict = Literal["better", "worse", "same", "noise"]


@dataclass(frozen=True)
class Gain:
    """How much lower a figure is than the baseline's. A loss is negative."""

    value: float
    share: float | None  # of the baseline's figure; None when that is zero
    ci95: tuple[float, float] | None = None  # paired; None when the gain is exact

    @property
    def verdict(self) -> Verdict:
        low, high = self.ci95 or (self.value, self.value)
        if low == high == 0:
            return "same"
        return "better" if low > 0 else "worse" if high < 0 else "noise"


@dataclass(frozen=True)
class Duel:
    """The probability that a layout finishes before, with or after the baseline."""

    wins: float
    ties: float
    losses: float


@dataclass(frozen=True)
class Difference:
    objective: Gain
    travel: Gain
    makespan: Gain | None  # of the expected makespan; None without jobs
    duel: Duel | None
    moved: tuple[int, ...]


@dataclass(frozen=True)
class Comparison:
    model: Model = field(repr=False)
    scores: tuple[Score, ...]  # the baseline first
    differences: tuple[Difference, ...]  # one for each score after the baseline
    firsts: tuple[float, ...] | None  # for each score, the probability that it alone finishes first
    lead: Gain | None  # of the best layout after the baseline over the next best, where there are two

    @property
    def baseline(self) -> Score:
        return self.scores[0]

    @property
    def rivals(self) -> list[tuple[Score, Difference]]:
        return list(zip(self.scores[1:], self.differences, strict=True))

    @property
    def best_rival(self) -> tuple[Score, Difference]:
        return min(self.rivals, key=lambda rival: rival[0].value)
