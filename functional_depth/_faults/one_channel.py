"""The faults that one channel shows by itself: stuck runs, spikes and stretches.

Curves have shape (n_curves, n_points), with gaps in place of their codes.
"""

import numpy as np

from .._numerics.rows import REGIME
from .._numerics.segments import joined_to, label_segments, segment_sums
from .._sample import SHORT_RUN, Channel
from .._typing import Array, Booleans, Floats
from .excursions import Excursions
from .kinds import FaultKind
from .limits import RunLimits


class ChannelFaults:
    """Learns what is normal in a channel, which ``channel`` describes."""

    def __init__(self, curves: Floats, channel: Channel) -> None:
        self.channel = channel
        self._runs = RunLimits(curves, channel.resolution)
        too_long = self._runs.too_long(curves, sensitivity=1.0)
        stuck = too_long & ~np.isin(curves, channel.rests)
        self._excursions = Excursions(curves, channel.noise, stuck)
        self._events = _range_of_events(curves, self._excursions.median, channel)

    def find(self, curves: Floats, sensitivity: float) -> tuple[Array, Floats]:
        """Return the `FaultKind` of each reading, and each curve's roughness."""
        grades = self._excursions.limits.grade(curves, sensitivity)
        too_long = self._runs.too_long(curves, sensitivity)
        # A channel may rest for long, but it does not jump to its rest or from it.
        beside_jump = np.maximum(grades.jumps, np.roll(grades.jumps, -1, axis=1)) > 1
        is_doubtful = beside_jump | ~np.isin(curves, self.channel.rests)
        stuck = joined_to(too_long & is_doubtful, too_long)
        marks = stuck | self._excursions.find(curves, grades, stuck)
        low, high = self._events
        marks &= (curves < low) | (curves > high)
        return kinds_of(marks, stuck, np.isnan(curves)), grades.roughness


def kinds_of(marks: Booleans, stuck: Booleans, gaps: Booleans) -> Array:
    """Name each run of marks, which a gap does not cut."""
    kinds = np.zeros(marks.shape, np.int8)
    rows = marks.any(axis=1)
    segments = label_segments(marks[rows] | gaps[rows])
    is_stuck = segment_sums(segments, stuck[rows]) > 0
    is_short = segment_sums(segments, marks[rows]) <= SHORT_RUN
    choices = [FaultKind.STUCK, FaultKind.SPIKE]
    kinds[rows] = marks[rows] * np.select(
        [is_stuck, is_short], choices, FaultKind.STRETCH
    )
    return kinds


def _range_of_events(
    curves: Floats, median: Floats, channel: Channel
) -> tuple[float, float]:
    """Return the values that a steady channel may take at any time, as rain does.

    They are the range of the median curve, open on each side that training curves pass.
    Two curves open a side of a flat median. Beside a set point that changes, a rare
    spike is more likely a fault, so there it takes a regime of them.
    """
    if not channel.is_steady:
        return np.inf, -np.inf
    low, high = median.min(), median.max()
    fewest = 2 if low == high else REGIME * len(curves)
    goes_lower = (curves < low).any(axis=1).sum() >= fewest
    goes_higher = (curves > high).any(axis=1).sum() >= fewest
    return -np.inf if goes_lower else low, np.inf if goes_higher else high
