"""Sets up the compiled annealer for one model, and runs it on any thread."""

import math
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from flpdsl.backends.building import Builder
from flpdsl.backends.compiled import walk as moves
from flpdsl.backends.compiled.annealing import STAGES, anneal
from flpdsl.backends.compiled.pricing import LEG, Traffic
from flpdsl.backends.compiled.trial import Trial
from flpdsl.backends.compiled.walk import LUCK, MENU, WALK
from flpdsl.engine.compiling import Record, aligned, record
from flpdsl.engine.lanes import NARROW
from flpdsl.engine.plant import Plan
from flpdsl.engine.simulation import NO_LOG
from flpdsl.engine.site import IN, MANHATTAN, OUT

_NO_LOTS = np.zeros((0, 0), np.int32)
# The last stages cool quickly to almost nothing: only the fine positions are still to settle.
_QUENCH = np.concatenate((np.ones(STAGES - 8), np.geomspace(0.7, 0.05, 8)))
_LUCK = -np.log((np.arange(LUCK) + 0.5) / LUCK)

# How often each move is tried, out of MENU.
_ROUTED_MENU = {
    moves.SHIFT: 20,
    moves.TURN: 8,
    moves.SWAP: 12,
    moves.BESIDE: 20,
    moves.GROUP: 3,
    moves.JUMP: 1,
}
_BLOCK_MENU = {
    moves.SHIFT: 12,
    moves.TURN: 4,
    moves.SWAP: 14,
    moves.BESIDE: 12,
    moves.INSERT: 15,
    moves.GROUP: 6,
    moves.JUMP: 1,
}


class Annealer:
    def __init__(self, builder: Builder) -> None:
        self._plant = plant = builder.plant
        model, movable = plant.model, plant.movable
        self._blank = walk = record(WALK)
        walk.movable[: len(movable)], walk.movable_count = movable, len(movable)
        walk.max_moves, walk.scenario_ticks = builder.max_moves, plant.simulation.ticks
        walk.batch = plant.simulation.batch
        if builder.home is not None:
            walk.home[: len(builder.home)] = builder.home
        menu = _ROUTED_MENU if model.hall.routed else _BLOCK_MENU
        assert sum(menu.values()) == MENU
        walk.menu[:], walk.luck[:] = np.repeat(list(menu), list(menu.values())), _LUCK
        if not builder.limited:
            self._find_twins(walk)
        # The side of a typical facility, in cells: most moves go about that far.
        self.size = float(
            np.mean([math.sqrt(model.facilities[f].width * model.facilities[f].depth) for f in movable])
        )

    def step_cost(self, weights: NDArray) -> float:
        """About what it costs to move one facility by one cell: the unit of temperature."""
        pulls = np.sqrt(((weights + weights.T) ** 2).sum(axis=1))[self._plant.movable]
        return float(pulls[pulls > 0].mean()) * self._plant.yardstick.scale if pulls.any() else 1.0

    def run(
        self,
        plan: Plan,
        weights: NDArray,
        heats: tuple[float, float],
        ticks: float,
        random: np.random.Generator,
        lots: NDArray = _NO_LOTS,
        screen: float = 0.0,
    ) -> Plan:
        """Cool from one heat to the other on weighted length or, given `lots`, on their mean makespan.

        In the second case a move is only simulated if it adds no more than about `screen` to the weighted length.
        """
        plant, walk = self._plant, record(WALK, like=self._blank)
        walk.random, walk.budget, walk.screen = random.integers(2**63), int(ticks), screen
        if len(lots):
            walk.twin_share = 0
        square = weights.shape if len(lots) else (0, 0)
        trial = Trial(
            plant.simulation.shop,
            plant.simulation.room,
            lots,
            np.zeros(square),
            np.zeros(square, np.int64),
            np.zeros((3, len(lots))),
            NO_LOG,
        )
        plan = plan.copy()
        anneal(
            plant.site,
            walk,
            self._traffic(weights, walk),
            trial,
            np.geomspace(*heats, STAGES) * _QUENCH,
            plan,
        )
        return plan

    def _traffic(self, weights: NDArray, walk: Record) -> Traffic:
        sources, targets = np.nonzero(weights)
        # Heavy legs first: they are the likeliest to refuse a move early.
        order = np.argsort(-weights[sources, targets], kind="stable")
        legs = aligned(len(order), LEG)
        legs["source"], legs["target"] = sources[order], targets[order]
        legs["weight"] = weights[sources, targets][order]
        ends = np.column_stack((legs["source"], legs["target"])).ravel()
        walk.first_leg[1 : len(weights) + 1] = np.cumsum(np.bincount(ends, minlength=len(weights)))
        rows, padded = len(weights) if walk.twin_share else 0, -(-len(weights) // NARROW) * NARROW
        between = aligned(rows * padded, np.float32).reshape(rows, padded)
        between[:, : len(weights)] = (weights + weights.T - 2 * np.diag(weights.diagonal()))[:rows]
        return Traffic(legs, np.argsort(ends, kind="stable") // 2, aligned(len(legs), np.int64), between)

    def _find_twins(self, walk: Record) -> None:
        """Blocks of one shape and freedom, where each facility has a single port point and distance is Manhattan."""
        model, hall = self._plant.model, self._plant.site.hall
        if hall.metric != MANHATTAN or any(
            (table[IN] != table[OUT]).any() for table in (hall.port_x, hall.port_y)
        ):
            return
        tables = (
            hall.size_x,
            hall.size_y,
            hall.low_x,
            hall.low_y,
            hall.high_x,
            hall.high_y,
            hall.port_x[IN],
            hall.port_y[IN],
        )
        groups = defaultdict(list)
        for f in self._plant.movable:
            if hall.first_rule[f] == hall.first_rule[f + 1]:
                groups[hall.clearance[f], *(table[f].tobytes() for table in tables)].append(f)
        for group in (group for group in groups.values() if len(group) > 1):
            walk.twins[walk.twin_total : walk.twin_total + len(group)] = group
            walk.first_twin[group], walk.twin_count[group] = walk.twin_total, len(group)
            walk.twin_total += len(group)
        # Where all blocks are twins and fill the floor, trading places is the only move worth making.
        alike = sum(len(group) * (len(group) - 1) for group in groups.values()) / max(
            1, walk.movable_count * (walk.movable_count - 1)
        )
        fill = sum(f.width * f.depth for f in model.facilities) / (model.hall.width * model.hall.depth)
        walk.twin_share = alike * max(0.3, fill**4)
