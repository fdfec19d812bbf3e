"""Fill faulty readings with what was expected, on the curve's own level."""

import numpy as np

from ..._expected import ExpectedCurveModel
from ..._numerics.robust import column_medians, seen_after, seen_before
from ..._typing import Booleans, Floats, Integers
from .stretches import largest_in, numbered

_NOISE = 2.0  # times a curve's median step
_PLAUSIBLE = 4.0  # usual residuals, by which other channels may move a repair


def filled(
    model: ExpectedCurveModel, curves: Floats, holes: Booleans, neighbors: Integers
) -> Floats:
    """Return the curves, in the model's units, with new values in the ``holes``."""
    own, *mixed = model.residual_models
    expected, alone = own.expect(neighbors), curves.copy()
    own.refill(alone, expected, holes)
    empty = np.asarray(holes.all(axis=2))
    at = np.nonzero(holes.any(axis=2) & ~empty)
    alone[at] = _near_own_level(alone[at], expected[at], holes[at])
    if not mixed:
        return alone
    together = alone.copy()
    mixed[0].refill(together, mixed[0].expect(neighbors), holes)
    # A switch that comes late in another channel must not throw a repair about.
    plausible = np.abs(together - alone) <= _PLAUSIBLE * own.sizes(neighbors)
    return np.where(plausible | empty[..., None], together, alone)


def within(values: Floats, sound: Floats, extremes: tuple[Floats, Floats]) -> Floats:
    """Keep repairs in the range of the sample and the curve: no negative rain."""
    low = np.fmin(extremes[0], np.fmin.reduce(sound, axis=2, keepdims=True))
    high = np.fmax(extremes[1], np.fmax.reduce(sound, axis=2, keepdims=True))
    return np.asarray(np.fmin(np.fmax(values, low), high))


def _near_own_level(rows: Floats, expected: Floats, holes: Booleans) -> Floats:
    """Keep a repair between the readings beside it, but for noise or a usual peak."""
    before, after = seen_before(~holes), seen_after(~holes)
    before = np.where(before < 0, after, before)
    after = np.where(after == rows.shape[1], before, after)

    def higher_side(values: Floats) -> Floats:
        left, right = (np.take_along_axis(values, k, 1) for k in (before, after))
        return np.asarray(np.maximum(left, right))

    stretches = numbered(holes)
    steps = np.diff(np.where(holes, np.nan, rows), prepend=np.nan)
    noise = _NOISE * np.nan_to_num(column_medians(np.abs(steps).T))[:, None]
    # A curve that never turns back, as a counter, has neither between two readings.
    turns = (steps > 0).any(1, keepdims=True) & (steps < 0).any(1, keepdims=True)
    free = turns | (before == after)
    bounds = []
    for sign in -1, 1:
        usual = sign * expected
        peak = largest_in(stretches, usual - higher_side(usual))[stretches]
        bounds.append(sign * (higher_side(sign * rows) + free * (peak + noise)))
    return np.where(holes, rows.clip(*bounds), rows)
