"""`schedule fifo` with a small counted fleet, several scenarios interleaved.

A lot's end is known when it is delivered, so the only events are deliveries and requests. Keys are
`time | lot`; for `dispatch nearest` the empty drive goes in the bits above, and one vector minimum over the
facilities picks the request. Each step waits on the one before, so scenarios take turns to keep the core busy.
"""

from numpy.typing import NDArray

from flpdsl.engine.compiling import inlined, inner
from flpdsl.engine.lanes import WIDE, filled, first_bit, lesser, load, lowest, where
from flpdsl.engine.shop import SIDE_BY_SIDE, Shop

NEVER = (1 << 63) - 1

# A scenario's own figures, at the start of its part of the room.
NOW, IDLE, EMPTY, LAST_END = range(4)


@inlined
def _least(room: NDArray, base: int, count: int) -> int:
    least = load(room, base)
    for i in range(base + WIDE, base + count, WIDE):
        least = lesser(least, load(room, i))
    return lowest(least)


@inlined
def _arrive(
    shop: Shop, room: NDArray, base: int, tables: tuple[int, ...], lot: int, step: int, now: int
) -> None:
    """Book a lot's operation, and line up its request for when that ends."""
    heads, fronts, backs, free, ready, step_of = tables
    operation = shop.steps[step]
    f = operation.facility
    room[base + step_of + lot] = step
    place = base + free + shop.stations[f].first_place
    end = max(now, room[place]) + operation.duration
    last_place = place + shop.stations[f].capacity - 1
    while place < last_place and room[place + 1] < end:
        room[place] = room[place + 1]
        place += 1
    room[place] = end
    room[base + LAST_END] = max(room[base + LAST_END], end)
    if operation.next >= 0:
        key, front, at = end << shop.terms.lot_bits | lot, room[base + fronts + f], room[base + backs + f]
        room[base + backs + f] = at + 1
        room[base + ready + at + 1] = NEVER
        while shop.stations[f].capacity > 1 and at > front and room[base + ready + at - 1] > key:
            room[base + ready + at] = room[base + ready + at - 1]
            at -= 1
        room[base + ready + at] = key
        room[base + heads + f] = room[base + ready + front]


@inner
def simulate_fleet(
    shop: Shop, drives: NDArray, lots: NDArray, room: NDArray, makespans: NDArray, empties: NDArray
) -> bool:
    """False, with nothing done, if a trip takes no time or the times might not fit in a key."""
    terms, steps, stations = shop.terms, shop.steps, shop.stations
    facilities, lot_bits, handling = len(stations) - 1, terms.lot_bits, 2 * terms.handling
    padded, seats = -(-facilities // WIDE) * WIDE, -(-terms.vehicles // WIDE) * WIDE
    longest = 0
    for a in range(facilities):
        for b in range(facilities):
            longest = max(longest, drives[a, b])
    for step in range(len(steps)):
        if steps[step].next >= 0 and drives[steps[step].facility, steps[step].next] + handling == 0:
            return False
    drive_shift = 62
    while longest >> (62 - drive_shift):
        drive_shift -= 1
    horizon = terms.work + stations[facilities].first_visit * (2.0 * longest + handling)
    if horizon * (2 << lot_bits) >= 1 << drive_shift:
        return False

    # The empty drives from each `in` dock, shifted into place. The last row is for unused vehicles.
    for a in range(facilities + 1):
        for b in range(padded):
            room[a * padded + b] = drives[b, a] << drive_shift if a < facilities and b < facilities else 0
    # Where each table begins in a scenario's part of the room.
    heads = WIDE
    due = heads + padded
    parked = due + seats
    fronts = parked + seats
    backs = fronts + facilities
    free = backs + facilities
    ready = free + stations[facilities].first_place
    step_of = ready + stations[facilities].first_visit
    vehicle_of = step_of + terms.lots
    size = -(-(vehicle_of + terms.lots) // WIDE) * WIDE
    tables, origin = (heads, fronts, backs, free, ready, step_of), (facilities + 1) * padded
    lot_mask = (1 << lot_bits) - 1

    for first in range(0, len(lots), SIDE_BY_SIDE):
        count = min(SIDE_BY_SIDE, len(lots) - first)
        trips = 0
        for s in range(count):
            base = origin + s * size
            for i in range(ready):
                room[base + i] = NEVER if heads <= i < parked else facilities if parked <= i < fronts else 0
            room[base + IDLE] = (1 << terms.vehicles) - 1
            for f in range(facilities):
                room[base + fronts + f] = room[base + backs + f] = stations[f].first_visit
            copies = lot = 0
            for job in range(lots.shape[1]):
                copies = max(copies, lots[first + s, job])
                trips += lots[first + s, job] * (shop.first_step[job + 1] - shop.first_step[job] - 1)
            for copy in range(copies):
                for job in range(lots.shape[1]):
                    if copy < lots[first + s, job]:
                        _arrive(shop, room, base, tables, lot, shop.first_step[job], 0)
                        lot += 1

        while trips:
            # Move each scenario on to its next delivery, or to a request that finds a vehicle idle.
            for base in range(origin, origin + count * size, size):
                delivery = _least(room, base + due, seats)
                if room[base + IDLE]:
                    request = _least(room, base + heads, padded)
                    if request >> lot_bits < delivery >> lot_bits:
                        room[base + NOW] = request >> lot_bits
                        continue
                if delivery == NEVER:
                    continue
                now = room[base + NOW] = delivery >> lot_bits
                while delivery >> lot_bits == now:
                    lot = delivery & lot_mask
                    vehicle, step = room[base + vehicle_of + lot], room[base + step_of + lot] + 1
                    following = load(room, base + due)
                    following = where(following > delivery, following, NEVER)
                    room[base + due + vehicle] = NEVER
                    room[base + parked + vehicle] = steps[step].facility
                    room[base + IDLE] |= 1 << vehicle
                    _arrive(shop, room, base, tables, lot, step, now)
                    trips -= 1
                    delivery = lowest(following) if seats == WIDE else _least(room, base + due, seats)

            for base in range(origin, origin + count * size, size):
                now = room[base + NOW]
                while room[base + IDLE]:
                    latest = now << lot_bits | lot_mask
                    if not terms.nearest:
                        latest = min(latest, _least(room, base + heads, padded))
                    best, vehicle, others = NEVER, 0, room[base + IDLE]
                    while others:
                        v = first_bit(others)
                        others &= others - 1
                        least, row = filled(room, NEVER), room[base + parked + v] * padded
                        for i in range(0, padded, WIDE):
                            asked = load(room, base + heads + i)
                            least = lesser(least, where(asked <= latest, asked | load(room, row + i), NEVER))
                        pair = lowest(least)
                        vehicle = v if pair < best else vehicle
                        best = min(best, pair)
                    if best == NEVER:
                        break
                    lot, drive = best & lot_mask, best >> drive_shift
                    operation = steps[room[base + step_of + lot]]
                    f = operation.facility
                    room[base + fronts + f] += 1
                    room[base + heads + f] = room[base + ready + room[base + fronts + f]]
                    room[base + IDLE] ^= 1 << vehicle
                    room[base + EMPTY] += drive
                    room[base + vehicle_of + lot] = vehicle
                    delivered = now + drive + drives[f, operation.next] + handling
                    room[base + due + vehicle] = delivered << lot_bits | lot

        for s in range(count):
            makespans[first + s] = room[origin + s * size + LAST_END]
            empties[first + s] = room[origin + s * size + EMPTY]
    return True
