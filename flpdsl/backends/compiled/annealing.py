"""Simulated annealing over feasible layouts, on weighted travel or on the simulated makespan."""

from numpy.typing import NDArray

from flpdsl.backends.compiled.moves import propose
from flpdsl.backends.compiled.pricing import REFUSED, Traffic, measure_legs, price, repaint_moved
from flpdsl.backends.compiled.trial import MOVED, STANDING, Trial, race
from flpdsl.backends.compiled.twins import trade_twins
from flpdsl.backends.compiled.walk import LUCK, finish, roll
from flpdsl.engine.compiling import Record, inner, kernel
from flpdsl.engine.lanes import bare
from flpdsl.engine.placement import copy_plan, put_all
from flpdsl.engine.site import ROUTED, Site
from flpdsl.engine.waves import repaint

STAGES = 64


@inner
def _keep_makespans(makespans: NDArray) -> None:
    for s in range(makespans.shape[1]):
        makespans[STANDING, s] = makespans[MOVED, s]


@kernel
def anneal(site: Site, walk: Record, traffic: Traffic, trial: Trial, heats: NDArray, plan: NDArray) -> None:
    """Improve a feasible `plan` in place. The budget counts ticks of work, so a run repeats exactly.

    The result is the best layout after the first quarter: returning the start would teach the search nothing.
    """
    hall, spots, timed = site.hall, site.spots, len(trial.lots) > 0
    put_all(hall, spots, plan)
    if hall.metric == ROUTED:
        repaint(hall, spots, bare(site.boards), 0, 0, hall.width, hall.depth)
    walk.cost, walk.best = measure_legs(site, traffic), -REFUSED
    walk.stamp += 1
    if timed:
        walk.cost = race(site, walk, traffic, trial, REFUSED)
        _keep_makespans(trial.makespans)
    spots.ticks, stage_ticks = 0, walk.budget // len(heats)

    for stage in range(len(heats)):
        if stage == len(heats) // 4:
            walk.best = walk.cost
            copy_plan(hall, spots, plan)
        heat, trading = heats[stage], int(stage_ticks * walk.twin_share)
        while trading > 0 and not site.halt[0]:
            trade_twins(hall, spots, walk, traffic.between, heat, min(trading, 2_000_000), plan)
            trading -= 2_000_000
            if trading <= 0:
                walk.cost = measure_legs(site, traffic)
        while spots.ticks < (stage + 1) * stage_ticks and not site.halt[0]:
            allowance, change = heat * walk.luck[roll(walk, LUCK)], REFUSED
            walk.painted = 0
            if propose(site, walk, traffic):
                change = price(
                    site, walk, traffic, walk.screen * walk.luck[roll(walk, LUCK)] if timed else allowance
                )
            if timed and change < REFUSED:
                change = race(site, walk, traffic, trial, allowance)
            finish(hall, spots, walk, change < REFUSED)
            if change == REFUSED:
                if walk.painted:
                    repaint_moved(hall, spots, bare(site.boards), walk)
                continue
            for i in range(walk.touched_count):
                leg = traffic.legs[traffic.touched[i]]
                leg.length = leg.fresh
            _keep_makespans(trial.makespans)
            walk.cost += change
            if walk.cost < walk.best:
                walk.best = walk.cost
                copy_plan(hall, spots, plan)
