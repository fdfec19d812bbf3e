"""A band that holds a stated share of new curves."""

import math

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from .._numerics.channels import ChannelScale, side_by_side, with_channels
from .._numerics.robust import bridge, column_medians, divide, exact_unit, steps_into
from .._sample import SHORT_RUN, Channel, describe_channels, snap_channels
from .._typing import Floats, Integers, Seed
from .._validation import as_generator, check_number, share_of
from ._base import BaseDetector

# The band's shape ignores a curve that gets this many times as far from the median as
# the typical curve does.
_OUTLIER_FACTOR = 6.0
_WINSORISED_SHARE = 0.03  # of the values at each end, at each point
_MIN_VALUES_TO_WINSORISE = 8  # from so many on, at least one at each end is clipped

# The widths are regularised by these amounts in a shape that is learnt from
# `_REFERENCE_SIZE` curves. The amounts go with the standard error, as 1 / sqrt(n).
_REFERENCE_SIZE = 25
_BANDWIDTH = 0.03  # of the Gaussian smoother, as a share of the domain
_TOWARD_SYMMETRY = 0.15  # shrinkage toward the mean of the two sides
_TOWARD_CONSTANT = 0.2  # shrinkage toward the mean along the curve
_MAX_STRENGTH = 2.0  # times these amounts, however few the curves
_BANDWIDTH_EXPONENT = 2 / 3  # so the bandwidth falls more slowly, as n ** (-1 / 3)

# The calibration part is half of the sample, or a little more where that brings the
# guaranteed coverage closer to the one asked for.
_MAX_EXTRA_CALIBRATION = 100  # curves beyond the half
_MAX_CALIBRATION_PERCENT = 60  # of the sample, to leave enough for the shape


class PredictionBand(BaseDetector):
    """A band that holds a new curve everywhere with probability ``coverage`` or more.

    It is a split-conformal band. A random part of the sample gives its shape: the
    pointwise median, and a robust, smoothed width on each side. The other part gives
    the one factor by which those widths are stretched. The guarantee holds for any
    distribution and sample size, on average over samples, if the new curve and the
    training curves are exchangeable. A curve with gaps is judged where it is seen, and
    one with channels in all at once.

    As a detector, it flags the curves that leave it. The score is the least margin to
    an edge, in units of that edge's distance from the centre: 1 for the centre itself,
    0 on an edge, and -1 for a curve twice as far out as the edge.

    Parameters
    ----------
    coverage : float, default=0.9
        In (0, 1). The sample needs ``1 / (1 - coverage)`` curves or more.
    random_state : int, RandomState, Generator or None, default=None
        Seeds the split.

    Attributes
    ----------
    lower_, upper_, center_ : ndarray of shape (n_points,) or (n_channels, n_points)
        The edges, which belong to the band, and the centre.
    offset_ : float
        0.

    Notes
    -----
    The factor is set by half to 60% of the sample, or by more if ``coverage`` needs it.
    The shape ignores curves that get over six times as far from the median as the
    typical one. Neither choice affects the guarantee.

    Examples
    --------
    >>> from functional_depth import PredictionBand, datasets
    >>> X = datasets.make_contaminated_curves(0, n_samples=9000, random_state=0).data
    >>> band = PredictionBand(random_state=0).fit(X[:4000])
    >>> print((band.predict(X[4000:]) == 1).mean().round(1))
    0.9
    """

    def __init__(self, *, coverage: float = 0.9, random_state: Seed = None) -> None:
        self.coverage = coverage
        self.random_state = random_state

    def _require_curves(self, n_curves: int, minimum: int) -> None:
        coverage = check_number(self.coverage, "coverage", 0, 1, "()")
        needed = 1 + _fewest_to_calibrate(coverage)
        if n_curves < needed:
            raise ValueError(
                f"A band with coverage={coverage} needs at least {needed} curves, but "
                f"got n_samples={n_curves}. Pass more curves, or lower the coverage."
            )

    def _fit(self, X: Floats) -> None:
        coverage = float(self.coverage)
        channels = describe_channels(X)
        X = snap_channels(X, channels)
        rows = as_generator(self.random_state).permutation(len(X))
        n_calibration = _calibration_size(len(X), coverage)
        calibration = X[rows[:n_calibration]]
        center, widths = _center_and_widths(X[rows[n_calibration:]])
        widths = _allow_for_late_edges(widths, X, center)
        widths = _allow_for_events(widths, X - center, channels)

        nonconformity = _largest_excess(calibration, center, center, widths, floor=0)
        factor = np.sort(nonconformity)[_conformal_rank(n_calibration, coverage) - 1]
        # Rounding must not put a curve that ties with the deciding one outside.
        covered = calibration[nonconformity <= factor]
        lowest = _replace_nan(covered, np.inf).min(axis=0)
        highest = _replace_nan(covered, -np.inf).max(axis=0)
        self.center_ = center
        # A reading that equals a level on an edge, within the resolution, is inside.
        slack = [c.resolution if len(c.levels) else 0 for c in channels]
        margin = np.reshape(slack, (*center.shape[:-1], 1))
        self.lower_ = np.minimum(center - factor * widths[0], lowest) - margin
        self.upper_ = np.maximum(center + factor * widths[1], highest) + margin
        # The score's units, below and above. They stay positive if the band is a line.
        self._widths = widths * (factor or 1.0)
        self.offset_ = 0.0

    def _score(self, X: Floats) -> Floats:
        excess = _largest_excess(X, self.lower_, self.upper_, self._widths, floor=-1)
        return 0.0 - excess  # a plain minus would give -0.0 on an edge

    def _allows_nan(self) -> bool:
        return True


