"""Scale each channel by its spread within groups.

A channel that parts the sample into halves owes its whole spread to the gap between
them. Divided by that, the widest gap would count no more than another channel's noise.
"""

import numpy as np
from scipy.spatial.distance import pdist, squareform

from .._numerics.channels import ChannelScale
from .._numerics.robust import typical
from .._numerics.rows import REGIME
from .._typing import Floats
from ._groups import FEWEST, SMALLEST

_SHARES = np.array([SMALLEST, 2 * SMALLEST, REGIME])  # a group holds one of them
# In one group, the radius around a curve that holds a share q of all is at least its
# spread times q over this number. It is 0.5 for curves spread evenly along a line.
_ONE_GROUP = 0.6
_LEAST_FACTOR = 0.02  # groups of exact copies have no spread


def scale_within_groups(X: Floats, sample: Floats) -> ChannelScale:
    """Return the scale of the curves ``X``, of which ``sample`` has no gaps."""
    scale = ChannelScale(X)
    if X.ndim == 3 and len(sample) >= 2 * FEWEST:
        channels = np.nan_to_num(scale.apply(sample)).swapaxes(0, 1)
        spreads = np.array([_largest_spread(channel) for channel in channels])
        scale.shrink_spreads(spreads.clip(_LEAST_FACTOR, 1))
    return scale


def _largest_spread(X: Floats) -> float:
    """Return the most spread that a group can have, given how near curves are."""
    counts = (_SHARES * len(X)).astype(int).clip(FEWEST - 1)
    distances = np.sort(squareform(pdist(X))) / np.sqrt(X.shape[1])
    bounds = _ONE_GROUP * typical(distances[:, counts]) * len(X) / counts
    return float(min(bounds[bounds > 0], default=0))
