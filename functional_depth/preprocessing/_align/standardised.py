"""Curves without level and height, so that neither is mistaken for timing."""

from typing import NamedTuple, Self

import numpy as np

from ..._numerics.interpolation import read_at
from ..._numerics.robust import divide
from ..._typing import Floats, Integers

_LONG_GAP = 0.1  # share of a curve: a line across a shorter gap hardly changes its SD
_FLAT_SD = 1e-6  # a standardised curve with a smaller SD is constant but for rounding


class StandardisedCurves(NamedTuple):
    """Curves as means over equal cells, each channel with mean 0 and an SD of about 1.

    Both arrays have shape (n_curves, n_channels, n_cells).
    """

    values: Floats  # 0 in a gap
    observed: Floats  # 1, or 0 in a gap

    def take(self, rows: Integers) -> Self:
        return type(self)(self.values[rows], self.observed[rows])

    def with_gaps(self) -> Floats:
        """Return the values, with NaN in the gaps."""
        return np.where(self.observed, self.values, np.nan)

    def warped(self, warps: Floats) -> Floats:
        """Return the values under ``warps``, of shape (n_curves, n_cells + 1)."""
        last_cell = warps.shape[1] - 2
        # A warp maps cell borders, and the value of cell i lies at the border i + 1/2.
        middles = (warps[:, 1:] + warps[:, :-1] - 1) / 2
        return read_at(self.with_gaps(), middles.clip(0, last_cell))

    def scaled_to(self, template: Floats) -> Self:
        """Give a curve with a long gap the template's mean and SD where it is observed.

        If its main peak is missing, a lesser one must not be taken for it.
        """
        rows, channels = np.nonzero(self.observed.mean(axis=2) < 1 - _LONG_GAP)
        incomplete = self.values[rows, channels]
        observed = self.observed[rows, channels]
        own_mean, own_sd = _observed_mean_and_sd(incomplete, observed)
        mean, sd = _observed_mean_and_sd(template[channels], observed)
        varies = own_sd > _FLAT_SD
        z_scores = divide(incomplete - own_mean, own_sd)
        values = self.values.copy()
        values[rows, channels] = observed * (mean + varies * sd * z_scores)
        return type(self)(values, self.observed)


def mean_squares(residuals: Floats) -> Floats:
    """Return the mean square of the observed cells, as (n_curves, n_channels)."""
    counts = (~np.isnan(residuals)).sum(axis=2)
    return divide(np.nansum(residuals**2, axis=2), counts)


def _observed_mean_and_sd(rows: Floats, observed: Floats) -> tuple[Floats, Floats]:
    weights = divide(observed, observed.sum(axis=1, keepdims=True))
    mean = (weights * rows).sum(axis=1, keepdims=True)
    variance = (weights * (rows - mean) ** 2).sum(axis=1, keepdims=True)
    return mean, np.sqrt(variance)
