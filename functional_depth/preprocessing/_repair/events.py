"""What sound curves do at no fixed time: sudden events, and rests at a usual value."""

import numpy as np

from ..._numerics.robust import column_medians
from ..._numerics.rows import REGIME
from ..._typing import Booleans, Floats

_AGREEING = 0.9  # of the points, at which most curves have the very same reading
_NOISE_SPAN = 8.0  # mean steps: pure noise spans no more
_FEWEST_CURVES = 2  # one alone would vouch for itself
_TALLER = 3.0  # times the sample's tallest event, which a new one may reach
_FEW_LEVELS = 3
_RESTING = 0.02  # of a channel's readings: a value that so many take is usual


class EventRange:
    """The readings that a channel's own events may take, at any time.

    A channel has nothing but events if most curves agree in it exactly, as those of a
    rain gauge do, or if repairing it would leave mere noise. Curves have shape
    (n_curves, n_channels, n_points), and ``sample`` may have gaps.

    Attributes
    ----------
    only_events : ndarray of shape (n_channels,)
        Whether that holds for each channel.
    """

    def __init__(self, sample: Floats, repaired: Floats) -> None:
        median = column_medians(repaired)
        seen = ~np.isnan(sample)
        agreeing = 2 * (sample == median).sum(axis=0) >= seen.sum(axis=0)
        exact = agreeing.mean(axis=1) >= _AGREEING
        mostly_erased = 2 * _departure(repaired, median) < _departure(sample, median)
        self.only_events = exact | _is_noise(repaired) & mostly_erased

        self._bounds = np.tile([np.inf, -np.inf], (len(median), 1))
        # Beyond a set point or noise, a spike is what a fault looks like. So events
        # must be common there.
        many = max(_FEWEST_CURVES, REGIME * len(sample))
        for c in np.flatnonzero(exact):
            fewest = many if np.ptp(median[c]) else _FEWEST_CURVES
            self._bounds[c] = _bounds(sample[:, c], median[c], fewest)
        for c in np.flatnonzero(self.only_events & ~exact):
            self._bounds[c] = _bounds(*_over_noise(sample[:, c], repaired[:, c]), many)
        self._rests = [_resting_values(channel) for channel in sample.swapaxes(0, 1)]
        self._idles = [_resting_values(channel) for channel in repaired.swapaxes(0, 1)]

    def cover(self, curves: Floats) -> Booleans:
        """Mark the readings that an event could give."""
        return (curves >= self._bounds[:, :1]) & (curves <= self._bounds[:, 1:])

    def at_rest(self, curves: Floats) -> Booleans:
        """Mark values at which sound curves stay, such as no wind or full humidity."""
        return _is_among(curves, self._rests)

    def idle(self, curves: Floats) -> Booleans:
        """Mark the resting values that outlast repair, unlike a dead sensor's 0."""
        return _is_among(curves, self._idles)


def _is_among(curves: Floats, values: list[Floats]) -> Booleans:
    found = [np.isin(curves[:, c], each) for c, each in enumerate(values)]
    return np.stack(found, axis=1)


def _departure(curves: Floats, median: Floats) -> Floats:
    counts = (~np.isnan(curves)).sum(axis=(0, 2)).clip(1)
    return np.asarray(np.nansum(np.abs(curves - median), axis=(0, 2)) / counts)


def _is_noise(curves: Floats) -> Booleans:
    steps = np.abs(np.diff(curves, prepend=curves[..., :1])).mean(axis=2)
    return np.asarray(column_medians(np.ptp(curves, axis=2) - _NOISE_SPAN * steps) <= 0)


def _over_noise(curves: Floats, repaired: Floats) -> tuple[Floats, Floats]:
    """Return the curves with their noise set to its level, and that level."""
    level = np.median(repaired, axis=None, keepdims=True)
    noise = np.median(np.ptp(repaired, axis=1))
    return np.where(np.abs(curves - level) > noise, curves, level), level


def _bounds(curves: Floats, usual: Floats, fewest: float) -> tuple[float, float]:
    """Widen the usual range on each side to which enough curves go."""
    few_levels = len(np.unique(curves[~np.isnan(curves)])) <= _FEW_LEVELS
    bounds = []
    for sign in -1, 1:
        edge = np.max(sign * usual)
        beyond = sign * curves > edge
        heights = sign * curves[beyond] - edge
        if beyond.any(axis=1).sum() >= fewest:
            # Among many values, one alone on its side is a code, such as -1 for rain.
            edge += _TALLER * heights.max() * (few_levels or np.ptp(heights) > 0)
        bounds.append(sign * edge)
    return bounds[0], bounds[1]


def _resting_values(curves: Floats) -> Floats:
    values, counts = np.unique(curves[~np.isnan(curves)], return_counts=True)
    common = values[counts > max(1, _RESTING * counts.sum())]
    holders = [(curves == value).any(axis=1).sum() for value in common]
    return np.asarray(common[np.array(holders) > _FEWEST_CURVES])
