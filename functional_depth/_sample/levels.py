"""Tell which of a channel's levels are codes.

``levels`` are the channel's distinct values in rising order, and ``counts`` says how
often each occurs. ``curves`` has shape (n_curves, n_points). Values are halved before
they are subtracted, as a code may be the largest float.
"""

import numpy as np

from .._numerics.robust import column_medians
from .._typing import Booleans, Floats, Integers

GAP_FACTOR = 3.0  # a code lies this many widths of the sound range beyond that range
_WIDE_GAP_FACTOR = 20.0  # the same, where a far value may be an event or a setting
_RESTING = 0.5  # a channel rests if more than this share of its readings are one value
_FEWEST_LEVELS = 4  # with no more than these, a far value may be one more setting
_ISOLATED = 10.0  # median spacings of the levels, from a negative code to the next one
_NOISE_WIDTH = 10.0  # a sample of pure noise covers no more than this many mean steps
_CLEARANCE = 0.1  # share of its own size by which a customary code must lie outside

# Customary codes have either sign: 99, 99.9, 999, 99.99 and so on up to ten nines, the
# limits of 16-bit and 32-bit integers, and anything huge.
_NINES = [
    (10**digits - 1) / 10**decimals
    for digits in range(3, 11)
    for decimals in range(digits - 1)
]
_INTEGER_LIMITS = [2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
_HUGE = 1e20  # and all above it
_CUSTOMARY = np.array([99, *_NINES, *_INTEGER_LIMITS, _HUGE])
# Single precision rounds long nines up to 100, 1,000 and so on, which are no codes.
_ROUND_NUMBERS = np.array([10**digits for digits in range(2, 11)], np.float32)
_IN_SINGLE = np.setdiff1d(_CUSTOMARY.astype(np.float32), _ROUND_NUMBERS)


def is_customary(values: Floats) -> Booleans:
    """Tell which values are customary codes, even if stored in single precision."""
    sizes = np.abs(values).clip(max=_HUGE)
    return np.isin(sizes, _CUSTOMARY) | np.isin(sizes.astype(np.float32), _IN_SINGLE)


def own_codes(curves: Floats, levels: Floats, counts: Integers) -> Floats:
    """Return this logger's own codes, such as 255 or -1: codes wherever they stand.

    Such a value occurs more than once, and has no other level near it. It is far beyond
    a signal that moves, or is a negative whole number where nothing else is negative.
    """
    if len(levels) <= _FEWEST_LEVELS or _follows_set_points(curves):
        return levels[:0]
    is_code = _isolated_beyond_signal(curves, levels)
    is_code[0] |= _lowest_is_negative_code(levels)
    return np.asarray(levels[is_code & (counts > 1)])


def recurring_codes(levels: Floats, counts: Integers) -> Floats:
    """Return probable codes that may be too frequent for a quantile to leave out.

    These are customary codes outside all other levels, and repeated values very far
    from the central ones. Unlike `own_codes`, they are only kept out of the sound
    range. Whether a reading is then marked depends on the rest of its curve.
    """
    customary = is_customary(levels)
    if customary.all():
        return levels[:0]
    is_code = customary & clearly_outside(levels, *extremes(levels[~customary]))
    if len(levels) > _FEWEST_LEVELS:
        sound = grow_range(levels, _central_half(levels), _WIDE_GAP_FACTOR)
        # Real events carry noise, so they do not repeat exactly. But 0 may mean "off".
        repeated = (counts > 1) & (counts < counts.sum() / 2) & (levels != 0)
        if sound.sum() >= _FEWEST_LEVELS:
            is_code |= ~sound & repeated
    return np.asarray(levels[is_code])


def gap_factor_for(readings: Floats) -> float:
    """Return how many widths of the sound range a code must lie beyond it.

    It is more in a channel that mostly rests, such as rain: its events have long tails.
    """
    median = np.quantile(readings, 0.5, method="lower")
    rests = np.mean(readings == median) > _RESTING
    return _WIDE_GAP_FACTOR if rests else GAP_FACTOR


def grow_range(levels: Floats, kept: Booleans, gap_factor: float) -> Booleans:
    """Return the mask ``kept``, widened until a wide interval stops it.

    Each round adds the levels within ``gap_factor`` widths of the range kept so far.
    """
    halves = levels / 2
    while True:
        low, high = halves[kept][[0, -1]]
        distances = np.maximum(low - halves, halves - high)
        within_reach = distances / gap_factor <= high - low
        if within_reach.sum() == kept.sum():
            return kept
        kept = within_reach


def clearly_outside(values: Floats, low: float, high: float) -> Booleans:
    """Tell which values miss a range by more than a small share of their own size."""
    margin = _CLEARANCE * np.abs(values)
    with np.errstate(over="ignore"):
        return np.asarray((values < low - margin) | (values > high + margin))


def extremes(values: Floats) -> tuple[float, float]:
    """Return the lowest and the highest value, or an empty range if none is seen."""
    low = np.fmin.reduce(values, initial=np.inf)
    high = np.fmax.reduce(values, initial=-np.inf)
    return low, high


def _isolated_beyond_signal(curves: Floats, levels: Floats) -> Booleans:
    """Mark the levels outside the signal's range that are its width from any other."""
    halves = levels / 2
    gap_factor = gap_factor_for(curves[~np.isnan(curves)])
    in_signal = grow_range(levels, _central_half(levels), gap_factor)
    low, high = halves[in_signal][[0, -1]]
    width = high - low

    signal = curves / 2
    signal[(signal < low) | (signal > high)] = np.nan
    if not _is_more_than_noise(signal, width):  # a far value is then a switch's "on"
        return np.zeros(len(levels), bool)

    spacings = np.diff(halves)
    to_nearest = np.minimum(np.r_[np.inf, spacings], np.r_[spacings, np.inf])
    # A value between 0 and the signal may be a standby level.
    outside = (halves < min(low, 0)) | (halves > max(high, 0))
    return np.asarray(outside & (to_nearest > width))


def _lowest_is_negative_code(levels: Floats) -> bool:
    """Tell whether the lowest level is whole, isolated and the only negative one."""
    if not (levels[0] < 0 <= levels[1] and levels[0].is_integer()):
        return False
    spacings = np.diff(levels / 2)
    return bool(spacings[0] / _ISOLATED > np.median(spacings))


def _is_more_than_noise(curves: Floats, width: float) -> bool:
    """Tell whether ``width``, the curves' range, is many times their mean step."""
    steps = np.abs(np.diff(curves)) / (width or 1)
    n_steps = (~np.isnan(steps)).sum()
    return bool(_NOISE_WIDTH * np.nansum(steps) < n_steps)


def _follows_set_points(curves: Floats) -> bool:
    """Tell whether most curves hold one value, other than 0, at two adjacent points.

    A far value may then be one more setting. Constant curves are left out, as they may
    be all codes.
    """
    changing = np.fmin.reduce(curves, axis=1) < np.fmax.reduce(curves, axis=1)
    if not changing.any():
        return True
    curves = curves[changing]
    median = column_medians(curves)[1:]
    holding = (curves[:, 1:] == median) & (curves[:, :-1] == median)
    held_by_most = holding.mean(axis=0) > 0.5
    return bool((held_by_most & (median != 0)).any())


def _central_half(levels: Floats) -> Booleans:
    """Mark the levels whose rank is between the quartiles."""
    return np.abs(np.linspace(-0.5, 0.5, len(levels))) <= 0.25
