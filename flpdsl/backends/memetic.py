"""The default search: a small, diverse population in which every child is annealed before it competes."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from flpdsl.backends.breeding import Breeder, Recipe
from flpdsl.backends.protocol import Brief, Standing
from flpdsl.engine.crew import Halted
from flpdsl.engine.plant import Candidate, distinct

KIN = 0.05  # layouts whose drives differ by less than this share count as one family


class Memetic:
    def __init__(self, brief: Brief) -> None:
        self._brief, self._settings = brief, brief.plant.model.settings.memetic
        self._breeder = Breeder(brief)
        self.default_generations = self._breeder.default_generations

    def generations(self) -> Iterator[Standing]:
        brief, size = self._brief, self._settings.population
        population = brief.plant.crew.map(brief.plant.candidate, [brief.first])
        best = None
        children: dict[int, Candidate] = {}

        def breed(task: tuple[int, Recipe]) -> None:
            children[task[0]] = self._breeder.breed(task[1])

        for generation in count(1):
            children.clear()
            recipes = [self._breeder.recipe(generation, n, population) for n in range(self._settings.offspring)]
            try:
                brief.plant.crew.map(breed, enumerate(recipes))
                # Of equals the elder stays: it has a history, and may be the start.
                rivals = distinct([*population, *(children[n] for n in sorted(children))])
                values = brief.evaluator.judge(rivals, size).values
            except Halted:
                # The last children had the most work put into them. Those that are finished go to the finals.
                late = sorted(children.values(), key=lambda child: child.travel)
                leaders = [*late, *population] if best is None else [*population[:3], *late, *population[3:]]
                yield Standing(leaders, best, counts=False)
                raise
            population, best = self._survivors(rivals, values, size), float(values.min())
            yield Standing.ranked(rivals, values)

    def _survivors(self, rivals: list[Candidate], values: NDArray, size: int) -> list[Candidate]:
        """The best of each family, the best first. One family would otherwise soon take every place."""
        trips = self._brief.plant.leg_trips
        chosen: list[Candidate] = []
        for n in np.argsort(values, kind="stable"):
            rival = rivals[n]
            limit = KIN * (rival.legs * trips).sum()
            if all((np.abs(rival.legs - other.legs) * trips).sum() >= limit for other in chosen):
                chosen.append(rival)
        return chosen[:size]
