"""Fit one channel's level, its spread and the curves' weights in turn."""

from typing import NamedTuple

import numpy as np

from ..._numerics.robust import bridge_rows, zero_gaps
from ..._typing import Floats
from .design import Context, Design
from .link import Link
from .ridge import LinearModel, Ridge, gain, robust_weights, sizes_of
from .spread import SpreadRegression, log_sizes, total_size, widening

_ROUNDS = 6
_COARSE_ROUNDS = 2  # have few terms, and so are quick: they find the far outliers
_REFILLS = 8  # in a round, if nearly all curves lack some point
# The other terms' first prior, in variances of what is then left. It is wide, or a
# short peak such as high summer would be taken for outliers before it is fitted.
_FINE_VARIANCE = 300


class Prediction(NamedTuple):
    """What the context says of some curves."""

    level: Floats
    variances: Floats  # how uncertain each curve's level is
    logs: Floats  # the expected log sizes of what is left: see `spread`


class Regressions(NamedTuple):
    level: LinearModel
    link: Link
    spread: LinearModel
    typical_logs: Floats

    def predict(self, context: Context) -> Prediction:
        features = context.features
        level = self.level.predict(features)
        level += self.link.predict(context.traces)
        variances = self.level.variances(features)
        return Prediction(level, variances, self.spread.predict(features))


def fit_regressions(
    offsets: Floats, context: Context, design: Design
) -> tuple[Regressions, Prediction] | None:
    """Return the regressions, and what they predict of each curve without itself.

    ``offsets`` are the curves less their median, scaled to a typical size of 1. The
    result is None if context predicts neither their level nor their spread.
    """
    gaps = np.isnan(offsets)
    is_read = np.asarray(~gaps.all(axis=1))
    if not is_read.any():
        return None
    # A curve with an unknown variable is far from its level by no fault of its own.
    counts = is_read & context.is_complete
    if 2 * counts.sum() < is_read.sum():
        counts = is_read
    spread = SpreadRegression(context.features, design, counts)
    level = Ridge(context.features, design.terms, design.is_coarse)
    link = Link(context.traces)
    basis = link.basis(context.traces) if context.traces else None

    # Gaps are filled from the fit, which takes the longer, the more there are.
    n_refills = int(_REFILLS * gaps[is_read].mean(axis=0).max())
    filled = bridge_rows(offsets)
    sizes = sizes_of(filled)
    logs = np.zeros((len(offsets), 2))
    for turn in range(_ROUNDS):
        if turn == _COARSE_ROUNDS:
            left = float(np.median(sizes[is_read]))
            level.admit(~design.is_coarse, _FINE_VARIANCE * left**2)
        if turn and basis is not None:
            link.fit(basis, filled, level)
        weights = is_read * robust_weights(sizes, total_size(logs))
        linked = link.predict(context.traces)
        residuals = level.fit(filled - linked, weights)
        fitted = filled - residuals
        residuals *= level.inflation
        held_out = filled - residuals
        for _ in range(n_refills):
            fitted = linked + level.fitted(np.where(gaps, fitted, offsets) - linked)
        if gaps.any():
            filled = fitted + bridge_rows(offsets - fitted)
        sizes = sizes_of(residuals)
        uncertainty = widening(logs, level.variances * context.is_complete)
        spread.fit(log_sizes(residuals) - uncertainty)
        logs = spread.held_out

    # Without the gaps, which the regression has filled to suit itself.
    before = sizes_of(zero_gaps(offsets - weights @ filled / weights.sum()))
    after = sizes_of(zero_gaps(offsets - held_out))
    level_gain = gain(before[is_read], after[is_read])
    if spread.gain() > design.least_gain:
        spread_model = spread.model
    elif level_gain > design.least_gain:
        spread_model = LinearModel.constant(spread.typical)
        logs = spread_model.predict(context.features)
    else:
        return None
    regressions = Regressions(level.model, link, spread_model, spread.typical)
    return regressions, Prediction(held_out, level.variances, logs)
