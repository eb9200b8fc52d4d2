"""The three steps of each instant, on plain lists."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product


@dataclass
class Lot:
    number: int
    route: tuple
    step: int = 0
    state: str = "queued"  # working, asking, riding, done
    time: int = 0  # since when it waits, or until when it works or rides
    vehicle: int | None = None

    @property
    def facility(self):
        return self.route[self.step].facility


def drive_times(model, distances):
    if model.fleet is None:
        return [[0] * len(row) for row in distances]
    return [[math.floor(d * 1000 / model.fleet.speed + Fraction(1, 2)) for d in row] for row in distances]


def priority(rule, lot):
    own, rest = lot.route[lot.step].duration, sum(step.duration for step in lot.route[lot.step :])
    left = len(lot.route) - lot.step
    return (
        {"fifo": 0, "spt": own, "lpt": -own, "mwkr": -rest, "lwkr": rest, "mopnr": -left}[rule],
        lot.time,
        lot.number,
    )


def simulate(model, drives, counts):
    """The makespan and the time driven empty, in milliseconds."""
    routes = [job.route for copy in range(max(counts)) for job, n in zip(model.jobs, counts, strict=True) if copy < n]
    lots = [Lot(number, route) for number, route in enumerate(routes)]
    count, handling = (model.fleet.count, model.fleet.handling) if model.fleet else (None, 0)
    idle = dict.fromkeys(range(count or 0))  # vehicle: the facility where it stands
    now = empty = 0

    def those(*states):
        return [lot for lot in lots if lot.state in states]

    def approach(lot, vehicle):
        return 0 if idle[vehicle] is None else drives[lot.facility][idle[vehicle]]

    def order(pair):
        lot, vehicle = pair
        if model.fleet.dispatch == "nearest":
            return approach(*pair), lot.time, lot.number, vehicle
        return lot.time, lot.number, approach(*pair), vehicle

    def send(lot, vehicle, empty_drive):
        loaded = drives[lot.facility][lot.route[lot.step + 1].facility]
        lot.state, lot.vehicle, lot.time = "riding", vehicle, now + empty_drive + handling + loaded + handling

    while True:
        for lot in [lot for lot in those("riding", "working") if lot.time == now]:
            if lot.state == "working" and lot.step == len(lot.route) - 1:
                lot.state = "done"
            elif lot.state == "working" and lot.route[lot.step + 1].facility != lot.facility:
                lot.state = "asking"
            else:
                lot.step += 1
                if lot.state == "riding" and count:
                    idle[lot.vehicle] = lot.facility
                lot.state = "queued"

        for lot in those("asking") if count is None else ():
            send(lot, None, 0)
        while those("asking") and idle:
            lot, vehicle = min(product(those("asking"), idle), key=order)
            empty += approach(lot, vehicle)
            send(lot, vehicle, approach(lot, vehicle))
            del idle[vehicle]
        if any(lot.time == now for lot in those("riding")):
            continue

        for lot in sorted(those("queued"), key=lambda lot: priority(model.schedule, lot)):
            if (
                sum(other.facility == lot.facility for other in those("working"))
                < model.facilities[lot.facility].capacity
            ):
                lot.state, lot.time = "working", now + lot.route[lot.step].duration
        if not those("riding", "working"):
            return now, empty
        now = min(lot.time for lot in those("riding", "working"))


def scenarios(model):
    """Each scenario with its probability."""
    base = 1 - sum(outlook.probability for outlook in model.outlooks)
    for share, replaced in [(base, {}), *((outlook.probability, dict(outlook.demands)) for outlook in model.outlooks)]:
        demands = [replaced.get(j, job.demand) for j, job in enumerate(model.jobs)]
        for picks in product(*(zip(d.values, d.probabilities, strict=True) for d in demands)):
            yield tuple(n for n, _ in picks), float(share) * math.prod(p for _, p in picks)


def expected_makespan(model, distances):
    drives = drive_times(model, distances)
    return sum(p * simulate(model, drives, counts)[0] for counts, p in scenarios(model)) / 1000
