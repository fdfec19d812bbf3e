"""Learn a template from a sample, and warp curves to it."""

import numpy as np
from scipy.spatial.distance import cdist

from ..._numerics.channels import side_by_side
from ..._numerics.resampling import cell_means, read_at
from ..._numerics.robust import bridge, column_medians, divide, typical
from ..._numerics.rows import thin
from ..._numerics.trimming import trimmed_mean
from ..._typing import Floats
from .search import Target, find_warps, seconds_to_search
from .standardised import StandardisedCurves, mean_squares
from .stiffness import choose_stiffness

_PROBES = 48  # curves on which the stiffness is chosen
_ROUNDS = 2
_TRIMMED = 0.2
_FIRST_STIFFNESS = 1.0


class Warper:
    """Warps evenly spaced curves of shape (n_curves, n_channels, n_points).

    ``ends`` holds the column of each curve's last point.
    """

    def __init__(
        self, X: Floats, ends: Floats, max_shift: float, stiffness: float | None
    ) -> None:
        self.max_shift = max_shift
        self._n_cells = max(1, int(np.median(ends)))
        self._unit = typical(np.fmax.reduce(np.abs(X), axis=2))[:, None]
        self._unit[self._unit == 0] = 1.0
        outlines = self._outlines(X, ends, learn=True)
        self._average(outlines.with_gaps())
        self._noise = typical(self._residuals(outlines.with_gaps())) + 1e-6

        # The mean has lost its peaks, so a real curve is the first template.
        probes = outlines.of(thin(np.arange(len(X)), _PROBES))
        self._weights = self._weigh_channels()
        table = side_by_side(probes.values * np.sqrt(self._weights)[:, None])
        self._template = probes.values[np.median(cdist(table, table), axis=1).argmin()]
        if stiffness is None:
            self._refine(probes, _FIRST_STIFFNESS)
            stiffness = choose_stiffness(probes, self._target(), max_shift)
        else:
            self._refine(probes, min(stiffness, 1e9))
        self.stiffness = stiffness
        if self.stiffness < np.inf:
            self._refine(outlines, self.stiffness)

    def _outlines(
        self, X: Floats, ends: Floats, learn: bool = False
    ) -> StandardisedCurves:
        missing = np.isnan(X)
        curves = divide(X, self._unit)
        for row, channel in np.argwhere(missing.any(axis=2)):
            curves[row, channel] = bridge(
                np.where(missing[row, channel], np.nan, curves[row, channel])
            )
        means = cell_means(curves, ends, self._n_cells)
        means -= means.mean(axis=2, keepdims=True)
        sizes = means.std(axis=2, keepdims=True)
        if learn:  # a curve that hardly moves is not blown up
            self._least_size = typical(sizes) / 10 + 1e-9
        seen = np.where(cell_means(1.0 * missing, ends, self._n_cells) < 0.75, 1.0, 0.0)
        return StandardisedCurves(
            seen * means / np.maximum(sizes, self._least_size), seen
        )

    def _residuals(self, values: Floats) -> Floats:
        return mean_squares(values - self._template)

    def _average(self, values: Floats) -> None:
        self._template = np.nan_to_num(column_medians(values))
        nearness = -self._residuals(values).sum(axis=1)
        self._template = np.nan_to_num(trimmed_mean(values, nearness, _TRIMMED))

    def _weigh_channels(self) -> Floats:
        """A channel weighs as its shape stands out from the curves' scatter."""
        shares = (self._template**2).mean(axis=1) + 1e-9
        return np.asarray(shares / shares.sum() / self._noise)

    def _refine(self, outlines: StandardisedCurves, stiffness: float) -> None:
        """Average the warped curves, and keep the typical curve's timing."""
        borders = np.arange(self._n_cells + 1.0)
        for _ in range(_ROUNDS):
            warps = self._warps(outlines, stiffness)
            back = np.interp(borders, np.median(warps, axis=0), borders)
            self._average(outlines.warped(read_at(warps[:, None], back)[:, 0]))
            self._weights = self._weigh_channels()

    def _target(self) -> Target:
        return Target(self._template, self._weights, self._noise)

    def _warps(self, outlines: StandardisedCurves, stiffness: float) -> Floats:
        return find_warps(outlines, self._target(), stiffness, self.max_shift)

    def warps(self, X: Floats, ends: Floats, n_points: int) -> Floats:
        """Return the places, from 0 to 1, from which so many even points are taken."""
        even = np.linspace(0, 1, n_points)
        if self.stiffness == np.inf:
            return np.tile(even, (len(X), 1))
        outlines = self._outlines(X, ends).scaled_to(self._template)
        borders = self._warps(outlines, self.stiffness)
        places = read_at(borders[:, None], even * self._n_cells)[:, 0] / self._n_cells
        return np.maximum.accumulate(places.clip(0, 1), axis=1)

    def seconds(self) -> float:
        """Estimate the time for one curve."""
        return seconds_to_search(self._n_cells, len(self._template), self.max_shift)
