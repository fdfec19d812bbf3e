"""A member of the default depth."""

import copy
import math
from collections.abc import Iterator

import numpy as np

from ..._channels import side_by_side, with_channels
from ..._kernels import distances
from ..._robust import divide, exact_unit
from ..._rows import REGIME, RowIndex, thin
from ..._typing import Array, Floats, GridLike, Integers, Shape
from ..._validation import check_choice, share_of
from ..base import Calibration, Cost, Facts, JointDepth
from ._edge import least_spread
from ._views import VIEWS

_NEAR = 0.1  # of the sample
_FAR_DISCOUNT = 2.5
_CHANNEL_HANDICAP = 1.0
_PROBES = 32


class ViewDepth(JointDepth):
    """Minus the log of the distance to the nearest curves, under one view of them.

    The distance is the mean over the nearest tenth of the sample. A tight group could
    hide behind that, so it is at least 0.4 of the radius that holds a fifth. One
    reference curve equal to the query is passed over.

    With channels, the depth is the lower of that for all of them together and, put on
    the same scale and after a handicap, that for each alone.

    Parameters
    ----------
    view : {"level", "slope", "shape", "texture", "local", "correlation"}
        What is compared.
    grid_points : array-like of shape (n_points,), default=None
        See :class:`BaseDepth`.

    Attributes
    ----------
    n_neighbors_ : int
        The number of neighbours in use.
    least_spread_ : float
        A floor for the spread of these depths, below which the mere edge of the sample
        would count as outlying.
    """

    def __init__(self, view: str = "level", *, grid_points: GridLike = None) -> None:
        self.view = view
        self.grid_points = grid_points

    def _fit(self, X: Floats) -> None:
        check_choice(self.view, "view", VIEWS)
        self._learn_channels(X)
        self._unit = exact_unit(self._table(X))
        usual = RowIndex(X).setting_the_scale()
        self._view = VIEWS[self.view](
            self._curves(X[usual]), self.point_weights_, self._grid
        )
        features = self.features(X)
        self._columns = _as_columns(features)
        n_others = max(1, len(X) - 1)
        near, far = (math.ceil(share_of(n_others, s)) for s in (_NEAR, REGIME))
        self.n_neighbors_ = max(near, min(2, n_others // 2))
        self._n_far = max(far, self.n_neighbors_)
        floors = self._least_spreads(features[usual])
        self.least_spread_ = floors[-1]
        self._calibrations = []
        if X.ndim == 3:
            depths = self._depths(features[usual])
            self._calibrations = list(map(Calibration.by_outlying_side, depths, floors))

    def features(self, X: Floats) -> Floats:
        """Return the view of clean curves, as (n_curves, n_channels, n_features)."""
        return self._view.features(self._curves(X))

    def _curves(self, X: Floats) -> Floats:
        return with_channels(divide(self._channel_scale.apply(X), self._unit))

    def _distances(self, features: Floats, channel: int) -> Floats:
        return distances.euclidean(self._columns[channel], features[:, channel])

    def _all_distances(self, features: Floats) -> Iterator[Floats]:
        """Yield the distances in each channel, and then in all together if several."""
        if len(self._columns) == 1:
            yield self._distances(features, 0)
            return
        squares = np.zeros((len(features), self.n_curves_))
        for channel in range(len(self._columns)):
            between = self._distances(features, channel)
            squares += between**2
            yield between
        yield np.sqrt(squares)

    def _depths(self, features: Floats) -> list[Floats]:
        return list(map(self._depth_of, self._all_distances(features)))

    def _near_and_far(self, between: Floats) -> tuple[Floats, Floats]:
        between.partition(min(self._n_far, between.shape[1] - 1))
        nearest, floor = np.sort(between[:, : self._n_far + 1]), self._view.resolution
        if nearest.shape[1] > 1:
            nearest = np.where(nearest[:, :1] <= floor, nearest[:, 1:], nearest[:, :-1])
        near = nearest[:, : self.n_neighbors_].mean(axis=1)
        return near.clip(floor), nearest[:, -1].clip(floor)

    def _depth_of(self, between: Floats) -> Floats:
        near, far = self._near_and_far(between)
        return np.asarray(-np.log(np.maximum(near, far / _FAR_DISCOUNT)))

    def _least_spreads(self, features: Floats) -> list[float]:
        tables = [*np.moveaxis(features, 1, 0), side_by_side(features)]
        pairs = zip(self._all_distances(thin(features, _PROBES)), tables, strict=False)
        return [least_spread(table, *self._near_and_far(d)) for d, table in pairs]

    def _standard_scores(self, features: Floats) -> tuple[Floats, Floats]:
        """Return the scores in each channel, and in all together."""
        pairs = zip(self._calibrations, self._depths(features), strict=True)
        *each, joint = (scale.standardise(depths) for scale, depths in pairs)
        # A channel that never varied has no say until it does.
        silent = ~self._channel_scale.varying[:, None] & (np.array(each) >= 0)
        return np.where(silent, np.inf, each), joint

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        return self._score_features(self.features(X))

    def score_among(self, reference: Floats, features: Floats) -> Floats:
        """Score features in another reference of the same size, on these scales."""
        twin = copy.copy(self)
        twin._columns = _as_columns(reference)
        return twin._score_features(features)

    def _score_features(self, features: Floats) -> Floats:
        if not self._calibrations:
            return self._depths(features)[0]
        each, joint = self._standard_scores(features)
        lowest = np.minimum(joint, each.min(axis=0) + _CHANNEL_HANDICAP)
        return self._calibrations[-1].depth_at(lowest)

    def describe(self, X: Floats) -> tuple[Array | str, Array | str, Integers]:
        """Return the aspect, the reason and the channel of each curve's oddity."""
        features = self.features(X)
        channels = np.zeros(len(X), int)
        if self._calibrations:
            channels = self._standard_scores(features)[0].argmin(axis=0)
        excess = np.empty((len(X), features.shape[2]))
        for channel in np.unique(channels):
            rows = channels == channel
            order = np.argsort(self._distances(features[rows], channel), kind="stable")
            # The farther half of a fifth, as the nearer may be curves with its fault.
            peers = order[:, self._n_far // 2 + 1 : 2 * self._n_far + 1]
            usual = (
                np.median(self._columns[channel].T[peers], axis=1) if peers.size else 0
            )
            excess[rows] = features[rows, channel] - usual
        return *self._view.describe(excess), channels

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts(closed_form=shape[0] > 1)

    def _scoring_cost(self) -> Cost:
        n_channels, n_features, n_curves = self._columns.shape
        seconds = n_curves * (1e-10 * n_features + 1e-8) + 2e-8 * self.n_features_in_
        return Cost(n_channels * seconds, fit_seconds=1e-3)

    def _allows_nan(self) -> bool:
        return self.view == "correlation"


def _as_columns(features: Floats) -> Floats:
    return np.ascontiguousarray(features.transpose(1, 2, 0))
