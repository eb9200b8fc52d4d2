"""What a backend is given, and what it gives back after each generation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from flpdsl.backends.building import Builder
from flpdsl.engine.plant import Candidate, Plan, Plant
from flpdsl.evaluators.protocol import Evaluator
from flpdsl.model.results import Bound, Stop


@dataclass(frozen=True)
class Brief:
    plant: Plant
    evaluator: Evaluator
    builder: Builder
    first: Plan  # feasible: the start, repaired if need be, or else a layout made from nothing
    random: np.random.Generator


class Standing(NamedTuple):
    leaders: list[Candidate]  # the best first
    best: float  # the search's own estimate for the first of them
    bound: Bound | None = None
    stop: Stop | None = None  # set by a backend that has finished by itself

    @classmethod
    def ranked(cls, rivals: Sequence[Candidate], values: NDArray) -> "Standing":
        return cls([rivals[i] for i in np.argsort(values, kind="stable")], float(values.min()))


class Backend(Protocol):
    default_generations: int

    def generations(self) -> Iterator[Standing]:
        """Runs for as long as it is asked for more, or until the crew is stopped and it raises Halted."""
        ...
