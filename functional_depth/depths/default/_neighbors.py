"""How far features are from their nearest neighbours among the reference's."""

import math

import numpy as np

from ..._kernels.nearest import near_and_far
from ..._numerics.rows import REGIME
from ..._typing import Booleans, Floats
from ..._validation import share_of
from ._constants import FAR_SHARE, NEAR


def radii(
    reference: Floats, features: Floats, resolution: float, joined: Booleans
) -> Floats:
    """Return the mean distance to the near curves, and the radius that holds a regime.

    The result has shape (2, n_curves, n_parts). The parts are the channels, and then
    the ``joined`` ones together if there are several channels. No curve is its own
    neighbour: one at no distance is passed over.
    """
    n_others = max(1, len(reference) - 1)
    n_near, n_far = (math.ceil(share_of(n_others, share)) for share in (NEAR, REGIME))
    n_near = max(n_near, min(2, n_others // 2))
    n_far = max(n_far, n_near)
    found = near_and_far(reference, features, joined, n_near, n_far, resolution)
    return np.maximum(found, resolution, out=found)


def log_distances(found: Floats) -> Floats:
    near, far = found
    return np.asarray(np.log(np.maximum(near, FAR_SHARE * far)))


def log_of_none(resolution: float) -> float:
    """Return the log distance up to which curves count as equal."""
    return math.log(2 * resolution)
