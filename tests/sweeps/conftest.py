import pytest

from flpdsl.sweeps.executors import Done
from flpdsl.sweeps.work import solve_order


@pytest.fixture
def solved_here(monkeypatch):
    """Solves in the test's own process, which saves starting workers. Gives the orders that were solved."""
    solved = []

    def solve(self, orders):
        for number, order in orders.items():
            solved.append(order)
            yield Done(number, *solve_order(order))

    monkeypatch.setattr("flpdsl.sweeps.local.Processes.solve", solve)
    return solved
