"""The nominal scenario as a list of tasks, and what can be said of it without a solver. Times are in ms."""

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from numpy.typing import NDArray

from flpdsl.model.factory import Model


class Task(NamedTuple):
    """One operation of one lot. The task before it in the list is the lot's previous step."""

    step: int
    facility: int
    duration: int
    elder: int | None  # the same step of the job's previous lot


class Workload:
    def __init__(self, model: Model) -> None:
        self.tasks: list[Task] = []
        self.ways: dict[int, tuple[int, int]] = {}  # the drive that brings a task's lot, where it needs one
        self.handling = model.fleet.handling if model.fleet else 0
        self.capacities = [facility.capacity for facility in model.facilities]
        self.floor = 0  # no layout ends sooner
        for job, lots in zip(model.jobs, model.nominal_lots, strict=True):
            for copy in range(lots):
                passage = 0
                for s, step in enumerate(job.route):
                    t = len(self.tasks)
                    self.tasks.append(Task(s, step.facility, step.duration, t - len(job.route) if copy else None))
                    if model.fleet and s and job.route[s - 1].facility != step.facility:
                        self.ways[t] = job.route[s - 1].facility, step.facility
                    passage += step.duration + (2 * self.handling if t in self.ways else 0)
                self.floor = max(self.floor, passage)
        loads: Counter[int] = Counter()
        for task in self.tasks:
            loads[task.facility] += task.duration
        self.floor = max([self.floor, *(load // self.capacities[f] for f, load in loads.items())])
        # With a vehicle for every trip none has to drive empty, just as in an unlimited fleet.
        count = model.fleet and model.fleet.count
        self.vehicles = count if count and count < len(self.ways) else None
        if self.vehicles:
            self.floor = max(self.floor, 2 * self.handling * len(self.ways) // self.vehicles)

    def replay(self, starts: Sequence[int], pickups: Mapping[int, int], drives: NDArray) -> int:
        """The makespan when work keeps this order, but meets these drive times and the real fleet.

        The schedule is built afresh, so it is feasible whatever the solver's model left out.
        """
        places = [[0] * min(capacity, len(self.tasks)) for capacity in self.capacities]
        fleet: list[tuple[int, int | None]] = [(0, None)] * (self.vehicles or 0)  # free from, parked at
        ends = [0] * len(self.tasks)
        arrivals: dict[int, int] = {}
        # Of two things at one instant the shorter goes first, and a lot's trip before its operation.
        events = [(starts[t], task.duration, t, True) for t, task in enumerate(self.tasks)]
        events += [(pickups.get(t, starts[t]), 0, t, False) for t in self.ways]
        for _, duration, t, works in sorted(events):
            task = self.tasks[t]
            ready = arrivals.get(t, ends[t - 1] if task.step else 0)
            if works:
                ends[t] = max(ready, places[task.facility][0]) + duration
                heapq.heapreplace(places[task.facility], ends[t])
                continue
            source, target = self.ways[t]
            ride = 2 * self.handling + int(drives[source, target])
            if fleet:
                ready, v = min(
                    (max(ready, free) + (0 if parked is None else int(drives[source, parked])), v)
                    for v, (free, parked) in enumerate(fleet)
                )
                fleet[v] = ready + ride, target
            arrivals[t] = ready + ride
        return max(ends, default=0)
