"""Which curve is a sample's median."""

import numpy as np

from ..._typing import Booleans, Floats, GridLike
from ..band import GeneralizedBandDepth
from ..base import Depth, NativeDepth


def centrality(
    depth: Depth, X: Floats, depths: Floats, kept: Booleans, grid: GridLike
) -> Floats:
    """Return the values by which the median is the deepest curve: mostly ``depths``.

    But a density is highest in the tightest crowd, which may lie at the sample's edge.
    Under one, the curves are ranked by GBD in the whole sample, ``kept`` ones first.
    """
    if len(X) < 2 or not depth.facts(X.shape).is_density:
        return depths
    own_grid = getattr(depth.estimator, "grid_points", None)
    gbd = GeneralizedBandDepth(
        grid_points=grid if own_grid is None else own_grid,
        n_jobs=getattr(depth.estimator, "n_jobs", None),
    )
    by_gbd = NativeDepth(gbd).fit(X).score(X)
    return np.where(kept, by_gbd, by_gbd - 2)  # GBD is between 0 and 1
