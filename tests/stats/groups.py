"""Groups of curves from the paper's Model 0."""

import numpy as np

from tests.common import curves

MEAN = curves(n_points=20).mean


def model_0(rng, n, n_points=20):
    return curves(n=n, n_points=n_points, seed=rng).data


X, Y = np.split(curves(n=45).data, [25])
