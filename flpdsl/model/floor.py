"""The hall and what stands in it. Whole numbers are cells; fractions are metres."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

Side = Literal["north", "east", "south", "west"]
Distance = Literal["routed", "manhattan", "euclidean"]
ROTATIONS = (0, 90, 180, 270)


class Rect(NamedTuple):
    """Cells, from the north-west corner: x runs east and y south."""

    x: int
    y: int
    width: int
    depth: int

    @property
    def east(self) -> int:
        return self.x + self.width

    @property
    def south(self) -> int:
        return self.y + self.depth

    def grown(self, cells: int) -> "Rect":
        return Rect(self.x - cells, self.y - cells, self.width + 2 * cells, self.depth + 2 * cells)

    def overlaps(self, other: "Rect") -> bool:
        return self.x < other.east and other.x < self.east and self.y < other.south and other.y < self.south

    def contains(self, other: "Rect") -> bool:
        return self.x <= other.x and other.east <= self.east and self.y <= other.y and other.south <= self.south

    def squared_gap(self, other: "Rect") -> int:
        """The square of the straight edge-to-edge gap, which is a whole number."""
        across = max(0, self.x - other.east, other.x - self.east)
        down = max(0, self.y - other.south, other.y - self.south)
        return across**2 + down**2


class Placement(NamedTuple):
    """The north-west corner of a footprint after it has turned `rotation` degrees clockwise."""

    x: int
    y: int
    rotation: int = 0


@dataclass(frozen=True)
class Layout:
    name: str
    placements: tuple[Placement, ...]  # one for each facility, the fixed ones too


@dataclass(frozen=True)
class Hall:
    width: int
    depth: int
    grid: Fraction = Fraction(1)
    aisle: int = 1
    distance: Distance = "routed"

    @property
    def rect(self) -> Rect:
        return Rect(0, 0, self.width, self.depth)

    @property
    def routed(self) -> bool:
        return self.distance == "routed"

    def metres(self, cells: float | Fraction) -> float:
        return float(Fraction(cells) * self.grid)


@dataclass(frozen=True)
class Obstacle:
    name: str
    rect: Rect  # every cell of the hall that it touches


@dataclass(frozen=True)
class Zone:
    """A zone need not lie on the grid, so `inside` and `outside` each have their own cells."""

    name: str
    inner: Rect  # the cells wholly within it
    outer: Rect  # the cells that it touches


@dataclass(frozen=True)
class Port:
    side: Side
    offset: Fraction | None = None


@dataclass(frozen=True)
class Facility:
    name: str
    width: int
    depth: int
    # Both ports are set or neither: the default depends on how the hall measures distance.
    inbound: Port | None = None
    outbound: Port | None = None
    rotations: tuple[int, ...] = ROTATIONS
    clearance: int = 0
    capacity: int = 1
    fixed: Placement | None = None


@dataclass(frozen=True)
class GapRule:
    facility: int
    kind: Literal["within", "at least"]
    other: int
    length: Fraction


@dataclass(frozen=True)
class ZoneRule:
    facility: int
    kind: Literal["inside", "outside"]
    zone: int


@dataclass(frozen=True)
class WallRule:
    facility: int
    side: Side


Rule = GapRule | ZoneRule | WallRule
