"""The default depth as an ensemble, whose members are the views.

Log distances and their z-scores are tables with a row for each curve. Their columns are
the parts of the first view, then those of the second, and so on. The parts are the
channels, followed by all channels together if there are several.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Self

import numpy as np

from ..._numerics.channels import with_channels
from ..._numerics.rows import REGIME, IndexedCurves, thin
from ..._sample import SoundRange, counted_once, without_strays
from ..._typing import Floats, GridLike, Integers, Shape
from ..._validation import Layout, check_choice, point_weights
from ..base import (
    BaseDepth,
    Cost,
    Ensemble,
    EnsembleTemplate,
    Facts,
    MemberScores,
    ResampleScorer,
    margin_handicaps,
)
from . import _constants as c
from ._features import FeatureExtractor
from ._neighbors import log_distances, radii
from ._reference import large_limits, measure_reference, zero_limits
from ._z_scores import DistanceCalibration
from ._zero_inflation import ZeroInflation

# Blocks of queries, whose sizes change no result.
_BLOCK_VALUES = 2**17  # their features stay in the cache
_TILE_ROWS = 16  # the neighbour kernel takes so many at once
_FEWEST_TILES = 4


class DefaultTemplate(EnsembleTemplate):
    """The members of ``EnsembleDepth(depths=None)``."""

    def facts(self, shape: Shape) -> Facts:
        fence = -(c.FENCE + c.WIDENING / shape[0])
        return Facts(min_curves=2, closed_form=True, fence=fence)

    def allows_nan(self) -> bool:
        return True

    def fit(
        self,
        X: Floats,
        margin: float | None,
        layout: Layout,
        n_jobs: int | None,
        verbose: bool,
    ) -> "DefaultEnsemble":
        return DefaultEnsemble(X, layout.grid, margin)


class DefaultEnsemble(Ensemble):
    """Scores curves by their distances from one reference, in each view.

    The *sample* is the training curves, thinned and without copies and stray codes. The
    *reference* is the part of it among which neighbours are sought. A curve of the
    sample gets the scores that it has without itself. One that had a stray code is not
    in the sample as it came, so it is scored as a new curve, code and all.
    """

    def __init__(self, X: Floats, grid: Floats | None, margin: float | None) -> None:
        sample = without_strays(counted_once(X, c.CALIBRATION_CURVES))
        in_reference = thin(np.arange(len(sample.curves)), c.REFERENCE_CURVES)
        reference = sample.take(in_reference)
        self._extractor = FeatureExtractor(reference, grid, align_edges=True)
        self._range = SoundRange(with_channels(sample.curves), REGIME)

        self.names = list(self._extractor.views)
        if margin is None:
            self.handicaps = np.array([c.HANDICAPS[name] for name in self.names])
        else:
            self.handicaps = margin_handicaps(margin, len(self.names))

        logs, floors = self._measure_sample(sample.curves, in_reference)
        large = large_limits(self._extractor, logs[in_reference])
        self._calibrate(sample, logs, floors, large)

    # Fitting.

    def _measure_sample(
        self, X: Floats, in_reference: Integers
    ) -> tuple[Floats, Floats]:
        """Return the sample's held-out log distances, and their least spreads."""
        views = [measure_reference(self._extractor, k) for k in range(len(self.names))]
        self._extractor.forget_folds()
        self._joined = tuple(view.joined for view in views)
        floors = np.concatenate([view.least_spreads for view in views])

        logs = np.empty((len(X), len(floors)))
        logs[in_reference] = np.hstack([view.logs for view in views])
        others = np.delete(np.arange(len(X)), in_reference)
        if len(others):
            logs[others] = _in_blocks(self._log_distances, X[others])
        return logs, floors

    def _calibrate(
        self, sample: IndexedCurves, logs: Floats, floors: Floats, large: Floats
    ) -> None:
        """Learn to turn log distances into z-scores, and score the sample itself."""
        usual = sample.row_index.scale_rows()
        logs = logs[usual]
        zeros = zero_limits(self._extractor, n_parts=len(floors) // len(self.names))
        self._calibration = DistanceCalibration(logs, floors)
        self._zero_inflation = ZeroInflation(logs, zeros, large)

        # A look-up in the index gives a row of the sample, and that a held-out row.
        self._index = sample.row_index
        self._held_out_rows = np.zeros(len(sample.curves), np.intp)
        self._held_out_rows[usual] = np.arange(len(usual))
        z_scores = self._zero_inflation.held_out(self._calibration.held_out(logs), logs)
        self._held_out = self._by_view(
            z_scores, *self._adjustments(sample.curves[usual])
        )

    # Scoring.

    def scores(self, X: Floats) -> Floats:
        scores, _ = self._scores_and_channels(X)
        return scores

    def combine(self, scores: Floats) -> Floats:
        return soft_minimum(scores + self.handicaps)

    def _scores_and_channels(self, X: Floats) -> tuple[Floats, Integers]:
        """Return each view's score and worst channel, as (n_curves, n_views)."""
        rows = self._index.find(X)
        held_out_scores, held_out_channels = self._held_out
        scores = held_out_scores[self._held_out_rows[rows]]
        channels = held_out_channels[self._held_out_rows[rows]]
        new = rows < 0
        if new.any():
            scores[new], channels[new] = self._score_new(X if new.all() else X[new])
        return scores, channels

    def _score_new(self, X: Floats) -> tuple[Floats, Integers]:
        logs = _in_blocks(self._log_distances, X)
        return self._by_view(self._z_scores(logs), *self._adjustments(X))

    def _log_distances(self, X: Floats) -> Floats:
        features = self._extractor.features(X)
        return self._log_distances_among(self._extractor.reference, features)

    def _log_distances_among(
        self, reference: list[Floats], features: Iterable[Floats]
    ) -> Floats:
        resolutions = self._extractor.resolutions
        by_view = map(radii, reference, features, resolutions, self._joined)
        return np.hstack([log_distances(found) for found in by_view])

    def _z_scores(self, logs: Floats) -> Floats:
        return self._zero_inflation.rescore(self._calibration.standardise(logs), logs)

    def _adjustments(self, X: Floats) -> tuple[Floats, Floats]:
        """Return what `_by_view` needs of the curves besides their z-scores."""
        return self._extractor.shares_seen(X), self._level_ceilings(X)

    def _level_ceilings(self, X: Floats) -> Floats:
        """Return the most that each channel may score in the level view.

        Where curves vary widely, one reading far outside their range adds little to a
        distance. Yet anyone can see that it is wrong, so it bounds the score.
        """
        n_curves = len(self._held_out_rows)
        allowance = 1 + c.WIDENING / n_curves  # few curves show less of the range
        widths = self._range.widths_beyond(with_channels(X)) / allowance
        ceilings = c.OUT_OF_RANGE - np.log(widths.clip(1)) / c.USUAL_SPREAD
        return np.where(widths > 1, ceilings, np.inf)

    def _by_view(
        self, z_scores: Floats, shares_seen: Floats, level_ceilings: Floats
    ) -> tuple[Floats, Integers]:
        """Reduce each view's parts to its score, and to its worst channel.

        The score is that of all channels together, or of the worst channel if lower.
        The worst of k channels is low by chance, so log(k) is first added to it.
        """
        varying = self._extractor.varying
        parts = z_scores.reshape(len(z_scores), len(self.names), -1)
        parts = parts * shares_seen[:, None] ** c.SEEN_POWER
        together = parts[..., -1]
        channels = parts[..., : len(varying)]
        # A channel that was constant in training counts only where it departs.
        channels = np.where(~varying & (channels >= 0), np.inf, channels)
        channels += math.log(max(1, varying.sum()))
        level = self.names.index("level")
        channels[:, level] = np.minimum(channels[:, level], level_ceilings)
        return np.minimum(together, channels.min(axis=2)), channels.argmin(axis=2)

    # What else the layers above ask for.

    def score_members(self, X: Floats, rows: Integers) -> MemberScores:
        scores, channels = self._scores_and_channels(X)
        deciding = self.deciding_members(scores)
        # In the level view, only the zero-inflated channels are not joined.
        zero_inflated = np.flatnonzero(~self._joined[0])
        return MemberScores(
            self.names,
            scores,
            depths=self.combine(scores),
            deciding=deciding,
            channels=channels[np.arange(len(X)), deciding],
            on_time=self._extractor.on_time,
            zero_inflated=tuple(zero_inflated.tolist()),
        )

    def cost(self) -> Cost:
        """Estimate the time, by rates in seconds that were measured on one core."""
        reference = self._extractor.reference
        n_curves, n_channels, _ = reference[0].shape
        n_features = sum(features[0].size for features in reference)
        to_measure = n_features * (2e-11 * n_curves + 1e-8)
        to_find_nearest = n_channels * 1e-8 * n_curves
        seconds = to_measure + to_find_nearest
        return Cost(seconds, fit_seconds=5e-3 + c.N_FOLDS * n_curves * seconds)

    def estimators(self, owner: BaseDepth) -> list["ViewDepth"]:
        return [ViewDepth.sharing(self, name, owner) for name in self.names]

    def resample_scorer(self, X: Floats) -> ResampleScorer:
        """Draw only the neighbours anew. The scales hardly move, and cost the most."""
        features = list(self._extractor.features(X))
        return partial(self._score_resample, features, *self._adjustments(X))

    def _score_resample(
        self,
        features: list[Floats],
        shares_seen: Floats,
        level_ceilings: Floats,
        rows: Integers,
    ) -> Floats:
        in_reference = thin(rows, c.REFERENCE_CURVES)
        distinct, repeats = np.unique(rows, return_inverse=True)
        logs = self._log_distances_among(
            [view[in_reference] for view in features],
            (view[distinct] for view in features),
        )
        scores, _ = self._by_view(
            self._z_scores(logs), shares_seen[distinct], level_ceilings[distinct]
        )
        return np.asarray(self.combine(scores)[repeats])


def soft_minimum(scores: Floats) -> Floats:
    """Return ``-log(sum(exp(-scores)))`` of each row.

    Unlike under the minimum, being somewhat odd in several views adds up.
    """
    lowest = scores.min(axis=1)
    return np.asarray(lowest - np.log(sum(np.exp(lowest - scores.T))))


def _in_blocks(function: Callable[[Floats], Floats], X: Floats) -> Floats:
    n_tiles = max(_FEWEST_TILES, _BLOCK_VALUES // (_TILE_ROWS * X[0].size))
    step = _TILE_ROWS * n_tiles
    return np.concatenate([function(X[i : i + step]) for i in range(0, len(X), step)])


class ViewDepth(BaseDepth):
    """One view's score as an estimator, as ``EnsembleDepth.estimators_`` shows it."""

    _joins_channels = True

    def __init__(self, view: str = "level", *, grid_points: GridLike = None) -> None:
        self.view = view
        self.grid_points = grid_points

    @classmethod
    def sharing(cls, ensemble: DefaultEnsemble, view: str, owner: BaseDepth) -> Self:
        """Return one that is fitted already, to the sample of the ensemble's owner."""
        depth = cls(view)
        depth._ensemble = ensemble
        depth._grid = owner._grid
        depth._layout = Layout(n_channels=owner._layout.n_channels)
        depth.n_curves_ = owner.n_curves_
        depth.n_features_in_ = owner.n_features_in_
        depth.point_weights_ = point_weights(owner._grid, owner.n_features_in_)
        return depth

    def _fit(self, X: Floats) -> None:
        self._ensemble = DefaultEnsemble(X, self._grid, None)
        check_choice(self.view, "view", self._ensemble.names)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        return self._ensemble.scores(X)[:, self._ensemble.names.index(self.view)]

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts(min_curves=2, closed_form=True)

    def _allows_nan(self) -> bool:
        return True
