"""The one description of each channel, which every tool reads."""

from typing import NamedTuple, Self

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.robust import column_medians, divide
from .._numerics.rows import REGIME, canonical_rows
from .._typing import Booleans, Floats
from .codes import are_customary_codes, ends, guess_codes
from .ranges import FAR, extremes, grow_range
from .values import (
    BEYOND_NOISE,
    MIN_CURVES,
    SHORT_RUN,
    is_steady,
    levels_of,
    noise_of,
    snap,
)

REFERENCE_CURVES = 256  # at most: enough to show what is usual, and quick to search
_LONG_CURVE = 256  # points
_RESOLUTION = 1e-5  # of the range: finer than the tick of a 16-bit converter
_MAX_RESOLUTION = 1e-3  # of what a curve spans, however far from zero its readings are
_RARE = 0.05  # of the curves: fewer have faults, and not events
_MIN_FAINT_NOISE = 1e-7  # of the range: what is yet larger beside the noise is a fault
_RESTING_SHARE = 0.02  # of the readings, which a resting value exceeds


class Channel(NamedTuple):
    """What a sample shows of one channel. Methods take (n_curves, n_points).

    Attributes
    ----------
    low, high : float
        The range of the normal readings, as in `NormalRange`. NaN if there is none.
    resolution : float
        Readings that differ by no more than this are equal.
    noise : float
        The size of a small step: see `noise_of`.
    levels : ndarray
        The values that recur, such as set points and the ticks of rounded readings.
    rests : ndarray
        The frequent levels within the range, such as "off" or full humidity.
    codes : ndarray
        The values that mean "no reading". All else is learnt without them.
    guesses_codes : bool
        Whether a new value may be a code too.
    is_steady : bool
        Whether most curves agree nearly everywhere, as a set point's and rain's do.
    is_one_number : bool
        Whether each curve is constant, as a duration is.
    """

    low: float
    high: float
    resolution: float
    noise: float
    levels: Floats
    rests: Floats
    codes: Floats
    guesses_codes: bool
    is_steady: bool
    is_one_number: bool

    @classmethod
    def of(cls, curves: Floats, codes: Floats | None = None) -> Self:
        """Describe these curves. If no ``codes`` are given, they are guessed."""
        guesses_codes = codes is None
        with np.errstate(over="ignore"):  # a reading may be the largest float
            codes = guess_codes(curves) if codes is None else codes
            curves = np.where(_is_among(curves, codes), np.nan, curves)
            resolution = _resolution(curves)
            levels = levels_of(curves, resolution)
            curves = snap(curves, levels, resolution)
            lows, highs = extremes(curves)
            low, high = grow_range(lows, highs, REGIME)
            in_range = (levels >= low) & (levels <= high)
            return cls(
                low=low,
                high=high,
                resolution=resolution,
                noise=noise_of(curves, resolution),
                levels=levels,
                rests=_frequent(curves, levels[in_range]),
                codes=codes,
                guesses_codes=guesses_codes,
                is_steady=is_steady(curves),
                is_one_number=not (highs - lows > resolution).any(),
            )

    @property
    def width(self) -> float:
        return self.high - self.low

    def in_units(self, origin: float, unit: float) -> Self:
        """Describe the same readings less ``origin``, over ``unit``. Codes are gone."""
        return self._replace(
            low=(self.low - origin) / unit,
            high=(self.high - origin) / unit,
            resolution=self.resolution / unit,
            noise=self.noise / unit,
            levels=divide(self.levels - origin, unit),
            rests=divide(self.rests - origin, unit),
            codes=np.empty(0),
        )

    def snap(self, curves: Floats) -> Floats:
        """Make exact the readings that equal a level within the resolution."""
        return snap(curves, self.levels, self.resolution)

    def find_codes(self, curves: Floats) -> Booleans:
        """Mark the known codes, and any new one that is customary or `FAR` outside.

        A new one must also lie apart from the other readings of its curve, as a curve
        may leave the range and pass through 99 on its way.
        """
        codes = _is_among(curves, self.codes)
        if not self.guesses_codes:
            return codes
        customary = are_customary_codes(curves, self.low, self.high)
        far = np.zeros(curves.shape, bool)
        with np.errstate(over="ignore"):
            excess = np.maximum(self.low - curves, curves - self.high)
            if self.width > 0 and not self.is_one_number:
                far = excess / FAR > self.width
            for row in np.flatnonzero(((customary | far) & ~codes).any(axis=1)):
                curve = curves[row]
                others = curve[~(codes[row] | customary[row])]
                codes[row] |= customary[row] & are_customary_codes(curve, *ends(others))
                for point in np.flatnonzero(far[row] & ~codes[row]):
                    distances = np.abs(others[others != curve[point]] - curve[point])
                    codes[row, point] = not (distances < excess[row, point] / 2).any()
        return codes


