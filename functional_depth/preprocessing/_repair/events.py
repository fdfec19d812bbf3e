"""What sound curves do at no fixed time: sudden events, and rests at a usual value.

A shower departs from the expected curve as a spike does, and a calm spell is as flat as
a stuck sensor. Both are told from faults by the values that they take.
"""

import numpy as np

from ..._numerics.robust import column_medians
from ..._numerics.rows import REGIME
from ..._typing import Booleans, Floats

_AGREEING = 0.9  # of the points: where curves agree exactly at so many, noise is absent
_NOISE_SPAN = 8.0  # a curve of pure noise spans no more than this many mean steps
_FEWEST_CURVES = 2  # what a single curve does is no evidence that it is sound
_TALLER = 3.0  # times the sample's tallest event, which a new one may reach
_FEW_LEVELS = 3  # a channel with no more values is a switch, whose events are all alike
_FEWEST_RESTING = 3  # curves that take a value, for it to be a resting one
_RESTING = 0.02  # a value is a resting one if over this share of the readings take it


class EventRange:
    """The values that a channel's own events may take, and those at which it rests.

    Curves have shape (n_curves, n_channels, n_points), in the model's units. ``sample``
    is as it came, and may have gaps. ``repaired`` is the model's repaired reference.

    Attributes
    ----------
    only_events : ndarray of shape (n_channels,)
        Whether a channel has nothing but events: most curves agree in it exactly, as
        those of a rain gauge do, or repairing it would leave mere noise.
    _bounds : ndarray of shape (n_channels, 2)
        The range of events in such a channel. In any other, it is empty.
    _usual_rests, _sound_rests : list of ndarray
        Each channel's resting values, in ``sample`` and in ``repaired``.
    """

    def __init__(self, sample: Floats, repaired: Floats) -> None:
        median = column_medians(repaired)
        noiseless = _agrees_exactly(sample, median)
        noisy = _repair_leaves_noise(sample, repaired, median) & ~noiseless
        self.only_events = noiseless | noisy

        self._bounds = np.tile([np.inf, -np.inf], (len(median), 1))
        # On top of a set point that changes, or of noise, a rare spike is more likely a
        # fault. So many curves must have events there.
        many = max(_FEWEST_CURVES, REGIME * len(sample))
        for c in np.flatnonzero(noiseless):
            is_constant = np.ptp(median[c]) == 0
            fewest = _FEWEST_CURVES if is_constant else many
            self._bounds[c] = _event_bounds(sample[:, c], median[c], fewest)
        for c in np.flatnonzero(noisy):
            events, baseline = _without_noise(sample[:, c], repaired[:, c])
            self._bounds[c] = _event_bounds(events, baseline, many)

        self._usual_rests = list(map(_resting_values, sample.swapaxes(0, 1)))
        self._sound_rests = list(map(_resting_values, repaired.swapaxes(0, 1)))

    def could_be_event(self, curves: Floats) -> Booleans:
        """Mark the readings within the range of their channel's events."""
        return (curves >= self._bounds[:, :1]) & (curves <= self._bounds[:, 1:])

    def at_rest(self, curves: Floats) -> Booleans:
        """Mark values at which curves often stay, such as no wind or full humidity."""
        return _is_among(curves, self._usual_rests)

    def at_sound_rest(self, curves: Floats) -> Booleans:
        """Mark values at which repaired curves stay too, unlike a dead sensor's 0."""
        return _is_among(curves, self._sound_rests)


def _is_among(curves: Floats, values_by_channel: list[Floats]) -> Booleans:
    found = [
        np.isin(curves[:, c], values) for c, values in enumerate(values_by_channel)
    ]
    return np.stack(found, axis=1)


def _agrees_exactly(sample: Floats, median: Floats) -> Booleans:
    """Tell in which channels half of the curves equal the median nearly everywhere."""
    n_seen = (~np.isnan(sample)).sum(axis=0)
    agreeing = (sample == median).sum(axis=0) >= n_seen / 2
    return np.asarray(agreeing.mean(axis=1) >= _AGREEING)


def _repair_leaves_noise(sample: Floats, repaired: Floats, median: Floats) -> Booleans:
    """Tell in which channels repair erases most variation, and the rest is noise."""
    before = _mean_departure(sample, median)
    after = _mean_departure(repaired, median)
    mean_steps = np.abs(np.diff(repaired, prepend=repaired[..., :1])).mean(axis=2)
    span_beyond_noise = np.ptp(repaired, axis=2) - _NOISE_SPAN * mean_steps
    return np.asarray((2 * after < before) & (column_medians(span_beyond_noise) <= 0))


def _mean_departure(curves: Floats, median: Floats) -> Floats:
    """Return each channel's mean absolute difference from the median, where seen."""
    n_seen = (~np.isnan(curves)).sum(axis=(0, 2)).clip(1)
    return np.asarray(np.nansum(np.abs(curves - median), axis=(0, 2)) / n_seen)


def _without_noise(curves: Floats, repaired: Floats) -> tuple[Floats, Floats]:
    """Return one channel with all but its events set to the baseline, and that."""
    baseline = np.median(repaired, axis=None, keepdims=True)
    noise_span = np.median(np.ptp(repaired, axis=1))
    is_event = np.abs(curves - baseline) > noise_span
    return np.where(is_event, curves, baseline), baseline


def _event_bounds(
    curves: Floats, baseline: Floats, fewest: float
) -> tuple[float, float]:
    """Return the baseline's range, widened on each side where enough curves go."""
    is_switch = len(np.unique(curves[~np.isnan(curves)])) <= _FEW_LEVELS
    low = -_upper_bound(-curves, -baseline, fewest, is_switch)
    high = _upper_bound(curves, baseline, fewest, is_switch)
    return low, high


def _upper_bound(
    curves: Floats, baseline: Floats, fewest: float, is_switch: bool
) -> float:
    top = float(baseline.max())
    above = curves > top
    if above.any(axis=1).sum() < fewest:
        return top
    heights = curves[above] - top
    # Except in a switch, one value alone on its side is a code, such as -1 for rain.
    if np.ptp(heights) == 0 and not is_switch:
        return top
    return float(top + _TALLER * heights.max())


def _resting_values(curves: Floats) -> Floats:
    """Return the values that are frequent in one channel, in several of its curves."""
    values, counts = np.unique(curves[~np.isnan(curves)], return_counts=True)
    frequent = values[counts > max(1, _RESTING * counts.sum())]
    n_curves = np.array([(curves == value).any(axis=1).sum() for value in frequent])
    return np.asarray(frequent[n_curves >= _FEWEST_RESTING])
