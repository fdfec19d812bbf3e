"""How much farther from their neighbours the curves at a clean sample's edge are.

Where curves vary in few ways, the typical ones crowd together and the edge stands out.
These are floors for the spread of log distances, under which it would be an outlier.
"""

import math

import numpy as np

from ..._robust import divide, sorted_quantile
from ..._rows import REGIME
from ..._typing import Floats

_MOST_RATIO = 4.0  # of the far radius to the near mean, reached in one dimension
_MOST_SPREAD = math.log(_MOST_RATIO) ** 2 / 3
_FEWEST_CURVES, _ITERATIONS = 10, 4
# On a normal factor, a curve three deviations out is this many radii from its
# neighbours. It should be no more than so many spreads from the typical curve.
_RADII, _SPREADS = 3.5, 5.0


def least_spread(features: Floats, near: Floats, far: Floats) -> float:
    """Return the floor, given some curves' near means and far radii among these.

    In d dimensions, the log distance rises in proportion to 1 / d towards the edge of a
    sample, however even that is. The far radius is about 4^(1/d) times the near mean,
    which reveals d. But noise hides it, so the strongest factor is measured as well.
    """
    by_dimension = np.log(np.median(far / near)) ** 2 / 3
    reach = _RADII * _radius_along_main_factor(features) / np.median(near)
    return float(
        min(_MOST_SPREAD, max(by_dimension, np.log(np.hypot(1, reach)) / _SPREADS))
    )


def _radius_along_main_factor(features: Floats) -> float:
    """Return the usual radius that holds a fifth of the curves, in that direction.

    Unlike a standard deviation, it grows with neither outliers nor a second regime.
    """
    if len(features) < _FEWEST_CURVES:
        return 0.0
    offsets = features - np.median(features, axis=0)
    units = divide(offsets, np.linalg.norm(offsets, axis=1, keepdims=True))
    direction = units[np.square(units @ units.T).sum(axis=1).argmax()]
    for _ in range(_ITERATIONS):
        direction = (units @ direction) @ units
        direction = divide(direction, float(np.linalg.norm(direction)))
    places, count = offsets @ direction, math.ceil(REGIME * (len(features) - 1))
    radii = np.partition(np.abs(places[:, None] - places), count)[:, count]
    return float(sorted_quantile(np.sort(radii), 0.6))
