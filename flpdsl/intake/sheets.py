"""A sheet of cells, whatever file it came from."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from flpdsl.intake import options
from flpdsl.model.errors import FlpError

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_BLANKS = re.compile("[\\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")


class Stored(str):
    """A cell that a workbook holds as a number, so its decimal mark is beyond doubt."""

    unit: str | None = None  # from the cell's format


class Clock(Stored):
    """A cell formatted as a time, in seconds."""

    unit = "s"


class Faulty(str):
    """A cell that has no usable value. Its text says why."""


class Row(NamedTuple):
    number: int
    cells: Sequence[str]

    def at(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass
class Sheet:
    path: str
    name: str | None  # None for a text file
    rows: list[Row]  # only those that hold something
    separator: str | None = None
    notes: list[str] = field(default_factory=list)
    cropped: bool = False

    @property
    def label(self) -> str:
        return self.path if self.name is None else f"{self.path}:{self.name}"

    def address(self, left: int, top: int, right: int, bottom: int) -> str:
        """What to give on the command line to read only these cells."""
        cells = f"{letter(left)}{top}:{letter(right)}{bottom}"
        return f"'{self.label}{':' if self.name is None else '!'}{cells}'"


def clean(text: str) -> str:
    """One line, without the blanks and invisible marks that copying leaves behind."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", _INVISIBLE.sub("", text)).strip())


def shown(text: str) -> str:
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(items: Sequence[object], most: int = 12) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_of(letters: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**i for i, c in enumerate(reversed(letters.upper()))) - 1


def check_size(label: str, rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, options.ROWS, "filled rows"),
        (columns, options.COLUMNS, "columns"),
        (rows * columns, options.CELLS, "cells"),
    ):
        if count > limit:
            raise FlpError(
                f"{label} has more than {limit:,} {what}, which is the limit; "
                "copy the table that is needed to a sheet or file of its own"
            )
