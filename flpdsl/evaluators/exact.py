"""The evaluators without sampling error: one value for a layout, worked out once."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from flpdsl.engine import scenarios
from flpdsl.engine.plant import Candidate, Plant
from flpdsl.engine.scenarios import EvenSampler, Scenarios
from flpdsl.evaluators.protocol import Verdict

_BATCH_NUMBERS = 2_000_000  # bounds the memory that scenarios and their results take at once
_REMEMBERED = 200_000


class Travel:
    """Expected travel has a closed form, so nothing is simulated."""

    scenarios = 0

    def judge(self, rivals: Sequence[Candidate], keep: int) -> Verdict:
        return Verdict.by_rank(np.array([rival.travel for rival in rivals]), keep)

    def practice(self, count: int) -> NDArray:
        return np.zeros((0, 0), np.int32)


class Nominal:
    """The makespan of the standard scenario alone."""

    scenarios = 1

    def __init__(self, plant: Plant, random: np.random.Generator) -> None:
        self._plant, self._lots = plant, scenarios.nominal(plant.model).lots

    def judge(self, rivals: Sequence[Candidate], keep: int) -> Verdict:
        return Verdict.by_rank(self._plant.makespans(rivals, self._lots)[:, 0], keep)

    def practice(self, count: int) -> NDArray:
        return self._lots


class Exhaustive:
    """The paper's eq. 1: every scenario, weighted by its probability."""

    def __init__(self, plant: Plant, random: np.random.Generator) -> None:
        self._plant, self._sampler = plant, EvenSampler(plant.model, random)
        self.scenarios = plant.model.scenario_count
        self._batch = _BATCH_NUMBERS // len(plant.model.jobs)
        self._all = scenarios.every(plant.model) if self.scenarios <= self._batch else None
        self._known: dict[bytes, float] = {}

    def judge(self, rivals: Sequence[Candidate], keep: int) -> Verdict:
        if len(self._known) > _REMEMBERED:
            self._known = {rival.key: self._known[rival.key] for rival in rivals if rival.key in self._known}
        new = list({rival.key: rival for rival in rivals if rival.key not in self._known}.values())
        together = max(1, _BATCH_NUMBERS // self.scenarios)
        for first in range(0, len(new), together):
            self._score(new[first : first + together])
        return Verdict.by_rank(np.array([self._known[rival.key] for rival in rivals]), keep)

    def practice(self, count: int) -> NDArray:
        return self._sampler.draw(count).lots

    def _batches(self) -> Iterator[Scenarios]:
        return iter([self._all]) if self._all else scenarios.every_batch(self._plant.model, self._batch)

    def _score(self, rivals: Sequence[Candidate]) -> None:
        parts = [(self._plant.makespans(rivals, lots), weights) for lots, weights in self._batches()]
        makespans, weights = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
        for rival, row in zip(rivals, makespans, strict=True):
            self._known[rival.key] = scenarios.objective(row, weights, self._plant.model.settings.objective.tail)
