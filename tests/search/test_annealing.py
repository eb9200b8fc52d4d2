"""The annealer keeps its cost up to date move by move. It must end on the cost that a fresh look gives."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from flpdsl.backends import annealer
from flpdsl.backends.building import Builder
from flpdsl.engine import scenarios
from flpdsl.engine.crew import Crew
from flpdsl.engine.plant import Plant, layout_of, plan_of
from flpdsl.model.factory import Layouts, Model
from flpdsl.model.floor import Facility, Hall, Layout, Placement
from tests.invented import dice, some_floor, with_shop
from tests.plain import floor, schedule


def annealed(model, weights, seed, **timed):
    """The plant, the layout that annealing ends on, and what the kernel believes it costs."""
    plant, walks, kernel = Plant(model, Crew(1)), [], annealer.anneal
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            annealer, "anneal", lambda site, walk, *rest: (walks.append(walk), kernel(site, walk, *rest))
        )
        start, random = plan_of(model.layouts["given"]), np.random.default_rng(seed)
        plan = annealer.Annealer(Builder(plant, None)).run(start, weights, (300, 3), 3e6, random, **timed)
    placements = layout_of(plan, "annealed").placements
    assert floor.feasible(model, placements)
    return plant, floor.distances(model, placements), walks[0].best


def check_travel(model, random):
    weights = np.array(
        [[random.choice((0, 0, 1, 2.5)) for _ in model.facilities] for _ in model.facilities], float
    )
    plant, distances, believed = annealed(model, weights, random.randrange(99))
    assert plant.yardstick.metres(believed) == pytest.approx((weights * np.array(distances, float)).sum())


@settings(max_examples=120)
@given(dice)
def test_travel_by_differences(random):
    check_travel(some_floor(random, wide=random.random() < 0.3), random)


@settings(max_examples=20)
@given(dice)
def test_travel_by_trading_twins(random):
    facilities = tuple(Facility(f"F{n}", random.choice((1, 1, 2)), 1) for n in range(random.randint(2, 20)))
    layout = Layout("given", tuple(Placement(n % 4 * 2, n // 4) for n in range(len(facilities))))
    check_travel(
        Model("twins", Hall(8, 5, distance="manhattan"), facilities, layouts=Layouts((layout,))), random
    )


@settings(max_examples=60)
@given(dice)
def test_makespan_by_differences(random):
    model = replace(with_shop(random, some_floor(random)), outlooks=())
    lots = scenarios.every(model).lots[:20]
    _, distances, believed = annealed(
        model, Plant(model, Crew(1)).trips, random.randrange(99), lots=lots, screen=50.0
    )
    drives = schedule.drive_times(model, distances)
    assert believed == pytest.approx(
        np.mean([schedule.simulate(model, drives, row)[0] for row in lots.tolist()]), abs=1e-3
    )
