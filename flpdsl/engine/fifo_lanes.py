"""`schedule fifo` with unlimited vehicles, sixteen scenarios side by side.

Operations are served in the order in which their lots arrive, so there are no queues: take the earliest
arrival and give it the facility's earliest free place. A lot's key is `arrival time | lot` in 32 bits, and
tables are shaped (lot, lane), so that one pass of vector minimums finds that lot in every scenario.
"""

from numba import uint32, uint64
from numpy.typing import NDArray

from flpdsl.engine.compiling import inner
from flpdsl.engine.lanes import NARROW, filled, greater, lesser, load, store
from flpdsl.engine.shop import Room, Shop

DONE = (1 << 32) - 1


@inner
def simulate_lanes(shop: Shop, drives: NDArray, lots: NDArray, room: Room, makespans: NDArray) -> bool:
    """False, with nothing done, if the times might not fit in a key."""
    terms, stations, table = shop.terms, shop.stations, room.lane_steps
    rest, place_count = len(shop.steps), stations[len(stations) - 1].first_place
    # Some facility is always busy unless every lot is on its way, which bounds the makespan.
    longest = way = 0
    for s in range(rest):
        step = shop.steps[s]
        last = step.next < 0
        onward = (
            0 if last or step.next == step.facility else drives[step.facility, step.next] + 2 * terms.handling
        )
        way += onward
        longest = max(longest, way)
        way = 0 if last else way
        table[s].place = stations[step.facility].first_place * NARROW
        table[s].spare = stations[step.facility].capacity - 1
        table[s].duration, table[s].onward = step.duration, onward
        table[s].next, table[s].done = s + 1, DONE if last else 0
    if terms.work + longest >= DONE >> terms.lot_bits:
        return False
    # A lane that has finished idles on this step, in a row and a place that no lot uses.
    table[rest].place, table[rest].next, table[rest].done = place_count * NARROW, rest, DONE

    rows = 1 << terms.lot_bits
    keys, step_of = room.narrow[: rows * NARROW], room.narrow[rows * NARROW :]
    earliest, free = room.narrow[2 * rows * NARROW :], room.narrow[(2 * rows + 1) * NARROW :]
    shift, lot_mask = uint64(terms.lot_bits), uint64(rows - 1)
    for first in range(0, len(lots), NARROW):
        for row in range(rows):
            store(keys, row * NARROW, filled(keys, DONE))
        store(step_of, (rows - 1) * NARROW, filled(keys, rest))
        for place in range(place_count):
            store(free, place * NARROW, filled(keys, 0))
        lanes = min(NARROW, len(lots) - first)
        used = rounds = 0
        for lane in range(lanes):
            copies = operations = lot = 0
            for job in range(lots.shape[1]):
                copies = max(copies, lots[first + lane, job])
                operations += lots[first + lane, job] * (shop.first_step[job + 1] - shop.first_step[job])
            for copy in range(copies):
                for job in range(lots.shape[1]):
                    if copy < lots[first + lane, job]:
                        keys[lot * NARROW + lane], step_of[lot * NARROW + lane] = lot, shop.first_step[job]
                        lot += 1
            used, rounds = max(used, lot), max(rounds, operations)

        for _ in range(rounds):
            even = odd = filled(keys, DONE)
            for row in range(0, used, 2):
                even = lesser(even, load(keys, row * NARROW))
                odd = lesser(odd, load(keys, (row + 1) * NARROW))
            store(earliest, 0, lesser(even, odd))
            # Unsigned indices spare Numba's test for negative ones.
            for column in range(uint64(NARROW)):
                key = uint64(earliest[column])
                cell = (key & lot_mask) * uint64(NARROW) + column
                now = table[step_of[cell]]
                at = now.place + column
                end = max(key >> shift, uint64(free[at])) + now.duration
                keys[cell] = (end + now.onward) << shift | key & lot_mask | now.done
                step_of[cell] = now.next
                # A facility's places stay sorted by when they fall free.
                spare = now.spare
                while spare and free[at + uint64(NARROW)] < end:
                    free[at] = free[at + uint64(NARROW)]
                    at += uint64(NARROW)
                    spare = uint32(spare - 1)
                free[at] = end

        latest = filled(keys, 0)
        for place in range(place_count):
            latest = greater(latest, load(free, place * NARROW))
        store(earliest, 0, latest)
        for lane in range(lanes):
            makespans[first + lane] = earliest[lane]
    return True
