"""What scoring and searching give back. Figures are in metres and seconds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from flpdsl.model.factory import Model
from flpdsl.model.floor import Layout
from flpdsl.model.geometry import moved

if TYPE_CHECKING:
    from numpy.typing import NDArray

Stop = Literal["generations", "time limit", "interrupted", "nothing to move", "proven", "effort", "bound stalled"]


@dataclass(frozen=True, eq=False)
class Sample:
    """The scenarios behind reported figures. All layouts of one model meet the same ones."""

    lots: NDArray  # (scenario, job)
    weights: NDArray  # they sum to 1
    makespans: NDArray


@dataclass(frozen=True)
class Makespan:
    expected: float
    nominal: float
    worst: float
    scenarios: int
    exact: bool
    ci95: tuple[float, float] | None  # of `expected`, when it is drawn
    percentiles: tuple[tuple[int, float], ...]  # (percent, makespan)
    floor: float  # the busiest facility's workload, averaged over the scenarios: no layout is faster
    worst_lots: tuple[int, ...]
    sample: Sample = field(repr=False, compare=False)


@dataclass(frozen=True)
class FleetUse:
    utilisation: float  # driving and handling, as a share of the fleet's time
    empty_share: float  # of driving time


@dataclass(frozen=True)
class Utilisation:
    facilities: tuple[float, ...]  # expected workload over capacity times expected makespan
    bottleneck: int  # the busiest facility
    fleet: FleetUse | None  # only with a counted fleet
    limited_by: Literal["machines", "vehicles"]


@dataclass(frozen=True)
class Score:
    """One feasible layout with its figures."""

    layout: Layout
    value: float  # of the model's objective
    travel: float
    distances: tuple[tuple[float, ...], ...] = field(repr=False)  # [a][b]: a's `out` to b's `in`
    makespan: Makespan | None  # None without jobs
    utilisation: Utilisation | None


class Progress(NamedTuple):
    generation: int
    seconds: float
    best: float | None  # the search's own estimate, never a reported figure
    done: float  # share of the budget


@dataclass(frozen=True)
class Search:
    method: str
    evaluator: str
    seed: int
    generations: int
    stop: Stop
    seconds: float
    history: tuple[Progress, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Start:
    """The layout that a search began from."""

    layout: Layout
    score: Score | None  # None when it was infeasible and had to be repaired


@dataclass(frozen=True)
class Bound:
    """No layout and no schedule does better than `value`."""

    of: str  # "nominal makespan" or "expected travel"
    value: float
    proven: bool  # a feasible layout and schedule reach it
    relaxed: tuple[str, ...] = ()  # what the bound ignores, in plain words
    reached: float | None = None  # by the returned layout, under the best schedule known for it


@dataclass(frozen=True)
class Outcome:
    """All that `solve` or `evaluate` found."""

    model: Model = field(repr=False)
    score: Score
    search: Search | None = None
    start: Start | None = None
    bound: Bound | None = None


def moved_facilities(model: Model, before: Layout, after: Layout) -> list[int]:
    rows = zip(model.facilities, before.placements, after.placements, strict=True)
    return [f for f, row in enumerate(rows) if moved(*row)]
