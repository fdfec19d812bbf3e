"""The distance from a curve's features to its nearest neighbours in the reference."""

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
    """Return each curve's near radius and its far radius, by Euclidean distance.

    The near radius is the mean distance to the nearest tenth of the reference. The far
    radius holds its nearest fifth, a regime. Neither is below ``resolution``. No curve
    is its own neighbour: one reference curve within ``resolution`` is passed over.

    The result has shape (2, n_curves, n_parts). The parts are the channels, and then
    the ``joined`` ones together if there are several channels.
    """
    n_others = max(1, len(reference) - 1)
    n_near = math.ceil(share_of(n_others, NEAR))
    n_near = max(n_near, min(2, n_others // 2))  # or two outliers would hide each other
    n_far = max(n_near, math.ceil(share_of(n_others, REGIME)))
    found = near_and_far(reference, features, joined, n_near, n_far, resolution)
    return np.maximum(found, resolution, out=found)


def log_distances(both_radii: Floats) -> Floats:
    """Turn `radii` into the log of one distance: the near one, with a floor."""
    near, far = both_radii
    return np.asarray(np.log(np.maximum(near, FAR_SHARE * far)))


def log_of_zero(resolution: float) -> float:
    """Return the log distance up to which curves count as equal."""
    return math.log(2 * resolution)
