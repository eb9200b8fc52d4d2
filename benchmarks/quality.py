"""The default search against the best of a plain simulated annealer's several starts."""

from statistics import median

import flpdsl
from benchmarks.common import gap, path_of, table, warm_up

# Model, seconds, seeds, and the annealer's expected makespan.
TRIALS = [
    ("paper_case1", 10, 10, 334.9),
    ("paper_case2", 10, 10, 347.1),
    ("plant20", 60, 3, 3165),
    ("plant60", 120, 3, 6350),
]


def trial(name, limit, seeds, reference):
    model = flpdsl.load(path_of(name))
    values = [flpdsl.solve(model, seed=seed, time_limit=limit).value for seed in range(1, seeds + 1)]
    figures = [f"{value:,.1f} s ({gap(value, reference)})" for value in (min(values), median(values), max(values))]
    return (name, f"{seeds} x {limit} s", f"{reference:,} s", *figures, sum(value <= reference for value in values))


def main():
    warm_up()
    table(
        ["model", "runs", "reference", "best", "median", "worst", "seeds at or below it"],
        (trial(*each) for each in TRIALS),
    )


if __name__ == "__main__":
    main()
