"""Keep what `explain` expects near the level of the context.

It finds a local fault at any level. So in a curve that is mostly wrong, it may take
the sound part for the fault, and expect all of the curve to be wrong.
"""

import numpy as np

from ..._numerics.robust import bridge_rows
from ..._typing import Floats
from .._explain import FLAT, Explanation, name_offset
from .response import Response
from .ridge import sizes_of

_FARTHEST = 3  # typical distances from the level


def anchor(why: Explanation, left: Floats, channel: int, response: Response) -> None:
    """Expect the level itself in a blamed channel, in place of a curve far from it.

    If that curve was even farther off than the readings, its reason was wrong too.
    """
    rows = np.flatnonzero(why.channel == channel)
    distances = sizes_of(bridge_rows(response.offsets(why.expected[rows, channel])))
    rows, distances = rows[distances > _FARTHEST], distances[distances > _FARTHEST]
    offsets = response.offsets(left[rows, channel])
    why.expected[rows, channel] = response.usual
    why.departure[rows, channel] = np.abs(offsets)

    filled = bridge_rows(offsets)
    is_wrong = (distances > sizes_of(filled)) & (why.reason[rows] != FLAT)
    why.reason[rows[is_wrong]] = name_offset(filled[is_wrong].mean(axis=1))
    why.region[rows[is_wrong], channel] = np.abs(offsets[is_wrong]) > 1
