"""Which of a channel's levels, its sorted distinct values, are codes."""

import numpy as np

from .._numerics.robust import column_medians
from .._typing import Booleans, Floats, Integers

FAR = 3.0  # times the span of a sound curve
_VERY_FAR = 20.0  # for a value that may be an event or a setting
_RESTING = 0.5  # of a channel's readings, at one value
_FEWEST_LEVELS = 4  # among fewer, a far value may be one more setting
_APART = 10.0  # times the usual distance between a channel's distinct values
_NOISE_WIDTH = 10.0  # mean steps: a whole sample of pure noise covers no more
_NEAR = 0.1  # of a customary code: a real reading this near makes it plausible

# What loggers write for "no reading": nines, and the limits of integers and floats.
_NINES = [(10**n - 1) / 10**point for n in range(3, 11) for point in range(n - 1)]
_LIMITS = [2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
_HUGE = 1e20  # and all above it
_CUSTOMARY = np.array([99, *_NINES, *_LIMITS, _HUGE], np.float32)


def is_customary(values: Floats) -> Booleans:
    """Tell which values are customary codes, be they stored in single precision."""
    sizes = np.abs(values).clip(max=_HUGE).astype(np.float32)
    return np.isin(sizes, _CUSTOMARY)


def own_codes(curves: Floats, levels: Floats, counts: Integers) -> Floats:
    """Return the values that come again and again, with no other reading near them.

    Such a value is far beyond a signal that moves, or is a negative whole number where
    nothing else is negative.
    """
    if len(levels) <= _FEWEST_LEVELS or _is_programmed(curves):
        return levels[:0]
    halves = levels / 2  # so that no difference overflows
    spacings = np.diff(halves)
    nearest = np.minimum(np.r_[np.inf, spacings], np.r_[spacings, np.inf])
    rest = grown(levels, _central(levels), far_for(curves[~np.isnan(curves)]))
    low, high = halves[rest][[0, -1]]
    # Between 0 and the signal lies a standby value. Beyond mere noise lies a switch.
    outside = (halves < min(low, 0)) | (halves > max(high, 0))
    signal = curves / 2
    signal[(signal < low) | (signal > high)] = np.nan
    alone = outside & (nearest > high - low) & _moves(signal, high - low)
    if levels[0] < 0 <= levels[1] and levels[0].is_integer():
        alone[0] |= nearest[0] / _APART > np.median(spacings)
    return np.asarray(levels[alone & (counts > 1)])


def recurring_codes(levels: Floats, counts: Integers) -> Booleans:
    """Tell which of a channel's distinct values are codes, however common they are."""
    customary = is_customary(levels)
    if customary.all():
        return ~customary
    codes = customary & beyond(levels, *extremes(levels[~customary]))
    if len(levels) > _FEWEST_LEVELS:
        rest = grown(levels, _central(levels), _VERY_FAR)
        # Real events carry the channel's noise. But an exact zero may be "off".
        repeated = (counts > 1) & (counts < counts.sum() / 2) & (levels != 0)
        codes |= ~rest & repeated & (rest.sum() >= _FEWEST_LEVELS)
    return codes


def far_for(readings: Floats) -> float:
    """In a channel that mostly rests, as a rain gauge does, events have a long tail."""
    middle = np.quantile(readings, 0.5, method="lower")
    return _VERY_FAR if np.mean(readings == middle) > _RESTING else FAR


def _moves(curves: Floats, width: float) -> bool:
    """Tell whether readings cover more than noise with their steps would."""
    steps = np.abs(np.diff(curves)) / (width or 1)
    return bool(_NOISE_WIDTH * np.nansum(steps) < (~np.isnan(steps)).sum())


def _is_programmed(curves: Floats) -> bool:
    """Tell whether most curves hold one value, other than 0, at the same two points.

    They then follow a recipe, in which a far value may be one more setting. A curve
    that never changes may be all codes, so it has no say.
    """
    changing = np.fmin.reduce(curves, axis=1) < np.fmax.reduce(curves, axis=1)
    if not changing.any():
        return True
    curves = curves[changing]
    usual = column_medians(curves)
    holding = (curves[:, 1:] == usual[1:]) & (curves[:, :-1] == usual[1:])
    return bool((holding.mean(axis=0) > 0.5)[usual[1:] != 0].any())


def _central(levels: Floats) -> Booleans:
    return np.abs(np.linspace(-0.5, 0.5, len(levels))) <= 0.25


def grown(levels: Floats, kept: Booleans, times: float) -> Booleans:
    """Add sorted levels to those kept, while they are within so many widths of them."""
    levels = levels / 2  # so that no difference overflows
    while True:
        low, high = levels[kept][[0, -1]]
        excess = np.maximum(low - levels, levels - high)
        more = excess / times <= high - low
        if more.sum() == kept.sum():
            return kept
        kept = more


def beyond(values: Floats, low: float, high: float) -> Booleans:
    margin = _NEAR * np.abs(values)
    with np.errstate(over="ignore"):
        return np.asarray((values < low - margin) | (values > high + margin))


def extremes(values: Floats) -> tuple[float, float]:
    """Return an empty range if nothing is seen."""
    return (
        np.fmin.reduce(values, initial=np.inf),
        np.fmax.reduce(values, initial=-np.inf),
    )
