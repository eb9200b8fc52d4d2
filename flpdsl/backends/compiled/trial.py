"""What a move does to the makespan: a paired race against the layout before it, on the same scenarios."""

import math
from typing import NamedTuple

from numpy.typing import NDArray

from flpdsl.backends.compiled.pricing import REFUSED, Traffic
from flpdsl.engine.compiling import Record, inlined, inner
from flpdsl.engine.schedules import run_scenarios
from flpdsl.engine.shop import Room, Shop
from flpdsl.engine.site import Site
from flpdsl.engine.waves import measure_all

STANDING, MOVED, EMPTIES = range(3)
_DOUBT = 0.8  # standard errors by which a move must look too costly to be dropped early


class Trial(NamedTuple):
    shop: Shop
    room: Room
    lots: NDArray  # no rows when only travel counts
    lengths: NDArray
    drives: NDArray
    makespans: NDArray  # rows STANDING, MOVED and EMPTIES
    log: NDArray  # no rows


@inlined
def _milliseconds(hall: Record, length: float) -> int:
    return math.floor((2 * hall.pace_above * length + hall.pace_below) / (2 * hall.pace_below))


@inner
def race(site: Site, walk: Record, traffic: Traffic, trial: Trial, allowance: float) -> float:
    """The change in mean makespan, or REFUSED. The move must have been priced."""
    hall, spots = site.hall, site.spots
    if trial.shop.terms.vehicles:
        measure_all(site, trial.lengths)
        for a in range(hall.count):
            for b in range(hall.count):
                trial.drives[a, b] = _milliseconds(hall, trial.lengths[a, b])
    else:
        same = allowance < REFUSED
        for leg in traffic.legs:
            length = leg.fresh if leg.stamp == walk.stamp else leg.length
            same &= length == leg.length
            trial.drives[leg.source, leg.target] = _milliseconds(hall, length)
        if same:
            for s in range(len(trial.lots)):
                trial.makespans[MOVED, s] = trial.makespans[STANDING, s]
            return 0.0

    done, summed, squares = 0, 0.0, 0.0
    while done < len(trial.lots):
        if site.halt[0]:
            return REFUSED
        end = min(len(trial.lots), done + walk.batch)
        moved, empties = trial.makespans[MOVED][done:end], trial.makespans[EMPTIES][done:end]
        run_scenarios(trial.shop, trial.drives, trial.lots[done:end], trial.room, moved, empties, trial.log)
        spots.ticks += (end - done) * walk.scenario_ticks
        for s in range(done, end):
            difference = trial.makespans[MOVED, s] - trial.makespans[STANDING, s]
            summed += difference
            squares += difference * difference
        done = end
        # The doubt is about the scenarios still to come, so it ends at nothing.
        variance = max(0.0, squares - summed * summed / done) / max(1, done - 1)
        if summed / done - _DOUBT * math.sqrt(variance / done * (1 - done / len(trial.lots))) > allowance:
            return REFUSED
    return summed / done
