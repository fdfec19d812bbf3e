"""How far features are from their nearest neighbours among the reference's."""

import math

import numpy as np

from ..._kernels.nearest import near_and_far, selection_network
from ..._numerics.rows import REGIME
from ..._typing import Floats
from ..._validation import share_of
from ._constants import FAR_SHARE, NEAR


def radii(reference: Floats, features: Floats, resolution: float) -> Floats:
    """Return the mean distance to the near curves, and the radius that holds a regime.

    The result has shape (2, n_curves, n_parts). The parts are the channels, and then
    all of them together if there are several. No curve is its own neighbour: one at no
    distance is passed over.
    """
    n_channels, n_others = features.shape[1], max(1, len(reference) - 1)
    n_near, n_far = (math.ceil(share_of(n_others, share)) for share in (NEAR, REGIME))
    n_near = max(n_near, min(2, n_others // 2))
    n_far = max(n_far, n_near)
    found = np.empty((2, len(features), n_channels + (n_channels > 1)))
    network = selection_network(len(reference), n_far + 1)
    near_and_far(reference, features, network, n_near, n_far, resolution, out=found)
    return np.maximum(found, resolution, out=found)


def log_distances(near_and_far: Floats) -> Floats:
    near, far = near_and_far
    return np.asarray(np.log(np.maximum(near, FAR_SHARE * far)))
