"""Complete a curve for comparison with a sample, without making it odd."""

import numpy as np

from .._kernels import filling
from .._numerics.channels import ChannelScale, with_channels
from .._numerics.robust import bridge, column_medians, divide, exact_unit
from .._typing import Booleans, Floats

_FEWEST_SEEN = 8  # readings at a point, below which the sample cannot judge it
_ROUNDS = 2  # in which the reference's own gaps lose the marks of the first guess
_LATTICE = 0.2  # with so small a share of distinct values, readings are rounded
_DAMPING = 1.0  # a ridge, by the gap's squared share: a slope does not carry far


class GapFiller:
    """Fills gaps from the nearest curves of a reference, which may itself have gaps."""

    _damping = 0.0  # of a filler that was stored without one

    def __init__(self, reference: Floats) -> None:
        self._damping = _DAMPING
        counts = (~np.isnan(reference)).sum(axis=0)
        self._unknown = counts < min(_FEWEST_SEEN, counts.max() / 8)
        self._reference = reference = np.where(self._unknown, np.nan, reference)
        self._scale = ChannelScale(reference)
        self._unit = exact_unit(self._scale.apply(reference))
        self._complete = self._rescale(reference)
        if np.isnan(reference.min()):
            self._complete = _first_guess(self._complete)
            for _ in range(_ROUNDS):
                self._complete = self._rescale(self.fill(reference))

    @property
    def reference(self) -> Floats:
        return self._reference

    def _rescale(self, X: Floats) -> Floats:
        return with_channels(divide(self._scale.apply(X), self._unit))

    def gaps(self, X: Floats) -> Booleans:
        """Mark the readings that `fill` replaces."""
        return np.asarray(np.isnan(X) | self._unknown)

    def fill(self, X: Floats) -> Floats:
        """Return the curves with no gaps: the same array, if they had none.

        Readings at points where the reference has hardly any count as gaps too.
        """
        if self._unknown.any():
            X = np.where(self._unknown, np.nan, X)
        if not np.isnan(X.min()):
            return X
        reference, missing = with_channels(self._reference), with_channels(np.isnan(X))
        seen, guesses = ~np.isnan(reference), self._rescale(X)
        filling.fill_gaps(self._complete, seen, self._damping, out=guesses)
        guesses = with_channels(self._scale.undo(guesses.reshape(X.shape) * self._unit))
        for c in range(guesses.shape[1]):
            levels = np.unique(reference[:, c][seen[:, c]])
            if 0 < len(levels) <= _LATTICE * seen[:, c].sum():
                guesses[:, c] = _round(guesses[:, c], levels)
        return np.where(missing, guesses, with_channels(X)).reshape(X.shape)


def _round(values: Floats, levels: Floats) -> Floats:
    """Move values to the nearest level, unless they are well beyond all levels."""
    nearest = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, values)]
    step = np.diff(levels).max(initial=0)
    return np.where(np.abs(nearest - values) <= step, nearest, values)


def _first_guess(X: Floats) -> Floats:
    """Bridge each gap parallel to the pointwise median."""
    medians = np.array([bridge(median) for median in column_medians(X)])
    offsets = np.array(
        [[bridge(channel) for channel in curve] for curve in X - medians]
    )
    return np.where(np.isnan(X), medians + offsets, X)
