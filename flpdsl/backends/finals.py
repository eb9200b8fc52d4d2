"""Picks the winner among a search's leaders, on scenarios that the search has not seen."""

from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from flpdsl.backends.protocol import Brief
from flpdsl.engine import scenarios
from flpdsl.engine.crew import Halted
from flpdsl.engine.plant import Candidate, Plan, Plant, distinct
from flpdsl.engine.scenarios import EvenSampler, Scenarios
from flpdsl.model.floor import Placement
from flpdsl.model.geometry import endpoints, footprint

_FINALISTS = 8
_TICKS = 250_000_000
_MOST_SCENARIOS = 32_768


def winner(brief: Brief, leaders: list[Candidate], course: Scenarios | None, random: np.random.Generator) -> Plan:
    finalists = distinct(leaders)[:_FINALISTS]
    best = finalists[0]
    with suppress(Halted):
        values = _values(brief, finalists, course)
        best, value = finalists[np.lexsort((_values(brief, finalists, None), values))[0]], values.min()
        # Nobody should move a machine for nothing: undo each move that the result can do without.
        for f in () if brief.builder.home is None else brief.builder.moves(best.plan):
            (plainer,) = brief.plant.crew.map(partial(_sent_home, brief, best.plan, random), [f])
            if plainer is None:
                continue
            tried = value if plainer.key == best.key else _values(brief, [plainer], course)[0]
            if tried <= value:
                best, value = plainer, tried
    return _without_idle_turns(brief, best.plan)


def _sent_home(brief: Brief, plan: Plan, random: np.random.Generator, f: int) -> Candidate | None:
    assert brief.builder.home is not None
    wish = plan.copy()
    wish[f] = brief.builder.home[f]
    repaired = brief.builder.repair(wish, random)
    return None if repaired is None or (repaired != wish).any() else brief.plant.candidate(wish)


def _without_idle_turns(brief: Brief, plan: Plan) -> Plan:
    """Of the turns that leave a facility's footprint and ports the same, take the start's, or else the least."""
    model, home, plan = brief.plant.model, brief.builder.home, plan.copy()
    for f in brief.plant.movable:
        facility = model.facilities[f]
        allowed = [Placement(0, 0, rotation) for rotation in sorted(facility.rotations)]
        looks = {at.rotation // 90: (footprint(facility, at), endpoints(model.hall, facility, at)) for at in allowed}
        alike = [turn for turn in looks if looks[turn] == looks[plan[f, 2]]]
        plan[f, 2] = home[f, 2] if home is not None and home[f, 2] in alike else alike[0]
    return plan


def final_course(plant: Plant, random: np.random.Generator) -> Scenarios | None:
    """The scenarios for the finals; None when the objective is travel."""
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
