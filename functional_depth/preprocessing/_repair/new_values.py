"""New values for faulty readings: the expected curve, on the curve's own level."""

import numpy as np

from ..._expected import ExpectedCurveModel
from ..._numerics.robust import column_medians, seen_after, seen_before
from ..._typing import Booleans, Floats, Integers
from .segments import label_segments, largest_in

_NOISE = 2.0  # median steps of a curve, by which a repair may pass the readings beside
_PLAUSIBLE = 4.0  # usual residuals, by which other channels may move a repair


def fill_holes(
    model: ExpectedCurveModel, curves: Floats, holes: Booleans, neighbors: Integers
) -> Floats:
    """Return the curves, in the model's units, with new values in the ``holes``.

    Each channel is first filled by itself: with the median of the ``neighbors``, plus
    the curve's residual from it, bridged across the hole. The other channels then
    refine that, where they roughly agree with it.
    """
    single_channel = model.residual_models[0]
    expected = single_channel.expect(neighbors)
    alone = curves.copy()
    single_channel.refill(alone, expected, holes)
    all_holes = np.asarray(holes.all(axis=2))
    partly = holes.any(axis=2) & ~all_holes
    alone[partly] = _clip_to_sides(alone[partly], expected[partly], holes[partly])
    if len(model.residual_models) == 1:
        return alone

    cross_channel = model.residual_models[1]
    together = alone.copy()
    cross_channel.refill(together, cross_channel.expect(neighbors), holes)
    # A switch that comes late in another channel would move the repair far.
    plausible = np.abs(together - alone) <= _PLAUSIBLE * single_channel.sizes(neighbors)
    return np.where(plausible | all_holes[..., None], together, alone)


def clip_to_range(
    values: Floats, sound: Floats, sample_range: tuple[Floats, Floats]
) -> Floats:
    """Clip to the range of the sample and the curve's own ``sound`` readings.

    So no repair gives negative rain.
    """
    sample_low, sample_high = sample_range
    low = np.fmin(sample_low, np.fmin.reduce(sound, axis=2, keepdims=True))
    high = np.fmax(sample_high, np.fmax.reduce(sound, axis=2, keepdims=True))
    return np.asarray(np.fmin(np.fmax(values, low), high))


def _clip_to_sides(filled: Floats, expected: Floats, holes: Booleans) -> Floats:
    """Keep the values in each hole between the sound readings on its two sides.

    They may pass those by the curve's noise, and by as much as the expected curve does,
    so that a usual peak is restored. Arrays have shape (n_rows, n_points).
    """
    before, after = _sides(holes)
    segments = label_segments(holes)
    steps = np.diff(np.where(holes, np.nan, filled), prepend=np.nan)
    noise = _NOISE * np.nan_to_num(column_medians(np.abs(steps).T))[:, None]
    # A monotone curve, such as a counter, must stay monotone between two readings.
    rises = (steps > 0).any(axis=1, keepdims=True)
    falls = (steps < 0).any(axis=1, keepdims=True)
    at_an_end = before == after
    may_pass = (rises & falls) | at_an_end

    def higher_side(values: Floats) -> Floats:
        left = np.take_along_axis(values, before, axis=1)
        right = np.take_along_axis(values, after, axis=1)
        return np.asarray(np.maximum(left, right))

    def upper_bound(values: Floats, usual: Floats) -> Floats:
        usual_peak = largest_in(segments, usual - higher_side(usual))[segments]
        return np.asarray(higher_side(values) + may_pass * (usual_peak + noise))

    low = -upper_bound(-filled, -expected)
    high = upper_bound(filled, expected)
    return np.where(holes, filled.clip(low, high), filled)


def _sides(holes: Booleans) -> tuple[Integers, Integers]:
    """Return the columns of the sound readings before and after each point.

    For a hole at an end of the curve, both are its one side.
    """
    before, after = seen_before(~holes), seen_after(~holes)
    before = np.where(before < 0, after, before)
    after = np.where(after == holes.shape[1], before, after)
    return before, after
