"""Where along the curve each category scatters more than most curves do.

Counts are noisy at their peak, and a rare product has its peak where no other has. Its
residuals are scaled down there. None are scaled up, which would magnify any drift.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..._numerics.robust import column_medians
from ..._typing import Floats
from .design import Context, Design
from .ridge import LinearModel, Ridge, gain, robust_weights, sizes_of

_POINTS = 3  # over which squares are averaged
_FLOOR = 0.1  # of the typical mean square, added to each: small ones say little
_ROUNDS = 2


class Profile:
    """A regression of the local log size of residuals on the categories."""

    _model: LinearModel | None = None  # unless the categories differ

    def fit_apply(self, residuals: Floats, context: Context, design: Design) -> Floats:
        """Learn from residuals, and scale each by what the others say of it."""
        self._is_category = design.is_category
        if not design.is_category.any():
            return residuals
        self._floor = _FLOOR * np.median(sizes_of(residuals)) ** 2
        logs = self._local_logs(residuals)
        of_others = design.involves[~design.is_category].any(axis=0)
        ridge = Ridge(context.features, design.terms, design.is_coarse & ~of_others)
        sizes = sizes_without_context = sizes_of(logs - column_medians(logs))
        for _ in range(_ROUNDS):
            weights = robust_weights(sizes, float(np.median(sizes)))
            errors = ridge.fit(logs, weights) * ridge.inflation
            sizes = sizes_of(errors)
        if gain(sizes_without_context, sizes) < design.least_gain:
            return residuals
        self._model = ridge.model
        held_out = logs - errors
        self._common = column_medians(held_out)
        self._widest = self._model.predict(context.features).max(axis=0)
        return self._scale(residuals, context, held_out)

    def apply(self, residuals: Floats, context: Context) -> Floats:
        if self._model is None:
            return residuals
        return self._scale(residuals, context, self._model.predict(context.features))

    def undo(self, residuals: Floats, context: Context) -> Floats:
        if self._model is None:
            return residuals
        return residuals * self._widths(self._model.predict(context.features))

    def _scale(self, residuals: Floats, context: Context, logs: Floats) -> Floats:
        """Without its category, a curve has its own sizes, up to the widest of any."""
        rows = context.doubts[:, self._is_category].any(axis=1)
        logs[rows] = np.minimum(self._local_logs(residuals[rows]), self._widest)
        return residuals / self._widths(logs)

    def _widths(self, logs: Floats) -> Floats:
        return np.asarray(np.exp(np.maximum(logs - self._common, 0)))

    def _local_logs(self, residuals: Floats) -> Floats:
        squares = uniform_filter1d(np.square(residuals), _POINTS, axis=1)
        return np.asarray(np.log(squares.clip(0) + self._floor) / 2)
