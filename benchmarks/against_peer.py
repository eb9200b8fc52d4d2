"""One second of flpdsl against a hundred of SimPy, networkx and pymoo, on one core each, scored exactly."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import flpdsl
from benchmarks.common import gap, path_of, table, warm_up
from benchmarks.peer import pymoo_solve

SECONDS, SEEDS = 1, 6


def trial(seed):
    model = flpdsl.load(path_of("paper_case2"))
    ours = flpdsl.solve(model, seed=seed, time_limit=SECONDS, threads=1).value
    theirs = flpdsl.evaluate(model, pymoo_solve(model, 100 * SECONDS, seed), threads=1).value
    return seed, f"{ours:.1f} s", f"{theirs:.1f} s", gap(ours, theirs)


def main():
    warm_up()
    with ProcessPoolExecutor(2, get_context("spawn")) as cores:
        table(
            ["seed", f"flpdsl, {SECONDS} s", f"peer, {100 * SECONDS} s", "difference"],
            cores.map(trial, range(1, SEEDS + 1)),
        )


if __name__ == "__main__":
    main()
