"""The default depth: the nearest neighbours under several views of a curve."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._channels import ChannelScale
from ..._rows import RowIndex, canonical_rows, thin
from ..._typing import Floats, GridLike, Integers
from ..adapter import as_depth
from ..base import Calibration, Cost, Depth
from ..geometric import GapFiller, ViewDepth
from ._panel import Opinions, Panel, after_the_first, standardise

# The members and their handicaps. Views with few degrees of freedom stray farther by
# chance, and slopes are the noisiest.
_HANDICAPS = {"level": 0.75, "slope": 3.0, "shape": 1.0, "texture": 0.0, "local": 0.5}
_CHANNEL_HANDICAPS = {"correlation": 1.0}
# Beyond these sizes the cost is linear in the number of curves.
_REFERENCE_CURVES, _CALIBRATION_CURVES = 256, 2048
_BLOCK_ROWS = 512  # their features stay in the cache


def default_fence(n_curves: int) -> float:
    """Return the depth below which a curve is an outlier.

    It is wider for small samples, whose scales are less sure, as Student's t is.
    """
    return -(4.25 + 30 / n_curves)


class DefaultPanel(Panel):
    """The default's members. They share a reference, and a soft minimum joins them."""

    def __init__(self, X: Floats, grid: GridLike, margin: float | None) -> None:
        sample = canonical_rows(X, _CALIBRATION_CURVES)
        reference = thin(sample, _REFERENCE_CURVES)
        handicaps = dict(_HANDICAPS)
        if ChannelScale(reference).varying.sum() > 1:
            handicaps |= _CHANNEL_HANDICAPS
        self.names, self.handicaps = list(handicaps), np.array(list(handicaps.values()))
        if margin is not None:
            self.handicaps = after_the_first(margin, len(handicaps))

        self._filler = GapFiller(reference)
        templates = [as_depth(ViewDepth(name, grid_points=grid)) for name in self.names]
        inputs = self._inputs(templates, reference)
        self.members = [
            t.fit(curves) for t, curves in zip(templates, inputs, strict=True)
        ]

        self._index = RowIndex(sample)
        depths = self._depths(sample[self._index.distinct])[self._index.groups]
        usual = depths[self._index.setting_the_scale()]
        self.calibrations = [
            Calibration.by_outlying_side(column, member.estimator.least_spread_)
            for column, member in zip(usual.T, self.members, strict=True)
        ]
        self.training_scores = standardise(self.calibrations, depths)

    def _inputs(self, members: list[Depth], X: Floats) -> list[Floats]:
        """Return the curves for each member, filled unless it minds gaps itself."""
        filled = self._filler.fill(X)
        return [X if filled is X or m.allows_nan() else filled for m in members]

    def _depths(self, X: Floats) -> Floats:
        blocks = []
        for start in range(0, len(X), _BLOCK_ROWS):
            inputs = self._inputs(self.members, X[start : start + _BLOCK_ROWS])
            pairs = zip(self.members, inputs, strict=True)
            blocks.append(np.column_stack([m.score(curves) for m, curves in pairs]))
        return np.concatenate(blocks)

    def scores(self, X: Floats) -> Floats:
        # No curve is its own neighbour, so looking it up merely saves time.
        rows = self._index.find(X)
        scores = self.training_scores[rows]
        if (rows < 0).any():
            scores[rows < 0] = standardise(self.calibrations, self._depths(X[rows < 0]))
        return np.asarray(scores)

    def resampling(self, X: Floats) -> Callable[[Integers], Floats]:
        """Return a function that scores a resample of the training curves in itself.

        Only the neighbours are drawn anew. The scales hardly move, and cost the most.
        """
        pairs = zip(self.members, self._inputs(self.members, X), strict=True)
        features = [member.estimator.features(curves) for member, curves in pairs]
        return partial(self._score_resample, features)

    def _score_resample(self, features: list[Floats], rows: Integers) -> Floats:
        reference = thin(rows, _REFERENCE_CURVES)
        distinct, places = np.unique(rows, return_inverse=True)
        blocks = np.array_split(distinct, 1 + len(distinct) // _BLOCK_ROWS)
        depths = [
            np.concatenate(
                [m.estimator.score_among(f[reference], f[b]) for b in blocks]
            )
            for m, f in zip(self.members, features, strict=True)
        ]
        scores = standardise(self.calibrations, np.column_stack(depths))
        return np.asarray(self.combine(scores)[places])

    def combine(self, scores: Floats) -> Floats:
        # Soft, so that a curve which is somewhat odd in several ways counts as odd.
        lowest = super().combine(scores)
        shares = np.exp(lowest - (scores + self.handicaps).T)
        return np.asarray(lowest - np.log(sum(shares)))

    def cost(self) -> Cost:
        return super().cost()._replace(row_bytes=0)

    def consult(self, X: Floats, rows: Integers) -> Opinions:
        opinions = self.opinions_of(self.scores(X), X)
        inputs = self._inputs(self.members, X)
        for k, (member, curves) in enumerate(zip(self.members, inputs, strict=True)):
            decided = np.flatnonzero(opinions.deciding == k)
            for start in range(0, len(decided), _BLOCK_ROWS):
                block = decided[start : start + _BLOCK_ROWS]
                aspects, reasons, channels = member.estimator.describe(curves[block])
                opinions.aspects[block], opinions.reasons[block] = aspects, reasons
                opinions.channels[block] = channels
        return opinions
