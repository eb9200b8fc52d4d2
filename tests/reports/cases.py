"""Models that the report tests share."""

import math
from itertools import pairwise

# Each name is markup, a formula or a code somewhere.
NAMES = ["<b>&", "[red]", "=SUM(A1)", "旋盤", "</script>", "5%%d^J :cat:"]
AWKWARD = (
    'factory "<i>&amp;"\nunits m, s\narea 40 x 20\nzone "<z>" 8 x 8 at (30, 10)\n'
    + "".join(f'facility "{name}" 8 x 4\n' for name in NAMES)
    + "vehicles { count 1; speed 1 }\n"
    + 'job "@<u>" { demand 1..2; route '
    + " -> ".join(f'"{name}" 5' for name in NAMES)
    + ' }\nlayout "<s>" {\n'
    + "".join(f'"{name}" at ({n % 3 * 10}, {n // 3 * 8})\n' for n, name in enumerate(NAMES))
    + "}\n"
)

# One vehicle. Lot 1: saw 0-5, loading 5-6, drive 6-16, unloading 16-17, lathe 17-22.
# Lot 2: saw 5-10, the vehicle returns 17-27, loading 27-28, drive 28-38, unloading 38-39, lathe 39-44.
SHUTTLE = """\
units m, s
area 20 x 10
facility saw 2 x 2
facility lathe 2 x 2
vehicles { count 1; speed 1; handling 1 }
job shaft { route saw 5 -> lathe 5; demand 2 }
layout today { saw at (0, 0); lathe at (10, 0) }
"""


def length(points):
    return sum(math.dist(*leg) for leg in pairwise(points))