def _replace_nan(X: Floats, value: float) -> Floats:
    return np.where(np.isnan(X), value, X)


def _largest_excess(
    X: Floats, lower: Floats, upper: Floats, widths: Floats, floor: float
) -> Floats:
    """Return how many widths each curve gets beyond these edges, where it is seen.

    ``floor`` is the excess of the band's centre, below which no result falls.
    """
    excess = np.maximum(divide(lower - X, widths[0]), divide(X - upper, widths[1]))
    # A curve that matches a constant channel is at the centre there, not on an edge.
    excess[(widths[0] == 0) & (excess == 0)] = floor
    return np.asarray(np.fmax.reduce(side_by_side(excess), axis=1, initial=floor))


def _conformal_rank(count: int, coverage: float) -> int:
    """Return the least k with ``k / (count + 1) >= coverage``.

    That is the chance that a new score is at most the k-th smallest of ``count``.
    """
    return math.ceil(share_of(count + 1, coverage))


def _fewest_to_calibrate(coverage: float) -> int:
    """Return the least count whose conformal rank does not exceed it."""
    guess = max(1, math.floor(coverage / (1 - coverage)))
    return guess if _conformal_rank(guess, coverage) <= guess else guess + 1


def _calibration_size(n_curves: int, coverage: float) -> int:
    """Return the count, of half or a little more, that overshoots coverage least."""
    fewest = max(_fewest_to_calibrate(coverage), n_curves // 2)
    most = n_curves * _MAX_CALIBRATION_PERCENT // 100
    most = max(fewest, min(most, fewest + _MAX_EXTRA_CALIBRATION))

    def guaranteed_coverage(count: int) -> float:
        return _conformal_rank(count, coverage) / (count + 1)

    return min(range(fewest, most + 1), key=guaranteed_coverage)


def _center_and_widths(X: Floats) -> tuple[Floats, Floats]:
    """Return a centre, shaped like a curve, and the widths below and above it."""
    X = _without_outliers(X)
    centers = []
    widths = []
    for channel in _by_channel(X):
        center = bridge(column_medians(channel))
        centers.append(center)
        widths.append(_channel_widths(channel - center))
    shape = X.shape[1:]
    return np.reshape(centers, shape), np.stack(widths, axis=1).reshape(2, *shape)


def _by_channel(X: Floats) -> Floats:
    """Return a view of shape (n_channels, n_rows, n_points)."""
    return np.moveaxis(with_channels(X), 1, 0)


def _without_outliers(X: Floats) -> Floats:
    scaled = ChannelScale(X).apply(X)
    deviations = np.abs(scaled - column_medians(scaled))
    largest = np.fmax.reduce(side_by_side(deviations), axis=1)
    if not largest.any():
        return X
    typical = np.median(largest[largest > 0])
    return np.asarray(X[largest <= _OUTLIER_FACTOR * typical])


def _channel_widths(residuals: Floats) -> Floats:
    """Return the smoothed root mean squares below and above zero, as (2, n_points)."""
    n_curves, n_points = residuals.shape
    unit = exact_unit(residuals)  # so that no square overflows
    n_seen = (~np.isnan(residuals)).sum(axis=0)
    residuals = np.nan_to_num(_winsorise(divide(residuals, unit), n_seen))
    sides = np.array([residuals.clip(max=0), residuals.clip(min=0)])

    strength = min(_MAX_STRENGTH, math.sqrt(_REFERENCE_SIZE / n_curves))
    bandwidth = _BANDWIDTH * n_points * strength**_BANDWIDTH_EXPONENT
    squares = gaussian_filter1d((sides**2).sum(axis=1), bandwidth, mode="nearest")
    counts = gaussian_filter1d(n_seen.astype(float), bandwidth, mode="nearest")
    widths = np.sqrt(divide(squares, counts))
    symmetric = widths.mean(axis=0)
    widths += _TOWARD_SYMMETRY * strength * (symmetric - widths)
    constant = widths.mean(axis=1, keepdims=True)
    widths += _TOWARD_CONSTANT * strength * (constant - widths)
    return np.asarray(widths * unit)


def _winsorise(X: Floats, n_seen: Integers) -> Floats:
    """Return each column in order, with its extremes clipped and its NaN last."""
    ordered = np.sort(X, axis=0)
    n_clipped = (_WINSORISED_SHARE * n_seen).astype(int)
    n_clipped = np.maximum(n_clipped, n_seen >= _MIN_VALUES_TO_WINSORISE)
    columns = np.arange(X.shape[1])
    low = ordered[n_clipped, columns]
    high = ordered[n_seen - 1 - n_clipped, columns]
    return np.asarray(ordered.clip(low, high))


def _allow_for_events(
    widths: Floats, residuals: Floats, channels: list[Channel]
) -> Floats:
    """Widen a steady channel to the typical size of its events, such as showers.

    They are too rare to give it a width. A channel that is constant in the whole sample
    keeps a width of zero.
    """
    widths = widths.copy()
    parts = zip(channels, _by_channel(widths), _by_channel(residuals), strict=True)
    for channel, sides, values in parts:
        events = np.where(
            np.abs(values) > _OUTLIER_FACTOR * sides.max(axis=0), values, 0
        )
        if events.any() and (channel.is_steady or not sides.any()):
            np.maximum(sides, exact_unit(events), out=sides)
    return widths


def _allow_for_late_edges(widths: Floats, X: Floats, center: Floats) -> Floats:
    """Widen a channel at its steep edges, if some curve has one of them off its time.

    Such a curve would be so many widths out that the one factor would swell all else.
    """
    steps = np.abs(steps_into(center))
    steps = maximum_filter1d(steps, 2 * SHORT_RUN + 1, mode="nearest")
    is_edge = steps > _OUTLIER_FACTOR * widths.max(axis=0)
    departures = np.abs(X - center)
    is_late = is_edge & (departures > steps / 2) & (departures < SHORT_RUN * steps)
    has_late_edges = is_late.any(axis=(0, -1))[..., None]
    return np.where(is_edge & has_late_edges, np.maximum(widths, steps / 2), widths)
