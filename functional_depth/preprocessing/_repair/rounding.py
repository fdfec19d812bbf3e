"""Tell a stuck sensor from a calm spell of rounded readings."""

import numpy as np

from ..._numerics.robust import divide
from ..._typing import Booleans, Floats
from .segments import label_segments

# A run is stuck only if fewer like it are expected in a curve. The bound is so small
# because ties come in spells, while the estimate takes them to be independent.
_CHANCE = 1e-5


def explained_by_rounding(
    curves: Floats, flat_runs: Booleans, sensitivity: float
) -> Booleans:
    """Mark the runs that could be chance, given the ties in the rest of their curve.

    If a share p of its other steps are 0, a curve is expected to have about
    ``n_points * p**k`` runs of k ties. Arrays are (n_curves, n_channels, n_points).
    """
    has_run = flat_runs.any(axis=2)
    readings = curves[has_run]
    in_run = flat_runs[has_run]
    other_steps = np.diff(np.where(in_run, np.nan, readings))
    n_steps = (~np.isnan(other_steps)).sum(axis=1)
    tie_rates = divide((other_steps == 0).sum(axis=1), n_steps)

    segments = label_segments(in_run & ~np.isnan(readings))
    n_ties = np.bincount(segments.ravel())[segments] - 1
    n_expected = curves.shape[2] * tie_rates[:, None] ** (n_ties * sensitivity).clip(0)
    explained = np.zeros(flat_runs.shape, bool)
    explained[has_run] = (segments > 0) & (n_expected > _CHANCE)
    return explained
