"""Tell abrupt faults from late edges, slow swings and changes that last.

Adjacent proposed readings, with the gaps among and beside them, form a segment. Its
height is the largest change that a repair would make in it. It is a fault if one of its
steps is beyond the `StepLimits`, and it holds a flat run or passes both of these tests:

- It returns: it adds a rise and a fall to the curve's total variation.
- It is sudden, or lies around a long gap.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.robust import seen_before
from ..._typing import Booleans, Floats, Integers
from .segments import label_segments, largest_in
from .step_limits import StepLimits

_SLOWEST = 7.0  # steps: a sudden segment would reach its height in fewer
# The total variation that a segment must add, in its heights. A spike adds 2, a lasting
# change of level adds 1, and an edge that is merely late adds none.
_DETOUR = 0.5
_DETOUR_AT_AN_END = 1.5  # where a lasting change would otherwise pass
_BRIEF = 3  # readings: so few are neither a lasting change nor a long gap


class Proposals(NamedTuple):
    """Readings that may be faulty. Arrays are (n_curves, n_channels, n_points)."""

    marks: Booleans
    flat_runs: Booleans  # where equal readings go on for unusually long
    changes: Floats  # what a repair would add to each reading


def abrupt_faults(
    curves: Floats, proposals: Proposals, limits: StepLimits, sensitivity: float
) -> Booleans:
    """Return the proposed readings whose segment is a fault."""
    # From here on there is a row for each channel of a curve that has a proposal.
    rows, channels = np.nonzero(proposals.marks.any(axis=2))
    readings = curves[rows, channels]
    marks = proposals.marks[rows, channels]
    changes = proposals.changes[rows, channels]
    gaps = np.isnan(readings)
    steps = _steps_into(readings)
    repaired_steps = _steps_into(readings + changes)
    segments = label_segments(marks | gaps)
    step_segments = _segments_of_steps(segments)

    # And these have an entry for each segment.
    height = largest_in(segments, np.abs(changes * marks))
    n_labels = len(height)
    n_marked = np.bincount(segments[marks], minlength=n_labels)
    n_missing = np.bincount(segments[gaps], minlength=n_labels)
    steepest = largest_in(step_segments, limits.ratio_to_limit(steps, channels))
    has_unusual_step = steepest * sensitivity > 1
    has_flat_run = largest_in(segments, proposals.flat_runs[rows, channels]) > 0

    added_variation = np.abs(steps) - np.abs(repaired_steps)
    detour = np.bincount(step_segments.ravel(), added_variation.ravel(), n_labels)
    at_an_end = np.isin(np.arange(n_labels), segments[:, [0, -1]])
    may_last = at_an_end & (n_marked > _BRIEF)
    returns = detour > np.where(may_last, _DETOUR_AT_AN_END, _DETOUR) * height

    # A step counts as far as the repair removes it, and as it exceeds the usual steps.
    # Noise would otherwise make a slow swing sudden.
    jumps = np.minimum(
        np.abs(steps - repaired_steps), limits.excess_over_steep(steps, channels)
    )
    is_sudden = largest_in(step_segments, jumps) * _SLOWEST > height
    # A signal may fade slowly before it is lost, as a pupil's does in a blink.
    around_a_gap = n_missing > np.maximum(_BRIEF, n_marked / 2)

    is_excursion = returns & (is_sudden | around_a_gap)
    is_fault = has_unusual_step & (has_flat_run | is_excursion)
    faulty = np.zeros(curves.shape, bool)
    faulty[rows, channels] = marks & is_fault[segments]
    return faulty


def _segments_of_steps(segments: Integers) -> Integers:
    """Label the step into each point by the segment that it enters, is in or leaves."""
    return np.maximum(segments, _previous(segments))


def _steps_into(readings: Floats) -> Floats:
    """Return the step into each reading from the last seen one, or 0 if there is none.

    Across a gap it is divided by the root of the distance, as for a random walk.
    """
    last_seen = _previous(seen_before(~np.isnan(readings))).clip(0)
    distance = (np.arange(readings.shape[1]) - last_seen).clip(1)
    differences = readings - np.take_along_axis(readings, last_seen, axis=1)
    steps = differences / np.sqrt(distance)
    return np.where(np.isnan(steps), 0, steps)


def _previous(values: Integers) -> Integers:
    """Return each column's left neighbour, and 0 for the first column."""
    return np.pad(values, [(0, 0), (1, 0)])[:, :-1]
