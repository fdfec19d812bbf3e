"""One depth from all views and channels, and the fence below which a curve is odd."""

import math
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from ..._numerics.channels import with_channels
from ..._numerics.rows import REGIME, thin
from ..._sample import SoundRange, counted_once, without_strays
from ..._typing import Floats, GridLike, Integers, Shape
from ..._validation import Layout, check_choice, point_weights
from ..base import BaseDepth, Cost, Facts, MemberScores
from . import _constants as c
from ._calibration import DistanceCalibration, least_spreads
from ._features import FeatureExtractor
from ._neighbors import log_distances, radii
from ._reference import agreement_limits, compare_reference
from ._zero_inflation import ZeroInflation

_BLOCK_VALUES = 2**17  # of curves at a time: their features stay in the cache


def fence(n_curves: int) -> float:
    return -(c.FENCE + c.WIDENING / n_curves)


def soft_minimum(scores: Floats) -> Floats:
    """Join rows of scores so that being somewhat odd in several ways counts as odd."""
    lowest = scores.min(axis=1)
    return np.asarray(lowest - np.log(sum(np.exp(lowest - scores.T))))


class DefaultEnsemble:
    """The views as the members of an ensemble. They share one reference."""

    def __init__(self, X: Floats, grid: Floats | None, margin: float | None) -> None:
        indexed = without_strays(counted_once(X, c.CALIBRATION_CURVES))
        sample = indexed.curves
        chosen = thin(np.arange(len(sample)), c.REFERENCE_CURVES)
        others = np.delete(np.arange(len(sample)), chosen)
        self._extractor = extractor = FeatureExtractor(
            indexed.take(chosen), grid, forgive_edges=True
        )
        self.names = list(extractor.views)
        self.handicaps = np.array([c.HANDICAPS[name] for name in self.names])
        if margin is not None:
            self.handicaps = margin * (np.arange(len(self.names)) > 0)

        compared = (compare_reference(extractor, k) for k in range(len(self.names)))
        held_out, self._joined = zip(*compared, strict=True)
        extractor.forget_folds()
        floors = [
            least_spreads(features[extractor.usual], *found[:, extractor.usual])
            for features, found in zip(extractor.reference, held_out, strict=True)
        ]
        own = np.hstack(list(map(log_distances, held_out)))
        logs = np.empty((len(sample), own.shape[1]))
        logs[chosen] = own
        if len(others):
            logs[others] = _in_blocks(self._logs, sample[others])

        self._index = indexed.row_index
        usual = self._index.setting_the_scale()
        self._calibration = DistanceCalibration(logs[usual], np.concatenate(floors))
        self._zero_inflation = ZeroInflation(
            logs[usual], *agreement_limits(extractor, own)
        )
        standard = self._calibration.held_out(logs[usual])
        standard = self._zero_inflation.held_out(standard, logs[usual])
        self._places = np.zeros(len(sample), np.intp)
        self._places[usual] = np.arange(len(usual))
        self._range = SoundRange(with_channels(sample), REGIME)
        seen = extractor.shares_seen(sample[usual])
        self._known = self._by_view(standard, seen, self._highest_levels(sample[usual]))

    def _logs(self, X: Floats) -> Floats:
        return self._logs_among(self._extractor.reference, self._extractor.features(X))

    def _logs_among(
        self, reference: list[Floats], features: Iterable[Floats]
    ) -> Floats:
        resolutions = (view.resolution for view in self._extractor.views.values())
        found = map(radii, reference, features, resolutions, self._joined)
        return np.hstack(list(map(log_distances, found)))

    def _standardise(self, logs: Floats) -> Floats:
        return self._zero_inflation.rescore(self._calibration.standardise(logs), logs)

    def _highest_levels(self, X: Floats) -> Floats:
        """Return the most that each channel may score under the level view.

        Where curves vary widely, a reading far outside their range adds little to a
        distance. Yet anyone can see that it is wrong, so it bounds the score.
        """
        doubt = 1 + c.WIDENING / len(self._places)  # few curves show less of the range
        beyond = self._range.widths_beyond(with_channels(X)) / doubt
        bounds = c.OUT_OF_RANGE - np.log(beyond.clip(1)) / c.USUAL_SPREAD
        return np.where(beyond > 1, bounds, np.inf)

    def _by_view(
        self, standard: Floats, seen: Floats, highest: Floats
    ) -> tuple[Floats, Integers]:
        """Return each view's score, and the channel that it finds most odd.

        A view is as low as all channels are together, or as the lowest one is after a
        handicap for being the lowest of many.
        """
        parts = standard.reshape(len(standard), len(self.names), -1)
        parts = parts * seen[:, None] ** c.SEEN_POWER
        each, varying = parts[..., : highest.shape[1]], self._extractor.varying
        # A channel that never varied has no say until it does.
        each = np.where(~varying & (each >= 0), np.inf, each)
        each += math.log(max(1, varying.sum()))
        each[:, 0] = np.minimum(each[:, 0], highest)
        return np.minimum(parts[..., -1], each.min(axis=2)), each.argmin(axis=2)

    def _judge(self, X: Floats) -> tuple[Floats, Integers]:
        """Judge curves. Those of the sample keep their scores without themselves."""
        rows = self._index.find(X)
        places = self._places[rows]
        scores, channels = self._known[0][places], self._known[1][places]
        new = rows < 0
        if new.any():
            X = X if new.all() else X[new]
            standard = self._standardise(_in_blocks(self._logs, X))
            seen, highest = self._extractor.shares_seen(X), self._highest_levels(X)
            scores[new], channels[new] = self._by_view(standard, seen, highest)
        return scores, channels

    def scores(self, X: Floats) -> Floats:
        """Return the views' standard scores, of shape (n_curves, n_views)."""
        return self._judge(X)[0]

    def combine(self, scores: Floats) -> Floats:
        return soft_minimum(scores + self.handicaps)

    def consult(self, X: Floats, rows: Integers) -> MemberScores:
        scores, channels = self._judge(X)
        deciding = (scores + self.handicaps).argmin(axis=1)
        blamed = channels[np.arange(len(X)), deciding]
        agreeing = tuple(np.flatnonzero(~self._joined[0]).tolist())
        on_time = self._extractor.on_time
        return MemberScores(self.names, scores, deciding, blamed, on_time, agreeing)

    def cost(self) -> Cost:
        reference = self._extractor.reference
        n_curves, n_channels, _ = reference[0].shape
        n_features = sum(features[0].size for features in reference)
        seconds = n_features * (2e-11 * n_curves + 1e-8) + n_channels * 1e-8 * n_curves
        return Cost(seconds, fit_seconds=5e-3 + 8 * n_curves * seconds)

    def estimators(self, owner: BaseDepth) -> list["ViewDepth"]:
        return [ViewDepth(name)._share(self, owner) for name in self.names]

    def resampling(self, X: Floats) -> Callable[[Integers], Floats]:
        """Return a function that scores a resample of the training curves in itself.

        Only the neighbours are drawn anew. The scales hardly move, and cost the most.
        """
        features, seen = (
            list(self._extractor.features(X)),
            self._extractor.shares_seen(X),
        )
        return partial(self._score_resample, features, seen, self._highest_levels(X))

    def _score_resample(
        self, features: list[Floats], seen: Floats, highest: Floats, rows: Integers
    ) -> Floats:
        reference = thin(rows, c.REFERENCE_CURVES)
        distinct, places = np.unique(rows, return_inverse=True)
        logs = self._logs_among(
            [view[reference] for view in features],
            (view[distinct] for view in features),
        )
        scores, _ = self._by_view(
            self._standardise(logs), seen[distinct], highest[distinct]
        )
        return np.asarray(self.combine(scores)[places])


