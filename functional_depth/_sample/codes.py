"""Guess codes: the values, such as -999, that a logger writes for "no reading".

Curves have shape (n_curves, n_points).
"""

import numpy as np

from .._numerics.channels import is_constant
from .._numerics.rows import REGIME
from .._numerics.segments import label_segments, segment_sums
from .._typing import Booleans, Floats
from .ranges import FAR
from .values import BEYOND_NOISE, MIN_CURVES, SHORT_RUN, is_steady, noise_of

# Customary codes have either sign: 99, 99.9, 999, 99.99 and so on up to ten nines, the
# limits of 16-bit and 32-bit integers, and anything huge.
_HUGE = 1e20
_CUSTOMARY = np.array(
    [(10**n - 1) / 10**decimals for n in range(3, 11) for decimals in range(n - 1)]
    + [2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
    + [99, _HUGE]
)
# Single precision rounds long nines up to 100, 1,000 and so on, which are no codes.
_IN_SINGLE = np.setdiff1d(_CUSTOMARY.astype("f4"), np.logspace(2, 10, 9, dtype="f4"))
_CLEARANCE = 0.1  # share of its own size by which a customary code must lie outside


def guess_codes(curves: Floats) -> Floats:
    """Return the values that lie apart from all others, and look like codes.

    A customary value looks like one, unless it is the full scale of a steady channel.
    Any other must recur: as lone readings, or as a negative whole number. A value that
    most curves hold for a while is an "off" level.
    """
    values = np.unique(curves[~np.isnan(curves)])
    is_reading = np.abs(values) < _CUSTOMARY.min()
    is_reading[~is_reading] = ~is_customary(values[~is_reading])
    if (np.abs(values) >= _HUGE).sum() > MIN_CURVES:  # the unit is huge
        is_reading[:] = True
    customary = values[are_customary_codes(values, *ends(values[is_reading]))]
    codes = [code for code in customary if not _is_full_scale(curves, code)]
    values = values[~np.isin(values, customary)]
    curves = np.where(np.isin(curves, codes), np.nan, curves)
    for inwards in values, values[::-1]:
        while len(inwards) > 1 and _is_own_code(curves, inwards):
            codes.append(inwards[0])
            curves = np.where(curves == inwards[0], np.nan, curves)
            inwards = inwards[1:]
    return np.sort(codes)


def are_customary_codes(values: Floats, low: float, high: float) -> Booleans:
    """Mark the customary values that lie clearly outside this range."""
    margin = _CLEARANCE * np.abs(values)
    with np.errstate(over="ignore"):
        codes = np.asarray((values < low - margin) | (values > high + margin))
    codes[codes] = is_customary(values[codes])
    return codes


def is_customary(values: Floats) -> Booleans:
    """Tell which values are customary codes, even if stored in single precision."""
    sizes = np.abs(values).clip(max=_HUGE)
    return np.isin(sizes, _CUSTOMARY) | np.isin(sizes.astype(np.float32), _IN_SINGLE)


def ends(values: Floats) -> tuple[float, float]:
    """Return the lowest and the highest value, or else an empty range."""
    low = np.fmin.reduce(values, initial=np.inf)
    return low, np.fmax.reduce(values, initial=-np.inf)


def _is_full_scale(curves: Floats, value: float) -> bool:
    """Tell whether a switch holds this value, or most curves of a steady channel do."""
    rest = np.where(curves == value, np.nan, curves)
    if value < 0 or np.isnan(rest).all() or _comes_alone(curves == value):
        return False
    in_most_curves = (curves == value).any(axis=1).mean() > 0.5
    return bool(is_constant(rest.ravel()) or (in_most_curves and is_steady(rest)))


def _is_own_code(curves: Floats, inwards: Floats) -> bool:
    """Judge the first of the channel's values, which run from one extreme inwards."""
    value, nearest = inwards[:2]
    at_value = curves == value
    if at_value.any(axis=1).sum() < 2:
        return False
    rest = np.where(at_value, np.nan, curves)
    is_apart = abs(value - nearest) > BEYOND_NOISE * noise_of(rest) > 0
    if value < min(0, nearest) and value.is_integer():
        spacing = np.median(np.diff(inwards))
        is_apart |= nearest >= 0 and nearest - value > FAR * spacing
        if is_apart and not _is_held_by_most(at_value[~np.isnan(rest).all(axis=1)]):
            return _comes_alone(at_value) or not is_steady(rest)
    return is_apart and _comes_alone(at_value) and not is_steady(rest)


def _comes_alone(marks: Booleans) -> bool:
    """Tell whether nearly all runs of these marks are single readings."""
    lengths = np.bincount(label_segments(marks).ravel())[1:]
    return bool(np.mean(lengths == 1) > 1 - REGIME)


def _is_held_by_most(marks: Booleans) -> bool:
    is_held = segment_sums(label_segments(marks)) >= SHORT_RUN
    return bool(is_held.any(axis=1).mean() > 0.5)
