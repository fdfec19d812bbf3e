"""Learn a template from a sample, and warp curves to it.

A curve is warped by penalised dynamic time warping: dynamic programming finds the
piecewise linear time map that minimises its squared distance to the template, plus the
stiffness times a penalty on slopes other than 1. The curve and the template are
standardised first. Each is averaged over *cells*, the intervals between its readings.

The template comes from iterated template averaging. It starts as the medoid of the
sample. Each round warps the curves to it, centres the warps on their median, and takes
the trimmed mean of the warped curves for the next template.
"""

import numpy as np
from scipy.spatial.distance import cdist

from ..._numerics.channels import side_by_side
from ..._numerics.interpolation import cell_means, read_at
from ..._numerics.robust import bridge_rows, column_medians, divide, median_of_positive
from ..._numerics.rows import thin
from ..._numerics.trimming import trimmed_mean
from ..._typing import Floats
from .search import WeightedTemplate, find_warps, seconds_to_search
from .standardised import StandardisedCurves, mean_squares
from .stiffness import SUPPLE, choose_stiffness

_MAX_PILOT_CURVES = 48  # choose the stiffness: each is warped for every candidate
_N_ROUNDS = 2  # of averaging, before choosing a stiffness and again with it
_TRIM_FRACTION = 0.2  # of the curves, furthest from the median, stay out of a template
_MIN_SD_DIVISOR = 10  # a curve under a tenth of the typical SD is not blown up to 1
_MAX_MISSING_SHARE = 0.75  # of a cell, which is then a gap: one of its ends will do
# These keep divisions finite where a channel is constant, or equal in all curves.
_SD_FLOOR = 1e-9
_ENERGY_FLOOR = 1e-9
_VARIANCE_FLOOR = 1e-6


