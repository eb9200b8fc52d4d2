"""`method exact`: lower bounds, and proofs where they can be had, from OR-Tools CP-SAT."""

from flpdsl.model.errors import MissingExtra

try:
    import ortools  # noqa: F401
except ImportError:
    raise MissingExtra("method exact", "exact") from None

from flpdsl.backends.exact.prover import Exact

__all__ = ["Exact"]
