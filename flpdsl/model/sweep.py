"""What a sweep gives back. Figures are in metres and seconds."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean
from typing import Any, NamedTuple

from flpdsl.model.factory import Model

Combination = tuple[tuple[str, str], ...]  # each varied param with one of its values, as written


@dataclass(frozen=True)
class Run:
    """One combination solved with one seed."""

    params: Combination
    seed: int
    # What `solve --json` prints, or an "error". Plain data, which travels and is saved as it is.
    result: Mapping[str, Any]

    @property
    def error(self) -> str | None:
        return self.result.get("error")


class Row(NamedTuple):
    """One combination with all its seeds."""

    params: Combination
    runs: tuple[Run, ...]

    @property
    def solved(self) -> list[Run]:
        return [run for run in self.runs if run.error is None]

    @property
    def values(self) -> list[float]:
        return [run.result["objective"]["value"] for run in self.solved]

    @property
    def mean(self) -> float:
        return fmean(self.values)

    @property
    def spread(self) -> float:
        return max(self.values) - min(self.values)


@dataclass(frozen=True)
class Sweep:
    model: Model  # of the first combination that has one
    varied: tuple[str, ...]
    runs: tuple[Run, ...]  # by combination, the last param changing fastest, and then by seed
    planned: int  # more than there are runs when the sweep was cut short
    amounts: Mapping[tuple[str, str], float]  # the size of each (param, value), for putting them in order

    @property
    def rows(self) -> list[Row]:
        return [Row(params, tuple(runs)) for params, runs in groupby(self.runs, lambda run: run.params)]
