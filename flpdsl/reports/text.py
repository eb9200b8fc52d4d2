"""Figures and names as every report writes them."""

import re

from flpdsl.model.factory import Model
from flpdsl.model.floor import Placement
from flpdsl.model.names import number

# Characters that steer a terminal, reorder text, or are not allowed in XML.
_STEERING = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_CLOCKS = (("h", 3600.0), ("min", 60.0))


def printable(text: str) -> str:
    """One line of text, with any control character spelled out."""
    return _STEERING.sub(lambda found: ascii(found.group())[1:-1], text)


def figure(value: float) -> str:
    """About four digits, and never an exponent."""
    size = abs(value)
    places = 0 if size >= 1000 else 1 if size >= 100 else 2 if size >= 1 else 3
    digits = f"{value:,.{places}f}"
    return digits.rstrip("0").rstrip(".") if places else digits


def clock(seconds: float) -> tuple[str, float]:
    """The unit that suits times of this size, and its seconds. One report keeps to one unit."""
    return next(((unit, size) for unit, size in _CLOCKS if seconds >= 10 * size), ("s", 1.0))


def duration(seconds: float, like: float | None = None) -> str:
    """A time, in the unit that suits `like` or else itself."""
    unit, size = clock(seconds if like is None else like)
    return f"{figure(seconds / size)} {unit}"


def length(metres: float) -> str:
    return f"{figure(metres)} m"


def amount(value: float, unit: str, like: float | None = None) -> str:
    """A value in `s` or `m`."""
    return duration(value, like) if unit == "s" else length(value)


def percent(share: float) -> str:
    """A share that is nearly none or nearly all is never rounded to none or all."""
    if 1e-9 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1 - 1e-9:
        return "over 99.9%"
    return f"{share * 100:.1f}".removesuffix(".0") + "%"


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def position(model: Model, at: Placement) -> str:
    """A placement in metres, as a `layout` block gives it."""
    corner = f"({number(model.hall.metres(at.x))}, {number(model.hall.metres(at.y))})"
    return f"{corner} rotated {at.rotation}" if at.rotation else corner
