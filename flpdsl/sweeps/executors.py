"""Where orders are solved. The results do not depend on it."""

from collections.abc import Generator, Mapping
from typing import Any, NamedTuple, Protocol

from flpdsl.sweeps.planning import Order


class Done(NamedTuple):
    number: int
    result: dict[str, Any]
    lasting: bool  # False when the fault lay with the worker, so that another try may succeed


class Executor(Protocol):
    def solve(self, orders: Mapping[int, Order]) -> Generator[Done, None, None]:
        """Gives each order's result as it ends. Closing the generator abandons the rest."""
        ...