class Warper:
    """Warps evenly spaced curves of shape (n_curves, n_channels, n_points).

    ``last_columns`` holds the column of each curve's last point. A ``stiffness`` of
    None is chosen from the sample.

    Attributes
    ----------
    max_shift : float
        The furthest that a point moves, as a share of the domain.
    stiffness : float
        The stiffness in use. If it is infinite, nothing is warped.
    _n_cells : int
        The number of equal cells over which each curve is averaged.
    _unit : ndarray of shape (n_channels, 1)
        The typical magnitude of each channel. Dividing by it prevents overflow.
    _min_sd : ndarray of shape (n_channels, 1)
        The least SD by which a curve is divided, in ``_unit``.
    _template : ndarray of shape (n_channels, n_cells)
        The template of the standardised curves.
    _residual_variances : ndarray of shape (n_channels,)
        The mean square of a typical standardised curve's residual, before warping.
    _weights : ndarray of shape (n_channels,)
        The weight of each channel in the squared distance.
    """

    def __init__(
        self, X: Floats, last_columns: Floats, max_shift: float, stiffness: float | None
    ) -> None:
        self.max_shift = max_shift
        curves = self._fit_standardisation(X, last_columns)
        self._fit_unaligned(curves)

        pilot = curves.take(thin(np.arange(len(X)), _MAX_PILOT_CURVES))
        # The unaligned mean has lost its peaks, so a real curve is the first template.
        self._template = self._medoid(pilot)
        if stiffness is None:
            self._refine_template(pilot, SUPPLE)
            stiffness = choose_stiffness(pilot, self._weighted_template(), max_shift)
        self.stiffness = stiffness
        if self.stiffness < np.inf:
            self._refine_template(curves, self.stiffness)

    def warps(self, X: Floats, last_columns: Floats, n_points: int) -> Floats:
        """Return the warps, of shape (n_curves, n_points).

        For each of ``n_points`` evenly spaced points of the template, a warp holds the
        position in its curve, from 0 to 1, that is moved there.
        """
        identity = np.linspace(0, 1, n_points)
        if self.stiffness == np.inf:
            return np.tile(identity, (len(X), 1))
        curves = self._standardise(*self._centered_cells(X, last_columns))
        # Only a finished template tells the level and size of a curve with a long gap.
        curves = curves.scaled_to(self._template)
        at_borders = self._find_warps(curves, self.stiffness)
        at_points = read_at(at_borders[:, None], identity * self._n_cells)[:, 0]
        positions = (at_points / self._n_cells).clip(0, 1)
        return np.maximum.accumulate(positions, axis=1)  # against rounding

    def seconds_per_curve(self) -> float:
        """Estimate the time to warp one curve."""
        return seconds_to_search(self._n_cells, len(self._template), self.max_shift)

    def _fit_standardisation(
        self, X: Floats, last_columns: Floats
    ) -> StandardisedCurves:
        """Learn the cells and the channels' scales, and return the curves in them."""
        self._n_cells = max(1, int(np.median(last_columns)))
        self._unit = median_of_positive(np.fmax.reduce(np.abs(X), axis=2))[:, None]
        self._unit[self._unit == 0] = 1.0
        centered, observed = self._centered_cells(X, last_columns)
        typical_sd = median_of_positive(centered.std(axis=2, keepdims=True))
        self._min_sd = typical_sd / _MIN_SD_DIVISOR + _SD_FLOOR
        return self._standardise(centered, observed)

    def _centered_cells(self, X: Floats, last_columns: Floats) -> tuple[Floats, Floats]:
        """Return the centred cell means, and 1 or 0 for whether each is observed.

        Gaps are bridged by straight lines, so that the means are finite.
        """
        missing = np.isnan(X)
        scaled = bridge_rows(divide(X, self._unit))
        means = cell_means(scaled, last_columns, self._n_cells)
        means -= means.mean(axis=2, keepdims=True)
        missing_shares = cell_means(1.0 * missing, last_columns, self._n_cells)
        return means, np.where(missing_shares < _MAX_MISSING_SHARE, 1.0, 0.0)

    def _standardise(self, centered: Floats, observed: Floats) -> StandardisedCurves:
        sds = np.maximum(centered.std(axis=2, keepdims=True), self._min_sd)
        return StandardisedCurves(observed * centered / sds, observed)

    def _fit_unaligned(self, curves: StandardisedCurves) -> None:
        """Learn the curves' scatter about their unaligned mean, and first weights."""
        values = curves.with_gaps()
        mean_curve = _trimmed_mean_curve(values)
        self._residual_variances = (
            median_of_positive(mean_squares(values - mean_curve)) + _VARIANCE_FLOOR
        )
        self._weights = self._channel_weights(mean_curve)

    def _channel_weights(self, template: Floats) -> Floats:
        """Weigh each channel by its signal-to-noise ratio."""
        energies = (template**2).mean(axis=1) + _ENERGY_FLOOR
        return np.asarray(energies / energies.sum() / self._residual_variances)

    def _medoid(self, curves: StandardisedCurves) -> Floats:
        """Return the curve with the least median distance to the curves."""
        table = side_by_side(curves.values * np.sqrt(self._weights)[:, None])
        median_distances = np.median(cdist(table, table), axis=1)
        return np.asarray(curves.values[median_distances.argmin()])

    def _refine_template(self, curves: StandardisedCurves, stiffness: float) -> None:
        """Alternate between warping the curves to the template and averaging them."""
        for _ in range(_N_ROUNDS):
            warps = _center_warps(self._find_warps(curves, stiffness))
            self._template = _trimmed_mean_curve(curves.warped(warps))
            self._weights = self._channel_weights(self._template)

    def _weighted_template(self) -> WeightedTemplate:
        return WeightedTemplate(self._template, self._weights, self._residual_variances)

    def _find_warps(self, curves: StandardisedCurves, stiffness: float) -> Floats:
        return find_warps(curves, self._weighted_template(), stiffness, self.max_shift)


def _trimmed_mean_curve(values: Floats) -> Floats:
    """Average the curves nearest to the pointwise median. It is 0 where all are NaN."""
    median_curve = np.nan_to_num(column_medians(values))
    distances = mean_squares(values - median_curve).sum(axis=1)
    return np.nan_to_num(trimmed_mean(values, -distances, _TRIM_FRACTION))


def _center_warps(warps: Floats) -> Floats:
    """Compose each warp with the inverse of their median.

    The template then has the typical curve's timing, and not that of the medoid.
    """
    borders = np.arange(float(warps.shape[1]))
    inverse_median = np.interp(borders, np.median(warps, axis=0), borders)
    return read_at(warps[:, None], inverse_median)[:, 0]
