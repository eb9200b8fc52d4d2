"""Turns the chosen layers of a drawing into a rectangular hall with obstacles."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from fractions import Fraction
from itertools import pairwise

from flpdsl.intake import loops, options
from flpdsl.intake.cover import cover, thickened
from flpdsl.intake.draft import Account, Block, Floor
from flpdsl.intake.drawing import Drawing, Stroke
from flpdsl.intake.loops import Box, Line, Point, area_of, box_of
from flpdsl.intake.numbers import digits_of
from flpdsl.intake.sheets import listed, shown
from flpdsl.model.errors import FlpError
from flpdsl.model.names import fold

_THIN_WALL = 20  # mm, for a line that has no width
_THICK_WALL = 1500  # the most that lies between the two faces of a wall
_SIDES = (2_000, 3_000_000)  # of a believable hall


def read_plan(
    path: str, outline: str | None, obstacles: Sequence[str], unit: str | None, grid: Fraction
) -> Floor:
    drawing = Drawing(path)
    if not drawing.layers:
        raise FlpError(
            f"{path} has no lines or shapes in its model space; export the plan itself, not a sheet"
        )
    others = _layers(drawing, obstacles)
    rest = [layer for layer in drawing.layers if layer not in others] or others
    walls = _layers(drawing, [outline]) if outline else rest
    if not outline and len(walls) > 1:
        raise FlpError(
            f"{path} has several layers; name the one with the hall's outline with --outline LAYER, and "
            f"those with columns, walls and the like with --obstacles LAYER{_offer(drawing)}"
        )
    others = [layer for layer in others if layer not in walls]
    if not (scale := unit or drawing.unit):
        raise FlpError(f"{path} does not say its unit ($INSUNITS); use --plan-unit mm|cm|m|inch|ft")
    origin = "--plan-unit" if unit else "$INSUNITS"
    account = Account("", [f"unit: {scale} ({origin})", f"{listed(walls)}: outline"])
    strokes = drawing.strokes(walls, scale)
    loop = _outline(strokes, f"{path}, layer {listed(walls)}", scale, account)
    hall = _Hall(loop, grid, account)
    hall.add(strokes, bounding=True)
    for layer in others:
        hall.add(drawing.strokes([layer], scale))
    if others:
        account.columns.append(f"{listed(others, 30)}: obstacles")
    if unread := [layer for layer in drawing.layers if layer not in (*walls, *others)]:
        account.columns.append(f"{listed(unread, 30)}: not read (--obstacles)")
    for note in drawing.notes:
        account.assume(note)
    return hall.floor(path)


def _layers(drawing: Drawing, patterns: Sequence[str]) -> list[str]:
    chosen: dict[str, None] = {}
    for pattern in patterns:
        found = [layer for layer in drawing.layers if fold(layer) == fold(pattern)] or [
            layer for part in pattern.split(",") for layer in _matching(drawing, part.strip())
        ]
        chosen |= dict.fromkeys(found)
    return list(chosen)


def _matching(drawing: Drawing, pattern: str) -> list[str]:
    found = [layer for layer in drawing.layers if fnmatchcase(fold(layer), fold(pattern))]
    if not found:
        raise FlpError(f"{drawing.path} has no shapes on a layer {shown(pattern)}{_offer(drawing)}")
    return found


def _offer(drawing: Drawing) -> str:
    lines = (
        f"\n  {layer}: {', '.join(f'{count:,} {kind}' for kind, count in kinds.most_common())}"
        for layer, kinds in sorted(drawing.layers.items())
    )
    return ". Its layers:" + "".join(lines)


def _lines(strokes: Sequence[Stroke]) -> list[Line]:
    return [line for stroke in strokes for run in stroke.runs for line in pairwise(run)]


def _metres(*millimetres: float) -> list[str]:
    return [digits_of(Fraction(round(length), 1000)) for length in millimetres]


def _sides(box: Box) -> tuple[int, int]:
    return box[2] - box[0], box[3] - box[1]


def _outline(strokes: Sequence[Stroke], where: str, unit: str, account: Account) -> list[Point]:
    lines = _lines(strokes)
    extent = _sides(box_of(point for line in lines for point in line)) if lines else (0, 0)
    if max(extent) < _SIDES[0]:
        raise _unbelievable(where, extent, unit)
    web = loops.weave(lines)
    found = loops.outlines(web)
    if gaps := loops.doors(web):
        bridged = loops.outlines(loops.weave([*lines, *gaps]))
        if bridged and (not found or area_of(bridged[0]) > area_of(found[0])):
            found = bridged
            account.assume(
                f"gaps of up to {loops.DOOR // 1000} m in straight walls are taken for doors, and closed"
            )
    loop = found[0] if found else []
    box = box_of(loop or [(0, 0)])
    # A pillar that is closed must not pass for a hall that is not.
    longest = max((math.dist(*line) for line in lines), default=0)
    if not loop or longest > 2 * math.hypot(*_sides(box)) or _is_enclosed(box, extent, web):
        ends = [f"({', '.join(_metres(*end))})" for end, others in sorted(web.items()) if len(others) == 1]
        hint = f"; lines end at {listed(ends, 6)} m" if ends else ""
        raise FlpError(
            f"{where}: the lines make no closed outline{hint}. Close it, or choose another --outline"
        )
    if (
        area_of(loop)
        < _THICK_WALL * sum(math.dist(*line) for line in pairwise(loop)) / 6
        < _box_area(box) / 2
    ):
        raise FlpError(
            f"{where}: the shapes are walls with openings, and enclose no floor; draw the inside of the hall "
            "as one closed polyline on a layer of its own, and name that with --outline"
        )
    for inner in found[1:]:
        inset = [abs(a - b) for a, b in zip(box_of(inner), box, strict=True)]
        if max(inset) <= _THICK_WALL and area_of(inner) > 0.6 * area_of(loop):
            account.assume("the walls have two faces, and the inner one bounds the hall")
            loop = inner
            break
    if not all(_SIDES[0] <= side <= _SIDES[1] for side in _sides(box_of(loop))):
        raise _unbelievable(where, _sides(box_of(loop)), unit)
    return loop


def _box_area(box: Box) -> int:
    return math.prod(_sides(box))


def _is_enclosed(box: Box, extent: tuple[int, int], web: loops.Web) -> bool:
    """Whether the layer has loose ends, and reaches far beyond its largest closed figure both ways."""
    loose = any(len(others) == 1 for others in web.values())
    return loose and all(whole > 1.5 * side for whole, side in zip(extent, _sides(box), strict=True))


def _unbelievable(where: str, sides: tuple[int, int], unit: str) -> FlpError:
    size = " x ".join(_metres(*sides))
    return FlpError(
        f"{where}: drawn in {unit}, the hall would be {size} m; name the true unit with --plan-unit"
    )


class _Hall:
    """Works with x east and y south of the north-west corner of the outline's box."""

    def __init__(self, outline: list[Point], grid: Fraction, account: Account) -> None:
        self._west, _, _, self._north = box = box_of(outline)
        self._box = (0, 0, *_sides(box))
        self._step, self._account = max(50, round(grid * 1000)), account
        self._outline = self._moved(outline)
        self._boxes: dict[Box, str] = {}
        x, y = _metres(self._west, self._north)
        account.assume(f"the north-west corner is at ({x}, {y}) m in the drawing, whose y axis points north")
        width, depth = self._box[2:]
        self._cover("outside", [[(0, 0), (width, 0), (width, depth), (0, depth), (0, 0)], self._outline])
        if self._boxes:
            account.assume("the hall is the rectangle round the outline; what lies outside it is an obstacle")

    def _moved(self, points: Sequence[Point]) -> list[Point]:
        return [(x - self._west, self._north - y) for x, y in points]

    def add(self, strokes: Sequence[Stroke], bounding: bool = False) -> None:
        before = len(self._boxes)
        loose: list[Line] = []
        for stroke in strokes:
            runs = [self._moved(run) for run in stroke.runs]
            closed = runs[0][0] == runs[0][-1]
            floor = closed and self._is_floor(runs)
            if not closed:
                loose += pairwise(runs[0])
            elif not floor:
                self._fill(stroke.layer, runs)
            elif stroke.filled:
                self._account.assume(f"a hatch on {stroke.layer} fills the whole floor, and is left out")
            if stroke.width or floor and not stroke.filled:
                self._draw(stroke.layer, list(pairwise(runs[0])), stroke.width)
        if loose:
            web, layer = loops.weave(loose), strokes[0].layer
            solid = [loop for loop in loops.outlines(web) if not self._is_floor([loop])]
            for loop in solid:
                self._fill(layer, [loop])
            edges = {line for loop in solid for a, b in pairwise(loop) for line in ((a, b), (b, a))}
            self._draw(layer, [line for line in loops.lines_of(web) if line not in edges], 0)
        if bounding and len(self._boxes) > before:
            self._account.assume("other shapes on the outline's layer are obstacles")

    def _is_floor(self, runs: Sequence[Sequence[Point]]) -> bool:
        """Whether this shape is the hall once more, or something drawn round it."""
        largest, *islands = sorted(runs, key=area_of, reverse=True)
        west, north, east, south = box_of(largest)
        reach = max(west, north, self._box[2] - east, self._box[3] - south)
        area = area_of(largest) - sum(map(area_of, islands))
        return reach <= _THICK_WALL and area > 0.6 * area_of(self._outline)

    def _fill(self, layer: str, runs: Sequence[Sequence[Point]]) -> None:
        west, north, east, south = box = box_of(point for run in runs for point in run)
        if east <= 0 or south <= 0 or west >= self._box[2] or north >= self._box[3]:
            self._account.assume(f"shapes on {layer} that lie outside the hall are left out")
        elif not any(map(area_of, runs)):
            self._draw(layer, list(pairwise(runs[0])), 0)
        elif max(_sides(box)) <= self._step:  # a pillar is better one block than stairs
            self._cover(layer, [[(west, north), (east, north), (east, south), (west, south), (west, north)]])
        else:
            self._cover(layer, runs)

    def _draw(self, layer: str, lines: Sequence[Line], width: int) -> None:
        for line in lines:
            if width or any(self._is_on_floor(point) for point in self._along(line)):
                self._cover(layer, [thickened(line, max(width, _THIN_WALL))])
                if not width:
                    self._account.assume("a line that encloses nothing is a thin wall")

    def _along(self, line: Line) -> Iterator[tuple[float, float]]:
        (x, y), (u, v) = line
        count = min(2000, math.ceil(4 * math.dist(*line) / self._step))
        return ((x + (u - x) * i / count, y + (v - y) * i / count) for i in range(count + 1))

    def _is_on_floor(self, point: tuple[float, float]) -> bool:
        walls = pairwise(self._outline)
        return loops.is_inside(point, self._outline) and all(
            loops.distance(point, w) > loops.SNAP for w in walls
        )

    def _cover(self, name: str, runs: Sequence[Sequence[Point]]) -> None:
        if any(a[0] != b[0] and a[1] != b[1] for run in runs for a, b in pairwise(run)):
            self._account.assume("slanted and round edges are covered by steps as high as the grid (--grid)")
        for box in cover(runs, self._box, self._step):
            # A wall drawn a hair out of true must not cost a row of cells.
            if min(box[2], box[3], self._box[2] - box[0], self._box[3] - box[1]) > loops.SNAP:
                self._boxes.setdefault(box, name)
        if len(self._boxes) > options.OBSTACLES:
            raise FlpError(
                f"layer {name} brings the plan to more than {options.OBSTACLES:,} obstacles, which is the "
                "limit; choose fewer layers, or a coarser --grid"
            )

    def floor(self, path: str) -> Floor:
        counts: Counter[str] = Counter()
        blocks = []
        for box, name in self._boxes.items():
            counts[fold(name)] += 1
            figures = (Fraction(length, 1000) for length in (*box[:2], *_sides(box)))
            blocks.append(Block(f"{name} {counts[fold(name)]}", *figures))
        size = " x ".join(_metres(*self._box[2:]))
        obstacles = f"{len(blocks):,} obstacle{'' if len(blocks) == 1 else 's'}"
        self._account.source = f"{os.path.basename(path)}: a hall of {size} m with {obstacles}"
        return Floor(Fraction(self._box[2], 1000), Fraction(self._box[3], 1000), self._account, blocks)
