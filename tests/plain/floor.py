"""Feasibility on sets of cells, and routes by networkx."""

import math
from fractions import Fraction
from itertools import product

import networkx as nx

from flpdsl.model.floor import GapRule, Port, ZoneRule


def block(x, y, width, depth):
    return set(product(range(x, x + width), range(y, y + depth)))


def carried(cells, facility, at):
    """Cells drawn round the unrotated facility, after it has been turned and placed."""
    body = block(0, 0, facility.width, facility.depth)
    for _ in range(at.rotation // 90):
        body, cells = ({(-y, x) for x, y in each} for each in (body, cells))
    left, top = min(body)
    return {(x - left + at.x, y - top + at.y) for x, y in cells}


def body(facility, at, margin=0):
    cells = block(-margin, -margin, facility.width + 2 * margin, facility.depth + 2 * margin)
    return carried(cells, facility, at)


def dock(hall, facility, port, at):
    port, k = port or Port("south"), hall.aisle
    n = facility.width if port.side in ("north", "south") else facility.depth
    cell = (n - 1) // 2 if port.offset is None else min(math.floor(port.offset / hall.grid), n - 1)
    start = cell - (k - 1) // 2
    corners = {
        "north": (start, -k),
        "south": (start, facility.depth),
        "west": (-k, start),
        "east": (facility.width, start),
    }
    return min(carried(block(*corners[port.side], k, k), facility, at))


def port_point(hall, facility, port, at):
    w, d = Fraction(facility.width), Fraction(facility.depth)
    x, y = 0, 0  # from the middle
    if port is not None:
        n = w if port.side in ("north", "south") else d
        along = 0 if port.offset is None else min(port.offset / hall.grid, n) - n / 2
        x, y = {"north": (along, -d / 2), "south": (along, d / 2), "west": (-w / 2, along), "east": (w / 2, along)}[
            port.side
        ]
    for _ in range(at.rotation // 90):
        x, y, w, d = -y, x, d, w
    return at.x + w / 2 + x, at.y + d / 2 + y


def free_floor(model):
    return block(*model.hall.rect).difference(*(block(*obstacle.rect) for obstacle in model.obstacles))


def aisles(model, placements):
    k = model.hall.aisle
    free = free_floor(model).difference(*map(body, model.facilities, placements))
    graph = nx.grid_2d_graph(model.hall.width, model.hall.depth)
    graph.remove_nodes_from([cell for cell in graph if not block(*cell, k, k) <= free])
    return graph


def holds(model, rule, placements):
    facility, at = model.facilities[rule.facility], placements[rule.facility]
    cells = body(facility, at)
    if isinstance(rule, GapRule):
        others = body(model.facilities[rule.other], placements[rule.other])
        gap = min(max(abs(x - u) - 1, 0) ** 2 + max(abs(y - v) - 1, 0) ** 2 for x, y in cells for u, v in others)
        gap *= model.hall.grid**2
        return gap <= rule.length**2 if rule.kind == "within" else gap >= rule.length**2
    if isinstance(rule, ZoneRule):
        zone = model.zones[rule.zone]
        return cells <= block(*zone.inner) if rule.kind == "inside" else not cells & block(*zone.outer)
    axis, edge = {
        "north": (1, 0),
        "west": (0, 0),
        "south": (1, model.hall.depth - 1),
        "east": (0, model.hall.width - 1),
    }[rule.side]
    return any(cell[axis] == edge for cell in body(facility, at, facility.clearance))


def feasible(model, placements):
    free, bodies = free_floor(model), list(map(body, model.facilities, placements))
    for f, (facility, at) in enumerate(zip(model.facilities, placements, strict=True)):
        if at.rotation not in facility.rotations or facility.fixed not in (None, at):
            return False
        if not body(facility, at, facility.clearance) <= free.difference(*bodies[:f], *bodies[f + 1 :]):
            return False
    if not all(holds(model, rule, placements) for rule in model.rules):
        return False
    if not model.hall.routed:
        return True
    graph = aisles(model, placements)
    docks = {
        dock(model.hall, facility, port, at)
        for facility, at in zip(model.facilities, placements, strict=True)
        for port in (facility.inbound, facility.outbound)
    }
    return docks <= set(graph) and docks <= nx.node_connected_component(graph, min(docks))


def distances(model, placements):
    """Metres from each `out` to each `in`."""
    hall, find = model.hall, dock if model.hall.routed else port_point
    ins = [find(hall, f, f.inbound, at) for f, at in zip(model.facilities, placements, strict=True)]
    outs = [find(hall, f, f.outbound, at) for f, at in zip(model.facilities, placements, strict=True)]
    if hall.routed:
        graph = aisles(model, placements)
        reach = [nx.single_source_dijkstra_path_length(graph, start) for start in outs]
        return [[lengths[end] * hall.grid for end in ins] for lengths in reach]
    if hall.distance == "manhattan":
        return [[(abs(x - u) + abs(y - v)) * hall.grid for u, v in ins] for x, y in outs]
    return [[Fraction(math.hypot(x - u, y - v)) * hall.grid for u, v in ins] for x, y in outs]
