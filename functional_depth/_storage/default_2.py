"""The default depth of format 2, which scores as it did until it is refitted."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._kernels import distances
from .._numerics.channels import with_channels
from .._numerics.robust import divide
from .._numerics.rows import RowIndex
from .._typing import Array, Floats, Integers
from ..depths import default
from ..depths.base import Cost, Ensemble, MemberScores
from ..depths.composite import UserEnsemble, standardise
from .default_2_views import Stored

_FAR_DISCOUNT = 2.5  # a distance is at least the far radius over this
_CHANNEL_HANDICAP = 1.0  # added to the standard score of the worst channel
_BLOCK_ROWS = 512


class ViewDepth(default.ViewDepth):
    """A member. Refitting turns it into one of the present default."""

    _view: Any
    _columns: Floats
    _calibrations: list[Any]

    def _fit(self, X: Floats) -> None:
        self.__class__ = default.ViewDepth
        default.ViewDepth._fit(self, X)

    def _features(self, X: Floats) -> Floats:
        curves = with_channels(divide(self._channel_scale.apply(X), self._unit))
        return np.asarray(self._view.features(curves))

    def _distances(self, features: Floats, channel: int) -> Floats:
        return distances.euclidean(self._columns[channel], features[:, channel])

    def _depths(self, features: Floats) -> Iterator[Floats]:
        """Yield the depths in each channel, and then in all together if several."""
        squares = np.zeros((len(features), self.n_curves_))
        for channel in range(len(self._columns)):
            between = self._distances(features, channel)
            squares += between**2
            yield self._depth_of(between)
        if len(self._columns) > 1:
            yield self._depth_of(np.sqrt(squares))

    def _depth_of(self, between: Floats) -> Floats:
        floor = self._view.resolution
        nearest = np.sort(between)[:, : self._n_far + 1]
        if nearest.shape[1] > 1:  # no curve is its own neighbour
            nearest = np.where(nearest[:, :1] <= floor, nearest[:, 1:], nearest[:, :-1])
        near = nearest[:, : self.n_neighbors_].mean(axis=1).clip(floor)
        return np.asarray(-np.log(np.maximum(near, nearest[:, -1] / _FAR_DISCOUNT)))

    def _standard_scores(self, features: Floats) -> tuple[Floats, Floats]:
        pairs = zip(self._calibrations, self._depths(features), strict=True)
        *each, joint = (scale.standardise(depths) for scale, depths in pairs)
        silent = ~self._channel_scale.varying[:, None] & (np.array(each) >= 0)
        return np.where(silent, np.inf, each), joint

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        if not self._calibrations:
            return next(self._depths(self._features(X)))
        each, joint = self._standard_scores(self._features(X))
        lowest = np.minimum(joint, each.min(axis=0) + _CHANNEL_HANDICAP)
        return np.asarray(self._calibrations[-1].depth_at(lowest))

    def describe(self, X: Floats) -> tuple[Array | str, Array | str, Integers]:
        features = self._features(X)
        channels = np.zeros(len(X), int)
        if self._calibrations:
            channels = self._standard_scores(features)[0].argmin(axis=0)
        excess = np.empty((len(X), features.shape[2]))
        for channel in np.unique(channels):
            rows = channels == channel
            order = np.argsort(self._distances(features[rows], channel), kind="stable")
            peers = order[:, self._n_far // 2 + 1 : 2 * self._n_far + 1]
            usual = self._columns[channel].T[peers]
            center = np.median(usual, axis=1) if peers.size else 0
            excess[rows] = features[rows, channel] - center
        aspects, reasons = self._view.describe(excess)
        return aspects, reasons, channels

    def _scoring_cost(self) -> Cost:
        return Cost(2e-10 * self._columns.size + 3e-6 * len(self._columns))

    def _allows_nan(self) -> bool:
        return self.view == "correlation" or not hasattr(self, "_columns")

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name)  # tells the type checker of the pickled attributes


class DefaultEnsemble(UserEnsemble, Stored):
    """Its members leave a training curve out by themselves, as today's views do."""

    score_all = Ensemble.score_all

    def _inputs(self, X: Floats) -> list[Floats]:
        # It kept no look-up. Its curves have gaps at all points that the filler fills.
        with_gaps = np.where(self._filler.gaps(X), np.nan, X)
        own = RowIndex(self._filler.reference).find(with_gaps)
        filled = self._filler.fill(X, own)
        return [X if member.allows_nan() else filled for member in self.members]

    def scores(self, X: Floats) -> Floats:
        blocks = []
        for start in range(0, len(X), _BLOCK_ROWS):
            inputs = self._inputs(X[start : start + _BLOCK_ROWS])
            pairs = zip(self.members, inputs, strict=True)
            blocks.append(np.column_stack([m.score(curves) for m, curves in pairs]))
        return standardise(self.calibrations, np.concatenate(blocks))

    def combine(self, scores: Floats) -> Floats:
        return default.soft_minimum(scores + self.handicaps)

    def score_members(self, X: Floats, rows: Integers) -> MemberScores:
        return super().score_members(X, np.full(len(X), -1))

    def describe(self, X: Floats, deciding: Integers) -> tuple[Array, Array, Integers]:
        """Return the aspect, the reason and the channel that each member blames."""
        aspects = np.full(len(X), "", object)
        reasons = np.full(len(X), "", object)
        found = aspects, reasons, np.zeros_like(deciding)
        for k, curves in enumerate(self._inputs(X)):
            decided = np.flatnonzero(deciding == k)
            for start in range(0, len(decided), _BLOCK_ROWS):
                block = decided[start : start + _BLOCK_ROWS]
                parts = self.members[k].estimator.describe(curves[block])
                for array, part in zip(found, parts, strict=True):
                    array[block] = part
        return found
