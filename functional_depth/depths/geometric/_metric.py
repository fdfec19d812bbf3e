"""The base of the depths that measure curves by the L2 norm."""

import numpy as np

from ..._kernels import distances, ranks
from ..._numerics.channels import side_by_side
from ..._numerics.robust import divide, exact_unit
from ..._numerics.rows import canonical_rows
from ..._typing import Floats
from ..._validation import is_even
from ..base import Cost, JointDepth

# Estimates for one query, by which the work is split.
_SECONDS_PER_VALUE = 1e-10  # of the reference
_SECONDS_PER_CURVE = 1e-8
_OVERHEAD_CURVES = 50  # the fixed costs equal those of so many more curves
_BYTES_PER_ENTRY = 64  # for each of the query's coordinates and distances


class MetricDepth(JointDepth):
    """A depth that works in coordinates where Euclidean distance is the RMS distance.

    The coordinates are in multiples of ``_unit``, so that squares neither overflow nor
    vanish.
    """

    def _fit(self, X: Floats) -> None:
        self._learn_channels(X)
        self._set_reference(canonical_rows(X))

    def _set_reference(self, X: Floats) -> None:
        self._unit = exact_unit(self._table(X))
        self._columns = ranks.transpose(self._embed(X))

    def _in_units(self, X: Floats) -> Floats:
        return divide(self._channel_scale.apply(X), self._unit)

    def _embed(self, X: Floats) -> Floats:
        """Return the coordinates, of shape (n_curves, n_channels * n_points)."""
        return join_channels(weighted_values(self._in_units(X), self.point_weights_))

    def _distances(self, X: Floats) -> Floats:
        """Return the distances to the reference, of shape (n_queries, n_curves)."""
        return distances.euclidean(self._columns, self._embed(X))

    def _scoring_cost(self) -> Cost:
        n_points, n_curves = self._columns.shape
        per_curve = _SECONDS_PER_VALUE * n_points + _SECONDS_PER_CURVE
        seconds = (n_curves + _OVERHEAD_CURVES) * per_curve
        return Cost(seconds, row_bytes=_BYTES_PER_ENTRY * (n_points + n_curves))


def weighted_values(X: Floats, weights: Floats) -> Floats:
    """Scale values so that their Euclidean distance is the RMS distance."""
    return np.asarray(X * np.sqrt(weights / len(weights)))


def weighted_slopes(X: Floats, grid: Floats | None) -> Floats:
    """Return slopes, scaled so that their Euclidean distance is the RMS distance.

    They are per mean step of the grid, so that its units do not matter.
    """
    steps = np.ones(X.shape[-1] - 1)
    if grid is not None and not is_even(grid):
        steps = np.diff(grid) / np.diff(grid).mean()
    return np.asarray(np.diff(X) / np.sqrt(steps * len(steps)))


def join_channels(X: Floats) -> Floats:
    """Lay channels side by side, so that distances are RMS over them too."""
    return X if X.ndim == 2 else side_by_side(X) / np.sqrt(X.shape[1])
