"""Curves without level and height, so that neither is mistaken for timing."""

from typing import NamedTuple, Self

import numpy as np

from ..._numerics.resampling import read_at
from ..._numerics.robust import divide
from ..._typing import Floats, Integers

_LONG_GAP = 0.1  # of a curve: a line across a shorter one hardly changes its size


class StandardisedCurves(NamedTuple):
    """Curves in equal cells, each channel with a mean of 0 and a size of about 1."""

    values: Floats  # 0 where not seen
    seen: Floats  # 1 or 0

    def of(self, rows: Integers) -> Self:
        return type(self)(self.values[rows], self.seen[rows])

    def with_gaps(self) -> Floats:
        return np.where(self.seen, self.values, np.nan)

    def warped(self, warps: Floats) -> Floats:
        middles = ((warps[:, 1:] + warps[:, :-1] - 1) / 2).clip(0, warps.shape[1] - 2)
        return read_at(self.with_gaps(), middles)

    def scaled_to(self, template: Floats) -> Self:
        """Give a curve with a long gap the template's mean and size where it is seen.

        If its main peak is missing, a lesser one must not be taken for it.
        """
        at = np.nonzero(self.seen.mean(axis=2) < 1 - _LONG_GAP)
        values, seen = self.values.copy(), self.seen[at]
        own_mean, own_size = _mean_and_size(values[at], seen)
        mean, size = _mean_and_size(template[at[1]], seen)
        moves = own_size > 1e-6
        values[at] = seen * (
            mean + moves * size * divide(values[at] - own_mean, own_size)
        )
        return type(self)(values, self.seen)


def mean_squares(residuals: Floats) -> Floats:
    """Return each channel's mean square, where it is seen."""
    counts = (~np.isnan(residuals)).sum(axis=2)
    return divide(np.nansum(residuals**2, axis=2), counts)


def _mean_and_size(rows: Floats, seen: Floats) -> tuple[Floats, Floats]:
    shares = divide(seen, seen.sum(axis=1, keepdims=True))
    mean = (shares * rows).sum(axis=1, keepdims=True)
    return mean, np.sqrt((shares * (rows - mean) ** 2).sum(axis=1, keepdims=True))
