"""One group against the rest, under every relabelling."""

from abc import ABC, abstractmethod

import numpy as np

from ..._numerics.channels import with_channels
from ..._typing import Array, Floats
from .moments import Moments, Readings
from .student import Comparison, one_sample, two_samples, variance_share

_SHARE_POINTS = 64  # of a channel: more would hardly steady the ratio of variances


class Contrast(ABC):
    """A comparison, and the curves that each relabelling puts on its sides.

    With three groups or more, or with trimming, several relabellings can make the same
    split. It is ranked once, as its copies would else push each other from the top.

    Parameters
    ----------
    curves : ndarray
        Those of all groups.
    sides : ndarray of shape (n_relabellings, n_sides, n_bytes)
        The members of each side, as packed bits.
    repeats : int
        How many relabellings a split stands for.

    Attributes
    ----------
    split_of : ndarray of shape (n_relabellings,)
        The index of each relabelling's split. The first is the observed one.
    """

    def __init__(self, curves: Floats, sides: Array, repeats: int) -> None:
        self.curves, self.repeats = with_channels(curves), repeats
        keys = sides.reshape(len(sides), -1).view(f"V{sides[0].size}").ravel()
        _, rows, self.split_of = np.unique(keys, return_index=True, return_inverse=True)
        self._splits = sides[rows]
        self.n_splits = len(rows)

    @abstractmethod
    def _compare(self, readings: Readings, channel: int, splits: slice) -> Comparison:
        pass

    def _moments(self, readings: Readings, splits: slice) -> list[Moments]:
        return [readings.moments(side) for side in self._splits[splits].swapaxes(0, 1)]

    def scores(self, readings: Readings, channel: int) -> Array:
        """Return the normal scores, of shape (n_points, n_splits)."""
        # Single precision drops the rounding errors, which would part equal scores.
        scores = np.empty((len(readings.unit), self.n_splits), np.float32)
        with np.errstate(all="ignore"):  # where a side has one curve or none
            for splits in readings.blocks(self.n_splits):
                scores[:, splits] = self._compare(readings, channel, splits).score()
        return scores

    def observed(self, readings: Readings, channel: int) -> Comparison:
        """Return the comparison of the real groups, with arrays of one column."""
        split = self.split_of[0]
        with np.errstate(all="ignore"):
            return self._compare(readings, channel, slice(split, split + 1))


class PairedContrast(Contrast):
    """Its curves are differences within subjects, and its one side has one of each."""

    def _compare(self, readings: Readings, channel: int, splits: slice) -> Comparison:
        return one_sample(*self._moments(readings, splits))


class IndependentContrast(Contrast):
    """Its sides are a group and the rest.

    With ``from_pooled``, the difference is taken from the mean of both sides together.

    Attributes
    ----------
    shares : ndarray of shape (n_channels, n_splits)
        The group's variance as a share of its own and the rest's, along the curve.
    """

    def __init__(
        self, curves: Floats, sides: Array, repeats: int, *, from_pooled: bool
    ) -> None:
        super().__init__(curves, sides, repeats)
        self._from_pooled = from_pooled
        _, n_channels, n_points = self.curves.shape
        points = np.linspace(0, n_points - 1, min(n_points, _SHARE_POINTS)).astype(int)
        self.shares = np.empty((n_channels, self.n_splits))
        for channel, shares in enumerate(self.shares):
            readings = Readings(self.curves[:, channel, points])
            with np.errstate(all="ignore"):
                for splits in readings.blocks(self.n_splits):
                    shares[splits] = variance_share(*self._moments(readings, splits))

    def _compare(self, readings: Readings, channel: int, splits: slice) -> Comparison:
        group, rest = self._moments(readings, splits)
        comparison = two_samples(group, rest, self.shares[channel, splits])
        if self._from_pooled:
            return comparison.times(rest.size / (group.size + rest.size))
        return comparison
