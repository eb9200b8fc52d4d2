"""What was read, before it is written as a model. Exact metres and seconds; nothing is on the grid yet."""

from dataclasses import dataclass, field
from fractions import Fraction


@dataclass
class Account:
    """How one input was read. It is printed, and kept in the model as a comment."""

    source: str
    columns: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def assume(self, sentence: str) -> None:
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)

    def lines(self) -> list[str]:
        return [self.source, *(f"  {c}" for c in self.columns), *(f"  note: {a}" for a in self.assumptions)]


@dataclass(frozen=True)
class Place:
    x: Fraction
    y: Fraction
    rotation: int = 0


@dataclass(frozen=True)
class Station:
    name: str
    width: Fraction
    depth: Fraction
    capacity: int = 1
    clearance: Fraction = Fraction(0)
    place: Place | None = None
    fixed: bool = False


@dataclass
class Operation:
    facility: str
    number: Fraction  # its step number, or else its position in the route
    row: int
    run: Fraction | None = None  # as the table gives it, until it is scaled to a lot
    setup: Fraction = Fraction(0)


@dataclass(frozen=True)
class Lots:
    """A demand: certain, a range, a range with mean and standard deviation, or a table of weights."""

    low: int
    high: int
    bell: tuple[Fraction, Fraction] | None = None
    weights: tuple[tuple[int, Fraction], ...] = ()


@dataclass
class Part:
    name: str
    route: list[Operation] = field(default_factory=list)
    lot_size: int | None = None
    demand: Lots = Lots(1, 1)


@dataclass(frozen=True)
class Block:
    name: str
    x: Fraction
    y: Fraction
    width: Fraction
    depth: Fraction


@dataclass
class Floor:
    width: Fraction
    depth: Fraction
    account: Account
    obstacles: list[Block] = field(default_factory=list)


@dataclass
class Draft:
    floor: Floor
    grid: Fraction
    speed: tuple[Fraction, str] | None  # a number and its unit
    stations: list[Station] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    flows: dict[tuple[str, str], Fraction] = field(default_factory=dict)
    accounts: dict[str, Account] = field(default_factory=dict)  # by the option that named the table
    units: tuple[str, str] = ("m", "min")
