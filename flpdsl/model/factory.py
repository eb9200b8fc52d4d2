"""The checked model. Its parts refer to each other by index."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from flpdsl.model.floor import Facility, Hall, Layout, Obstacle, Rule, Zone
from flpdsl.model.names import fold
from flpdsl.model.settings import Settings
from flpdsl.model.shop import Demand, Fleet, Flow, Job, Outlook, ScheduleRule


@dataclass(frozen=True)
class Layouts(Mapping[str, Layout]):
    """A model's layouts by name, in any letter case."""

    declared: tuple[Layout, ...] = ()

    def __getitem__(self, name: str) -> Layout:
        for layout in self.declared:
            if fold(layout.name) == fold(name):
                return layout
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return (layout.name for layout in self.declared)

    def __len__(self) -> int:
        return len(self.declared)


@dataclass(frozen=True)
class Model:
    name: str
    hall: Hall
    facilities: tuple[Facility, ...]
    obstacles: tuple[Obstacle, ...] = ()
    zones: tuple[Zone, ...] = ()
    rules: tuple[Rule, ...] = ()
    fleet: Fleet | None = None  # None moves lots in no time
    jobs: tuple[Job, ...] = ()
    outlooks: tuple[Outlook, ...] = ()
    flows: tuple[Flow, ...] = ()
    schedule: ScheduleRule = "fifo"
    layouts: Layouts = field(default_factory=Layouts)
    settings: Settings = Settings()
    units: tuple[str, str] | None = None  # the `units` line, for layout files that have none
    params: tuple[tuple[str, str], ...] = ()  # (name, value as written or as set)

    @cached_property
    def futures(self) -> tuple[tuple[float, tuple[Demand, ...]], ...]:
        """The base and each outlook that can happen: its probability and every job's demand in it."""
        base = tuple(job.demand for job in self.jobs)
        futures = [(float(1 - sum(outlook.probability for outlook in self.outlooks)), base)]
        for outlook in self.outlooks:
            replaced = dict(outlook.demands)
            futures.append((float(outlook.probability), tuple(replaced.get(j, d) for j, d in enumerate(base))))
        return tuple(future for future in futures if future[0] > 0)

    @cached_property
    def scenario_count(self) -> int:
        return sum(math.prod(len(demand.values) for demand in demands) for _, demands in self.futures)

    @cached_property
    def nominal_lots(self) -> tuple[int, ...]:
        return tuple(job.demand.nominal for job in self.jobs)

    @cached_property
    def most_lots(self) -> tuple[int, ...]:
        """For each job, the most in any scenario. The nominal one counts even if outlooks leave no base."""
        return tuple(
            max(job.demand.nominal, *(demands[j].values[-1] for _, demands in self.futures))
            for j, job in enumerate(self.jobs)
        )

    @cached_property
    def expected_lots(self) -> tuple[float, ...]:
        jobs = range(len(self.jobs))
        return tuple(math.fsum(p * demands[j].mean for p, demands in self.futures) for j in jobs)

    @cached_property
    def trips(self) -> Mapping[tuple[int, int], float]:
        """Expected loaded trips from one facility to another, by routes and flows together."""
        trips: dict[tuple[int, int], float] = defaultdict(float)
        for job, lots in zip(self.jobs, self.expected_lots, strict=True):
            for here, there in pairwise(job.route):
                trips[here.facility, there.facility] += lots
        for flow in self.flows:
            trips[flow.source, flow.target] += flow.trips
        return {(a, b): count for (a, b), count in trips.items() if a != b and count > 0}
