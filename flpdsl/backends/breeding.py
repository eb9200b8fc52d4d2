"""How the memetic search makes one child: where it starts, and how it is annealed."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flpdsl.backends.annealer import Annealer
from flpdsl.backends.crossing import cross
from flpdsl.backends.protocol import Brief
from flpdsl.engine.plant import Candidate, Plan
from flpdsl.engine.simulator import PARKED_AT, UNUSED

FRESH, CROSS, REHEAT, POLISH = range(4)
P = dict(wp=0, 
    base=1.0,
    hot=1.2,
    cold=0.15,
    cold_size=0.9,
    warm_lo=0.15,
    warm_hi=0.7,
    mix=(0.15, 0.35, 0.25, 0.25),
    share=0.5,
    p_lo=0.001,
    p_hi=0.02,
    p_end=0.2,
    screen=0.015,
    moves=3000,
    n_max=256,
    empties=0.7,
    common=4,
    noise=0.0,
    power=1.0,
)
LOG = []


@dataclass(frozen=True)
class Recipe:
    kind: int
    parents: tuple[Candidate, Candidate]
    ticks: float
    lots: NDArray
    random: np.random.Generator


class Breeder:
    def __init__(self, brief: Brief) -> None:
        self._brief, self._plant = brief, brief.plant
        self._annealer = Annealer(brief.builder)
        movable = len(brief.plant.movable)
        self._base = P["base"] * 200_000 * max(movable, 4) ** 1.5
        self.default_generations = 12

    def recipe(self, generation: int, number: int, population: list[Candidate]) -> Recipe:
        brief, plant = self._brief, self._plant
        (random,) = brief.random.spawn(1)
        mix = np.array(P["mix"]) * (1, len(population) > 1, 1, plant.timed)
        kind = int(random.choice(4, p=mix / mix.sum()))
        if generation == 1:
            kind = REHEAT if brief.builder.home is not None and number % 2 else FRESH
        favour = 1 / np.arange(1, len(population) + 1) ** P["power"]
        pair = random.choice(len(population), 2, replace=len(population) < 2, p=favour / favour.sum())
        ticks = self._base * generation
        count = int(
            np.clip(
                ticks / (P["moves"] * plant.simulation.ticks) * 2 ** random.uniform(-1, 1), 16, P["n_max"]
            )
        )
        tail = plant.model.settings.objective.tail
        lots = brief.evaluator.practice(min(int(count / (tail or 1)), 4096))
        return Recipe(kind, (population[pair[0]], population[pair[1]]), ticks, lots, random)

    def breed(self, recipe: Recipe) -> Candidate:
        plant, random, (mother, father) = self._plant, recipe.random, recipe.parents
        plant.crew.check()
        plan = None
        if recipe.kind == FRESH:
            plan = self._brief.builder.fresh(random)
        elif recipe.kind == CROSS:
            plan = self._brief.builder.repair(cross(plant, mother.plan, father.plan, random), random)
        plan = mother.plan if plan is None else plan
        share = 1.0 if recipe.kind == POLISH else P["share"] if plant.timed else 0.0
        weights = self._weights(mother, recipe)
        if share < 1:
            unit = self._annealer.step_cost(weights)
            heat = P["hot"] if recipe.kind == FRESH else _between(P["warm_lo"], P["warm_hi"], random)
            hot = heat * self._annealer.size
            noisy = (
                weights * random.lognormal(0, P["noise"] * random.random(), weights.shape)
                if plant.timed
                else weights
            )
            plan = self._annealer.run(
                plan,
                noisy,
                (unit * hot, unit * min(P["cold"] * self._annealer.size ** P["cold_size"], hot / 2)),
                recipe.ticks * (1 - share),
                random,
            )
        if share > 0:
            plan = self._polish(plant.candidate(plan), recipe, recipe.ticks * share, weights if P['wp'] else plant.trips)
        child = plant.candidate(plan)
        return child

    def _weights(self, parent: Candidate, recipe: Recipe) -> NDArray:
        """Loaded trips and, with a counted fleet, the empty drives that are common in a like layout."""
        plant = self._plant
        if not plant.drives_empty or not P["empties"]:
            return plant.trips
        shop, empty = plant.simulation.shop, np.zeros_like(plant.trips)
        sample = recipe.lots[: max(1, min(16, int(recipe.ticks / 50 / plant.simulation.ticks)))]
        for lots in sample:
            log = plant.simulation.log(parent.drives, lots)[1]
            order = sorted((copy, job) for job, count in enumerate(lots) for copy in range(count))
            if not order:
                continue
            steps = np.concatenate(
                [shop.steps[shop.first_step[job] : shop.first_step[job + 1]] for _, job in order]
            )
            driven = (
                (steps["next"] >= 0) & (steps["next"] != steps["facility"]) & (log[:, PARKED_AT] != UNUSED)
            )
            np.add.at(empty, (steps["facility"][driven], log[driven, PARKED_AT]), 1 / len(sample))
        common = empty >= np.sort(empty, axis=None)[-min(empty.size, P.get("common", 2) * len(empty))]
        return plant.trips + P["empties"] * empty * common

    def _polish(self, child: Candidate, recipe: Recipe, ticks: float, weights) -> Plan:
        plant, lots = self._plant, recipe.lots
        tail = plant.model.settings.objective.tail
        makespans = plant.simulation.run_here(child.drives, lots if tail else lots[:4])
        if tail:
            lots = lots[np.sort(np.argsort(-makespans, kind="stable")[: math.ceil(tail * len(lots))])]
        hot = max(makespans.mean(), 1) * _between(P["p_lo"], P["p_hi"], recipe.random)
        screen = P["screen"] * (child.legs * plant.trips[plant.trips > 0]).sum()
        return self._annealer.run(
            child.plan, weights, (hot, hot * P["p_end"]), ticks, recipe.random, lots, screen
        )


def _between(low: float, high: float, random: np.random.Generator) -> float:
    return low * (high / low) ** random.random()
