"""The default search: a small, diverse population in which every child is annealed before it competes."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from flpdsl.backends.breeding import Breeder
from flpdsl.backends.protocol import Brief, Standing
from flpdsl.engine.plant import Candidate, distinct

KIN = 0.05  # layouts whose drives differ by less than this share count as one family


class Memetic:
    def __init__(self, brief: Brief) -> None:
        self._brief, self._settings = brief, brief.plant.model.settings.memetic
        self._breeder = Breeder(brief)
        self._trips = brief.plant.trips[brief.plant.trips > 0]
        self.default_generations = self._breeder.default_generations

    def generations(self) -> Iterator[Standing]:
        brief, size = self._brief, self._settings.population
        population = brief.plant.crew.map(brief.plant.candidate, [brief.first])
        for generation in count(1):
            recipes = [self._breeder.recipe(generation, n, population) for n in range(self._settings.offspring)]
            children = brief.plant.crew.map(self._breeder.breed, recipes)
            # Of equals the elder stays: it has a history, and may be the start.
            rivals = distinct(population + children)
            values = brief.evaluator.judge(rivals, size).values
            population = self._survivors(rivals, values, size)
            yield Standing.ranked(rivals, values)

    def _survivors(self, rivals: list[Candidate], values: NDArray, size: int) -> list[Candidate]:
        """The best of each family, the best first. One family would otherwise soon take every place."""
        chosen: list[Candidate] = []
        for n in np.argsort(values, kind="stable"):
            rival = rivals[n]
            limit = KIN * (rival.legs * self._trips).sum()
            if all((np.abs(rival.legs - other.legs) * self._trips).sum() >= limit for other in chosen):
                chosen.append(rival)
        return chosen[:size]
