"""Runs any backend: a first layout, generations within the budget, the finals, and the reported figures."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

import numpy as np

from flpdsl.backends.building import Builder
from flpdsl.backends.clock import Clock
from flpdsl.backends.finals import final_course, winner
from flpdsl.backends.obstruction import explain
from flpdsl.backends.protocol import Backend, Brief, Standing
from flpdsl.engine.compiling import Stopwatch
from flpdsl.engine.crew import Crew, Halted
from flpdsl.engine.plant import Plan, Plant, layout_of, plan_of
from flpdsl.engine.scoring import score
from flpdsl.engine.survey import violations
from flpdsl.evaluators import make_evaluator
from flpdsl.model.errors import InfeasibleLayout, NoLayoutFound
from flpdsl.model.factory import Model
from flpdsl.model.floor import Layout
from flpdsl.model.results import Outcome, Progress, Search, Start

# Imported when chosen, because one of them needs an extra.
_BACKENDS = {"ga": "Ga", "memetic": "Memetic", "exact": "Exact"}


def backend_for(model: Model) -> Callable[[Brief], Backend]:
    """Raises FlpError when the model's method is not installed, or does not support the model."""
    name = model.settings.method
    method = getattr(import_module(f"flpdsl.backends.{name}"), _BACKENDS[name])
    if hasattr(method, "refuse_unsupported"):
        method.refuse_unsupported(model)
    return method


def search(model: Model, start: Layout | None, crew: Crew, report: Callable[[Progress], None] | None) -> Outcome:
    """Raises NoLayoutFound."""
    settings = model.settings
    method = backend_for(model)
    building, judging, breeding, finals = np.random.default_rng(settings.seed).spawn(4)
    plant = Plant(model, crew)
    evaluator, builder = make_evaluator(plant, judging), Builder(plant, plan_of(start) if start else None)
    course = final_course(plant, finals)
    start_is_feasible = start is not None and not violations(model, start)
    standing: Standing | None = None
    history: tuple[Progress, ...] = ()
    with Stopwatch() as stopwatch:
        clock = Clock(crew, stopwatch, settings.time_limit, report)
        with clock.catching_interrupt():
            plan = plan_of(start) if start and start_is_feasible else _first(builder, start, clock, building)
            brief = Brief(plant, evaluator, builder, plan, breeding, lambda: stopwatch.seconds)
            # With nothing to move, `exact` still has the schedule to prove.
            if builder.max_moves or settings.method == "exact":
                standing, history = _run(method(brief), clock, model)
            clock.begin_finals()
            if standing and standing.bound and plant.timed:
                # The finals judge by the dispatching rule, and would undo a proof about the best schedule.
                plan = standing.leaders[0].plan
            elif standing:
                plan = winner(brief, standing.leaders, course, finals)
            seconds = stopwatch.seconds
            clock.begin_scoring()
            found = score(model, layout_of(plan, "best"), crew)
            before = score(model, start, crew) if start and start_is_feasible else None
            if before and before.value <= found.value:
                found = replace(before, layout=replace(before.layout, name="best"))
            bound = standing.bound(found.layout) if standing and standing.bound else None
    stop = clock.stop or "nothing to move"
    if bound and not bound.proven and stop == "proven":
        stop = "bound stalled"  # the proof was for another layout than the start, which has been kept
    summary = Search(
        settings.method, settings.chosen_evaluator, settings.seed, clock.generation, stop, seconds, history
    )
    return Outcome(model, found, summary, Start(start, before) if start else None, bound)


def _first(builder: Builder, start: Layout | None, clock: Clock, random: np.random.Generator) -> Plan:
    plant = builder.plant
    model = plant.model
    # Whatever may not move is judged first: if that is infeasible, no search can help.
    pinned = {f: facility.fixed for f, facility in enumerate(model.facilities) if facility.fixed}
    name = "of the fixed facilities"
    if start and builder.max_moves == 0 and len(plant.movable):
        pinned, name = dict(enumerate(start.placements)) | pinned, f"{start.name}, in which nothing may move,"
    layout, whole = Layout(name, tuple(pinned.values())), len(pinned) == len(model.facilities)
    part = model if whole else replace(model, facilities=tuple(model.facilities[f] for f in pinned), rules=())
    if found := violations(part, layout):
        raise InfeasibleLayout(name, found)
    if whole:
        return plan_of(layout)
    with suppress(Halted):
        (plan,) = plant.crew.map(builder.first, [random])
        if plan is not None:
            return plan
    if clock.stop == "interrupted":
        raise KeyboardInterrupt
    raise NoLayoutFound(explain(builder))


def _run(backend: Backend, clock: Clock, model: Model) -> tuple[Standing | None, tuple[Progress, ...]]:
    settings = model.settings
    clock.begin_generations(settings.generations or (None if settings.time_limit else backend.default_generations))
    standing, history = None, []
    with suppress(Halted):
        for standing in backend.generations():
            clock.best = standing.best
            if not standing.counts:
                continue
            clock.generation += 1
            history.append(clock.progress)
            if standing.stop or clock.generation == clock.generations:
                clock.end(standing.stop or "generations")
            clock.watch()
            if clock.stop:
                break
    return standing, tuple(history)
