"""What the user has settled, and how large the inputs may be."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

TABLE_BYTES = 20_000_000
UNPACKED_BYTES = 100_000_000  # of a workbook's sheets together
ROWS = 200_000  # that hold something
COLUMNS = 1_000
CELLS = 5_000_000  # such rows times columns

PLAN_BYTES = 100_000_000
PLAN_ENTITIES = 500_000  # with each block counted as often as it is placed
PLAN_LINES = 100_000  # straight pieces on the chosen layers
OBSTACLES = 10_000


@dataclass(frozen=True)
class Options:
    length_unit: str | None = None
    time_unit: str | None = None
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    lot_size: int | None = None
    times_per: str | None = None  # "piece" or "lot"
    demand_per: str | None = None  # likewise
    columns: Mapping[tuple[str, str], str] = field(default_factory=dict)  # (table, role): header or letter
    grid: Fraction = Fraction(1)
