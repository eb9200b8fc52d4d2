"""Picks the winner among a search's leaders, on scenarios that the search has not seen."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from flpdsl.backends.protocol import Brief
from flpdsl.engine import scenarios
from flpdsl.engine.crew import Halted
from flpdsl.engine.plant import Candidate, Plan, distinct
from flpdsl.engine.scenarios import EvenSampler, Scenarios

_FINALISTS = 6
_TICKS = 300_000_000
_MOST_SCENARIOS = 32_768


def winner(brief: Brief, leaders: list[Candidate], random: np.random.Generator) -> Plan:
    finalists, home = distinct(leaders)[:_FINALISTS], brief.builder.home
    best, course = finalists[0], _course(brief, random)
    with suppress(Halted):
        values = _values(brief, finalists, course)
        best, value = finalists[values.argmin()], values.min()
        # Nobody should move a machine for nothing: undo each move that the result can do without.
        if home is None:
            return best.plan
        for f in brief.builder.moves(best.plan):
            wish = best.plan.copy()
            wish[f] = home[f]
            repaired = brief.builder.repair(wish, random)
            if repaired is None or (repaired != wish).any():
                continue
            plainer = brief.plant.candidate(wish)
            if (tried := value if plainer.key == best.key else _values(brief, [plainer], course)[0]) <= value:
                best, value = plainer, tried
    return best.plan


def _course(brief: Brief, random: np.random.Generator) -> Scenarios | None:
    plant = brief.plant
    if not plant.timed:
        return None
    affordable = min(max(_TICKS // (_FINALISTS * plant.simulation.ticks), 16), _MOST_SCENARIOS)
    if plant.model.scenario_count <= affordable:
        return scenarios.every(plant.model)
    return EvenSampler(plant.model, random).draw(affordable)


def _values(brief: Brief, rivals: list[Candidate], course: Scenarios | None) -> NDArray:
    if course is None:
        return np.array([rival.travel for rival in rivals])
    tail = brief.plant.model.settings.objective.tail
    return np.array(
        [scenarios.objective(row, course.weights, tail) for row in brief.plant.makespans(rivals, course.lots)]
    )
