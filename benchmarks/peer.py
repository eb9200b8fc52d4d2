"""What a user would write today: SimPy for the shop, networkx for the routes, a pymoo GA for the search.

It is written to be quick in those libraries' own idiom, and covers what the benchmark models use: `fifo`
machines, and a fleet that is unlimited or counted. SimPy settles ties by event order, not by lot order.
"""

import time

import networkx as nx
import numpy as np
import simpy

from flpdsl.model.factory import Model
from flpdsl.model.floor import Layout, Placement
from flpdsl.model.geometry import docks, footprint


def simpy_makespan(model: Model, drives: list[list[int]], counts: list[int]) -> int:
    env = simpy.Environment()
    machines = [simpy.Resource(env, facility.capacity) for facility in model.facilities]
    count, handling = (model.fleet.count, model.fleet.handling) if model.fleet else (None, 0)
    nearest = model.fleet is not None and model.fleet.dispatch == "nearest"
    idle: list[int | None] = [None] * (count or 0)  # where each idle vehicle stands
    calls: list[tuple[int, simpy.Event]] = []

    def approach(source, parked):
        return 0 if parked is None else drives[source][parked]

    def dispatch():
        while idle and calls:
            pairs = ((call, parked) for call in (calls if nearest else calls[:1]) for parked in idle)
            call, parked = min(pairs, key=lambda pair: approach(pair[0][0], pair[1]))
            calls.remove(call)
            idle.remove(parked)
            call[1].succeed(approach(call[0], parked))

    def lot(route):
        here = route[0].facility
        for step in route:
            if step.facility != here:
                empty = 0
                if count:
                    calls.append((here, sent := env.event()))
                    dispatch()
                    empty = yield sent
                yield env.timeout(empty + drives[here][step.facility] + 2 * handling)
                here = step.facility
                if count:
                    idle.append(here)
                    dispatch()
            with machines[here].request() as place:
                yield place
                yield env.timeout(step.duration)

    for copy in range(max(counts)):
        for job, lots in zip(model.jobs, counts, strict=True):
            if copy < lots:
                env.process(lot(job.route))
    env.run()
    return int(env.now)


def _drives(model: Model, grid: nx.Graph, placements: list[Placement]) -> tuple[int, list[list[int]]]:
    """How many cells are at fault, and the drive times if none is. For empty halls with one-cell aisles."""
    placed = list(zip(model.facilities, placements, strict=True))
    rects = [footprint(*pair) for pair in placed]
    cells = [(x, y) for rect in rects for x in range(rect.x, rect.east) for y in range(rect.y, rect.south)]
    taken = set(cells)
    ends = [[dock[:2] for dock in docks(model.hall, *pair)] for pair in placed]
    faults = len(cells) - len(taken) + sum(end in taken or end not in grid for pair in ends for end in pair)
    if faults:
        return faults, []
    aisles = grid.copy()
    aisles.remove_nodes_from(taken)
    reach = [nx.single_source_shortest_path_length(aisles, out) for _, out in ends]
    if any(end not in reach[0] for pair in ends for end in pair):
        return 1, []
    pace = float(1000 * model.hall.grid / model.fleet.speed)
    return 0, [[round(lengths[inbound] * pace) for inbound, _ in ends] for lengths in reach]


def pymoo_solve(model: Model, seconds: float, seed: int, samples: int = 10) -> Layout:
    """A GA on a fixed sample of scenarios, with overlaps as a constraint that pymoo ranks by."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling.rnd import IntegerRandomSampling
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    began, hall, random = time.perf_counter(), model.hall, np.random.default_rng(seed)
    grid = nx.grid_2d_graph(hall.width, hall.depth)
    draws = [random.choice(job.demand.values, samples, p=job.demand.probabilities) for job in model.jobs]
    sample = np.transpose(draws).tolist()

    def decode(genes) -> list[Placement]:
        placements = []
        for facility, (x, y, turn) in zip(model.facilities, genes.reshape(-1, 3).astype(int).tolist(), strict=True):
            rect = footprint(facility, Placement(0, 0, 90 * turn))
            placements.append(Placement(min(x, hall.width - rect.width), min(y, hall.depth - rect.depth), 90 * turn))
        return placements

    class Layouts(ElementwiseProblem):
        def _evaluate(self, genes, out, *args, **kwargs):
            faults, drives = _drives(model, grid, decode(genes))
            out["G"] = faults
            out["F"] = 1e12 if faults else np.mean([simpy_makespan(model, drives, lots) for lots in sample])

    upper = np.tile((hall.width - 1, hall.depth - 1, 3), len(model.facilities))
    problem = Layouts(n_var=len(upper), n_obj=1, n_ieq_constr=1, xl=0, xu=upper, vtype=int)
    whole = {"eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    algorithm = GA(60, sampling=IntegerRandomSampling(), crossover=SBX(**whole), mutation=PM(**whole))
    left = TimeBasedTermination(seconds - (time.perf_counter() - began))
    return Layout("peer", tuple(decode(minimize(problem, algorithm, left, seed=seed).X)))
