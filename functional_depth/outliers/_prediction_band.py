"""A band that holds a stated share of new curves."""

import math

import numpy as np
from scipy.ndimage import gaussian_filter1d

from .._numerics.channels import ChannelScale, side_by_side, with_channels
from .._numerics.robust import bridge, column_medians, divide, exact_unit
from .._typing import Floats, Seed
from .._validation import as_generator, check_number, share_of
from ._base import BaseDetector

_GROSS = 6.0  # times as far from the median as the typical curve
_WINSORISED = 0.03
# For a shape learnt from 25 curves; more curves need less of each.
_BANDWIDTH, _TOWARD_SYMMETRY, _TOWARD_CONSTANT = 0.03, 0.15, 0.2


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
        rows = as_generator(self.random_state).permutation(len(X))
        count = _count_to_calibrate(len(X), coverage)
        calibration = X[rows[:count]]
        self.center_, widths = _shape(X[rows[count:]])
        widths = _where_none_moved(widths, X - self.center_)

        reaches = _farthest(calibration, self.center_, self.center_, widths, least=0)
        factor = np.sort(reaches)[_rank(count, coverage) - 1]
        self._widths = widths * (factor or 1.0)
        # Rounding must not put a curve that ties with the deciding one outside.
        held = calibration[reaches <= factor]
        self.lower_ = np.minimum(
            self.center_ - factor * widths[0], _or(held, np.inf).min(0)
        )
        self.upper_ = np.maximum(
            self.center_ + factor * widths[1], _or(held, -np.inf).max(0)
        )
        self.offset_ = 0.0

    def _score(self, X: Floats) -> Floats:
        return 0.0 - _farthest(X, self.lower_, self.upper_, self._widths, least=-1)

    def _allows_nan(self) -> bool:
        return True


def _or(X: Floats, value: float) -> Floats:
    return np.where(np.isnan(X), value, X)


def _farthest(
    X: Floats, lower: Floats, upper: Floats, widths: Floats, least: float
) -> Floats:
    """Return how many widths each curve gets beyond these edges, where it is seen."""
    beyond = np.maximum(divide(lower - X, widths[0]), divide(X - upper, widths[1]))
    beyond[(widths[0] == 0) & (beyond == 0)] = least  # a constant is at its centre
    return np.asarray(np.fmax.reduce(side_by_side(beyond), axis=1, initial=least))


def _rank(count: int, coverage: float) -> int:
    """Return k: a new score is at most the k-th with chance k / (count + 1)."""
    return math.ceil(share_of(count + 1, coverage))


def _fewest_to_calibrate(coverage: float) -> int:
    guess = max(1, math.floor(coverage / (1 - coverage)))
    return guess if _rank(guess, coverage) <= guess else guess + 1


def _count_to_calibrate(n_curves: int, coverage: float) -> int:
    """Take a good half: a count whose steps of chance just reach the coverage."""
    fewest = max(_fewest_to_calibrate(coverage), n_curves // 2)
    counts = range(fewest, max(fewest, min(fewest + 100, n_curves * 3 // 5)) + 1)
    return min(counts, key=lambda count: _rank(count, coverage) / (count + 1))


def _shape(X: Floats) -> tuple[Floats, Floats]:
    """Return a centre, and the widths below and above it."""
    offsets = ChannelScale(X).apply(X)
    sizes = np.fmax.reduce(
        side_by_side(np.abs(offsets - column_medians(offsets))), axis=1
    )
    if sizes.any():
        X = X[sizes <= _GROSS * np.median(sizes[sizes > 0])]
    centers, widths = zip(
        *map(_channel_shape, np.moveaxis(with_channels(X), 1, 0)), strict=True
    )
    shape = X.shape[1:]
    return np.reshape(centers, shape), np.stack(widths, axis=1).reshape(2, *shape)


def _channel_shape(X: Floats) -> tuple[Floats, Floats]:
    n, n_points = X.shape
    center = bridge(column_medians(X))
    unit = exact_unit(X - center)
    ordered = np.sort(divide(X - center, unit), axis=0)
    counts = (~np.isnan(ordered)).sum(axis=0)
    cut = np.maximum(counts // 8 > 0, (_WINSORISED * counts).astype(int))
    columns = np.arange(n_points)
    offsets = np.nan_to_num(
        ordered.clip(ordered[cut, columns], ordered[counts - 1 - cut, columns])
    )
    sides = np.array([offsets.clip(max=0), offsets.clip(min=0)])

    doubt = min(2.0, math.sqrt(25 / n))
    bandwidth = _BANDWIDTH * n_points * doubt ** (2 / 3)
    squares, seen = (
        gaussian_filter1d(a, bandwidth, mode="nearest")
        for a in ((sides**2).sum(axis=1), 1.0 * counts)
    )
    widths = np.sqrt(divide(squares, seen))
    widths += _TOWARD_SYMMETRY * doubt * (widths.mean(axis=0) - widths)
    widths += _TOWARD_CONSTANT * doubt * (widths.mean(axis=1, keepdims=True) - widths)
    return center, widths * unit


def _where_none_moved(widths: Floats, offsets: Floats) -> Floats:
    """Give a channel without a width that of its rare moves. A constant keeps none."""
    widths = widths.copy()
    channels = np.moveaxis(with_channels(offsets), 1, 0)
    for sides, moves in zip(
        np.moveaxis(with_channels(widths), 1, 0), channels, strict=True
    ):
        if not sides.any() and np.nan_to_num(moves).any():
            sides += exact_unit(moves)
    return widths