def _in_blocks(function: Callable[[Floats], Floats], X: Floats) -> Floats:
    step = 16 * max(4, _BLOCK_VALUES // (16 * X[0].size))
    return np.concatenate([function(X[i : i + step]) for i in range(0, len(X), step)])


class ViewDepth(BaseDepth):
    """One member of the default depth, as ``EnsembleDepth.estimators_`` shows it."""

    _joins_channels = True

    def __init__(self, view: str = "level", *, grid_points: GridLike = None) -> None:
        self.view = view
        self.grid_points = grid_points

    def _share(self, ensemble: DefaultEnsemble, owner: BaseDepth) -> "ViewDepth":
        self._ensemble, self._grid = ensemble, owner._grid
        self._layout = Layout(n_channels=owner._layout.n_channels)
        self.n_curves_, self.n_features_in_ = owner.n_curves_, owner.n_features_in_
        self.point_weights_ = point_weights(self._grid, self.n_features_in_)
        return self

    def _fit(self, X: Floats) -> None:
        self._ensemble = DefaultEnsemble(X, self._grid, None)
        check_choice(self.view, "view", self._ensemble.names)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        return self._ensemble.scores(X)[:, self._ensemble.names.index(self.view)]

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts(min_curves=2, closed_form=True)

    def _allows_nan(self) -> bool:
        return True
