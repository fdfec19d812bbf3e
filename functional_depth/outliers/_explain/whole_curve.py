"""Describe the departure of a whole curve, in one channel.

Each model in `departure_models` is fitted and removed. Its score is the log misfit of
what is left, plus a penalty, and the lowest score gives the reason. Two things overrule
that: a roughness that is worth more than the model's improvement on a plain offset, and
then an offset that is most of the departure.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._typing import Array, Booleans, Floats
from . import nanstats
from .departure_models import DELAY, DEPARTURE_MODELS, OFFSET
from .neighbors import ChannelNeighbors

_FEWEST_POINTS = 4  # on a shorter curve any model fits, so only the offset is tried
_N_ROUNDS = 2  # of removing a departure, and finding the neighbours of what is left
_NOTABLE_ROUGHNESS = 2.5  # as a z-score
_NOTABLE_LEVEL = 2  # as a z-score
_NEAR_ZERO = 0.4  # of the offset: a fitted departure that falls so low is no offset
# These three are in units of the log misfit.
_PADDING_BONUS = 0.25  # for a delay, if equal readings pad one end of the curve
_ROUGHNESS_WORTH = 0.12  # of each unit of the z-score of roughness
_CLEAR_IMPROVEMENT = 0.1  # on a plain offset: a model with less explains little
# The region is where the departure reaches both of these, or else just its peak.
_REGION_PEAK_RATIO = 3  # the peak over this number
_REGION_SDS = 2  # so many residual SDs


@dataclass
class ChannelExplanation:
    """What is odd in one channel of each curve. Later rules overwrite it in place."""

    reason: Array  # (n_curves,)
    expected: Floats  # (n_curves, n_points)
    region: Booleans  # (n_curves, n_points)


class ChannelCurves(NamedTuple):
    """One channel of the curves to explain. Arrays have a row for each curve."""

    values: Floats  # with NaN in the gaps
    repaired: Floats  # the same, without the main local fault
    expected: Floats  # the mean of the neighbours of `values`
    residual_sd: Floats  # of sound curves, at each point
    level: Floats  # the z-score of the curve's mean
    padded: Booleans  # whether it starts or ends in a short flat run, as a delay leaves


class _BestModel(NamedTuple):
    """The departure model with the lowest score, for each curve."""

    reason: Array
    is_offset: Booleans  # whether no other model beats the plain offset
    expected: Floats  # from the neighbours of the curve without the departure
    fitted: Floats  # the departure according to the model, with its offset
    score: Floats
    offset_score: Floats


def explain_whole_curve(
    neighbors: ChannelNeighbors, curves: ChannelCurves
) -> tuple[ChannelExplanation, Floats]:
    """Return each curve's best description, and its score: the lower, the better."""
    best = _best_model(neighbors, curves)
    reason = best.reason
    score = best.score
    improvement = best.offset_score - best.score

    # If no model helps, say which way the curve departs most.
    z = np.nan_to_num((curves.values - best.expected) / curves.residual_sd)
    peak = z[np.arange(len(z)), np.abs(z).argmax(axis=1)]
    reason[best.is_offset] = name_offset(peak[best.is_offset])
    reason[best.is_offset] += " in places"

    roughness = _roughness_beyond_fault(neighbors, curves)
    worth = _ROUGHNESS_WORTH * np.abs(roughness)
    by_roughness = (np.abs(roughness) > _NOTABLE_ROUGHNESS) & (worth > improvement)
    by_roughness &= ~curves.padded
    reason[by_roughness & (roughness > 0)] = "rougher than usual"
    reason[by_roughness & (roughness < 0)] = "smoother than usual"
    score = np.where(by_roughness, best.offset_score - worth, score)

    offset = nanstats.mean(curves.values - curves.expected)
    by_offset = _is_mostly_offset(curves, offset, best.fitted, improvement)
    reason[by_offset] = name_offset(offset[by_offset])

    region = _region_of_large(z)
    region[by_roughness | by_offset] = True
    return ChannelExplanation(reason, best.expected, region), score


def name_offset(offset: Floats) -> Array:
    return np.where(offset > 0, OFFSET.up, OFFSET.down)


def _best_model(neighbors: ChannelNeighbors, curves: ChannelCurves) -> _BestModel:
    X = curves.values
    models = DEPARTURE_MODELS if X.shape[1] >= _FEWEST_POINTS else (OFFSET,)

    # A departure sways the choice of neighbours, so the two are fitted in turn.
    # These arrays have a leading axis of models.
    expected = np.broadcast_to(curves.expected, (len(models), *X.shape))
    adjusted = np.empty(expected.shape)
    is_up = np.empty(expected.shape[:2], bool)
    for _ in range(_N_ROUNDS):
        for k, model in enumerate(models):
            adjusted[k], is_up[k] = model.remove(X, expected[k])
        expected = neighbors.expect(adjusted)

    scores = neighbors.log_misfit(adjusted, expected)
    reasons = np.empty(scores.shape, object)
    for k, model in enumerate(models):
        reasons[k] = np.where(is_up[k], model.up, model.down)
        scores[k] += model.penalty
        if model is DELAY:
            scores[k, curves.padded] -= _PADDING_BONUS

    winner = scores.argmin(axis=0)
    best = winner, np.arange(len(X))
    offset_left = nanstats.mean(adjusted[best] - expected[best])
    return _BestModel(
        reason=reasons[best],
        is_offset=winner == models.index(OFFSET),
        expected=expected[best],
        fitted=X - adjusted[best] + offset_left[:, None],
        score=scores[best],
        offset_score=scores[models.index(OFFSET)],
    )


def _roughness_beyond_fault(
    neighbors: ChannelNeighbors, curves: ChannelCurves
) -> Floats:
    """Return the z-score of roughness that holds with and without the local fault.

    It is the one nearer to zero, or zero if they differ in sign.
    """
    both = neighbors.roughness(np.array([curves.values, curves.repaired]))
    return np.asarray(np.clip(0, both.min(axis=0), both.max(axis=0)))


def _is_mostly_offset(
    curves: ChannelCurves, offset: Floats, fitted: Floats, improvement: Floats
) -> Booleans:
    """Tell where the offset, which every model allows, is most of the departure.

    A drift or a step that starts from the usual level has a large mean too. It keeps
    its name, if it clearly fits better than a plain offset.
    """
    is_far = np.abs(curves.level) > _NOTABLE_LEVEL
    dominates = offset**2 > nanstats.variance(curves.values - curves.expected)
    smallest = np.fmin.reduce(np.abs(fitted), axis=1)
    starts_from_usual = smallest < _NEAR_ZERO * np.abs(offset)
    explains_little = improvement < _CLEAR_IMPROVEMENT
    return np.asarray(is_far & dominates & (~starts_from_usual | explains_little))


def _region_of_large(z: Floats) -> Booleans:
    """Mark the large standardised residuals of each row, and always its largest."""
    size = np.abs(z)
    peak = size.max(axis=1, keepdims=True)
    threshold = np.maximum(peak / _REGION_PEAK_RATIO, _REGION_SDS)
    return np.asarray(size >= np.minimum(threshold, peak))
