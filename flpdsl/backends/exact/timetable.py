"""The nominal scenario's schedule as CP-SAT variables."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import permutations

from numpy.typing import NDArray
from ortools.sat.python.cp_model import CpModel, IntVar

from flpdsl.backends.exact.solver import Values
from flpdsl.backends.exact.workload import Workload


class Timetable:
    """Times are counted in beats of `beat` milliseconds: CP-SAT is much faster with small numbers."""

    def __init__(self, cp: CpModel, work: Workload, horizon: int, drive_times: Iterable[int]) -> None:
        """Only schedules that end by `horizon` count. Every drive is a sum of `drive_times`."""
        self.cp, self._work = cp, work
        self.beat = math.gcd(2 * work.handling, *drive_times, *(task.duration for task in work.tasks)) or 1
        self.horizon = horizon // self.beat
        self.makespan = cp.new_int_var(0, self.horizon, "")
        self._starts = [cp.new_int_var(0, self.horizon, "") for _ in work.tasks]
        self._ends = [start + task.duration // self.beat for start, task in zip(self._starts, work.tasks, strict=True)]
        # By task: when the vehicle that brings its lot starts to load, and when it has unloaded.
        self._pickups: dict[int, IntVar] = {}
        self._deliveries: dict[int, IntVar] = {}
        visits = defaultdict(list)
        for t, task in enumerate(work.tasks):
            visits[task.facility].append(t)
            cp.add(self.makespan >= self._ends[t])
            if task.step:
                cp.add(self._starts[t] >= self._ends[t - 1])
            # Lots of one job are alike and can swap names at any step, so none needs to overtake.
            if task.elder is not None:
                cp.add(self._starts[t] >= self._starts[task.elder])
        for f, tasks in visits.items():
            self._share(tasks, work.capacities[f])
        cp.minimize(self.makespan)

    def carry(self, drives: Mapping[tuple[int, int], IntVar | int]) -> None:
        """Lots take these many beats from one facility to the next. A counted fleet never drives empty."""
        cp, work, rides, lengths = self.cp, self._work, [], []
        for t, way in work.ways.items():
            length = drives[way] + 2 * work.handling // self.beat
            if work.vehicles is None:
                cp.add(self._starts[t] >= self._ends[t - 1] + length)
                continue
            self._pickups[t], self._deliveries[t] = (cp.new_int_var(0, self.horizon, "") for _ in range(2))
            lengths.append(length)
            rides.append(cp.new_interval_var(self._pickups[t], length, self._deliveries[t], ""))
            cp.add(self._pickups[t] >= self._ends[t - 1])
            cp.add(self._starts[t] >= self._deliveries[t])
            if (elder := work.tasks[t].elder) is not None:
                cp.add(self._pickups[t] >= self._pickups[elder])
        if work.vehicles is not None:
            cp.add_cumulative(rides, [1] * len(rides), work.vehicles)
            cp.add(sum(lengths) <= work.vehicles * self.makespan)

    def drive_empty(self, drives: NDArray, *, on_call: bool) -> None:
        """Give each vehicle a tour. Unless it waits to be called, it may set off before a lot is ready."""
        cp, ways, depot = self.cp, self._work.ways, 0
        nodes = {t: node for node, t in enumerate(ways, 1)}
        firsts = [(depot, node, cp.new_bool_var("")) for node in nodes.values()]
        arcs = firsts + [(node, depot, cp.new_bool_var("")) for node in nodes.values()]
        for before, t in permutations(ways, 2):
            follows, empty = cp.new_bool_var(""), int(drives[ways[t][0], ways[before][1]]) // self.beat
            arcs.append((nodes[before], nodes[t], follows))
            cp.add(self._pickups[t] >= self._deliveries[before] + empty).only_enforce_if(follows)
            if on_call:
                cp.add(self._pickups[t] >= self._ends[t - 1] + empty).only_enforce_if(follows)
        cp.add_multiple_circuit(arcs)
        cp.add(sum(first for *_, first in firsts) <= (self._work.vehicles or len(ways)))

    def times(self, values: Values) -> tuple[list[int], dict[int, int]]:
        """When each task starts in a solution, and when a counted fleet picks up its lot."""
        return (
            [values[start.index] * self.beat for start in self._starts],
            {t: values[pickup.index] * self.beat for t, pickup in self._pickups.items()},
        )

    def _share(self, tasks: list[int], capacity: int) -> None:
        if capacity >= len(tasks):
            return
        cp, span = self.cp, self.cp.new_fixed_size_interval_var
        lengths = [(self._starts[t], self._work.tasks[t].duration // self.beat) for t in tasks]
        lasting = [span(start, length, "") for start, length in lengths if length]
        if capacity == 1:
            cp.add_no_overlap(lasting)
        else:
            cp.add_cumulative(lasting, [1] * len(lasting), capacity)
        cp.add(sum(length for _, length in lengths) <= capacity * self.makespan)
        # An operation of no time still needs a free place. On a clock of half beats it has the even one
        # between two others, and one place is wide enough for all such operations at once.
        if instants := len(tasks) - len(lasting):
            halves = [
                span(2 * start + 1, 2 * length - 1, "") if length else span(2 * start, 1, "")
                for start, length in lengths
            ]
            cp.add_cumulative(halves, [instants if n else 1 for _, n in lengths], capacity * instants)