def describe_channels(
    X: Floats, codes: Floats | None = None, at_most: int | None = None
) -> list[Channel]:
    """Describe each channel from ``at_most`` curves, chosen whatever their order.

    By default that is the reference's number, but down to an eighth of it if they are
    long, as their readings are then many.
    """
    if at_most is None:
        at_most = REFERENCE_CURVES // int(np.clip(X.shape[-1] // _LONG_CURVE, 1, 8))
    sample = with_channels(canonical_rows(X, at_most))
    return [Channel.of(curves, codes) for curves in sample.swapaxes(0, 1)]


def snap_channels(X: Floats, channels: list[Channel]) -> Floats:
    """Apply `Channel.snap` to each channel. If none has a level, return ``X``."""
    if not any(len(channel.levels) for channel in channels):
        return X
    pairs = zip(channels, with_channels(X).swapaxes(0, 1), strict=True)
    snapped = [channel.snap(curves) for channel, curves in pairs]
    return np.stack(snapped, axis=1).reshape(X.shape)


def _resolution(curves: Floats) -> float:
    """Return a share of the range, or the rounding of single precision if more."""
    lows, highs = extremes(curves)
    low, high = grow_range(lows, highs, REGIME)
    rounding = float(np.finfo(np.float32).eps) * max(abs(low), abs(high))
    width = high - low
    if not width > 0:  # a short constant, such as 1e6, is exact in either precision
        is_exact = float(np.float32(low)) == low == float(str(np.float32(low)))
        return 0.0 if is_exact or np.isnan(low) else rounding

    span = float(column_medians(highs - lows))
    noise = noise_of(curves)
    if span > BEYOND_NOISE * noise:  # it stays resolved, however wide a counter's range
        return min(max(_RESOLUTION * width, rounding), _MAX_RESOLUTION * span)
    if width < 2 * BEYOND_NOISE * noise:  # all that most curves show is noise
        width = _width_with_events(curves, low, high, noise)
    return min(max(_RESOLUTION * width, rounding), _MAX_RESOLUTION * width)


def _width_with_events(curves: Floats, low: float, high: float, noise: float) -> float:
    """Widen a range of mere noise to a few curves' events, beside which it is faint."""
    width = high - low
    rare = np.clip((MIN_CURVES - 1) / len(curves), _RARE, REGIME)
    with_events = float(np.ptp(grow_range(*extremes(curves), rare)))
    # An event, unlike a spike, has several readings out of range.
    n_outside = ((curves < low - width) | (curves > high + width)).sum(axis=1)
    has_events = (n_outside >= SHORT_RUN).sum() >= MIN_CURVES
    return (
        with_events if has_events and noise > _MIN_FAINT_NOISE * with_events else width
    )


def _frequent(curves: Floats, levels: Floats) -> Floats:
    """Return the levels that many readings take, in several curves."""
    if not len(levels):  # as is usual, and it saves a sort
        return levels
    values, counts = np.unique(curves[~np.isnan(curves)], return_counts=True)
    frequent = np.intersect1d(levels, values[counts > _RESTING_SHARE * counts.sum()])
    n_curves = np.array([(curves == value).any(axis=1).sum() for value in frequent])
    return np.asarray(frequent[n_curves >= MIN_CURVES])


def _is_among(curves: Floats, codes: Floats) -> Booleans:
    """Mark these values, also where either was stored in single precision."""
    marks = np.zeros(curves.shape, bool)
    with np.errstate(over="ignore"):
        for code in codes:
            marks |= (curves == code) | (curves == float(np.float32(code)))
    return marks
