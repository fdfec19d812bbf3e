"""Tell abrupt faults from late edges, slow swings and changes that last."""

from typing import NamedTuple

import numpy as np

from ..._numerics.robust import seen_before
from ..._typing import Booleans, Floats
from .steps import StepLimits
from .stretches import largest_in, numbered

_SLOWEST = 7.0  # steps, in which an abrupt fault would reach its height
_DETOUR = 0.5  # of its height, which a fault adds to the curve's ups and downs
_RETURN = 1.5  # the same, for a fault that lasts to an end of the curve
_BRIEF = 3  # readings


class Proposals(NamedTuple):
    """Readings that may be faulty. Arrays are (n_curves, n_channels, n_points)."""

    marks: Booleans
    runs: Booleans  # those of them that are long runs of equal readings
    changes: Floats  # what a repair would add


def abrupt(
    curves: Floats, proposals: Proposals, usual: StepLimits, sensitivity: float
) -> Booleans:
    """Keep the stretches that leave the curve's course by an unusual step."""
    at = np.nonzero(proposals.marks.any(axis=2))
    marks, changes = proposals.marks[at], proposals.changes[at]
    gaps = np.isnan(curves[at])
    stretches = numbered(marks | gaps)  # a gap parts none in two
    height = largest_in(stretches, np.abs(changes * marks))
    length = np.bincount(stretches[marks], minlength=len(height))
    missing = np.bincount(stretches[gaps], minlength=len(height))

    # The step into a reading belongs to its stretch, or to that which it leaves.
    owners = np.maximum(stretches, np.pad(stretches, [(0, 0), (1, 0)])[:, :-1])
    steps = _steps_into(curves[at])
    repaired_steps = _steps_into(curves[at] + changes)
    unusual = largest_in(owners, usual.excess(steps, at[1])) * sensitivity > 1
    # Only what a step has beyond the usual counts, or noise makes a slow swing sudden.
    jumps = np.minimum(usual.surplus(steps, at[1]), np.abs(steps - repaired_steps))
    sudden = largest_in(owners, jumps) * _SLOWEST > height

    # An edge that comes late is as tall as the expected one, so it adds no detour.
    extra = np.abs(steps) - np.abs(repaired_steps)
    detour = np.bincount(owners.ravel(), extra.ravel(), len(height))
    at_an_end = np.isin(np.arange(len(height)), stretches[:, [0, -1]])
    lasting = at_an_end & (length > _BRIEF)
    returns = detour > np.where(lasting, _RETURN, _DETOUR) * height

    # A lost signal may go slowly, as in a blink. A run may even last to the end.
    around_a_gap = missing > np.maximum(_BRIEF, length / 2)
    has_a_run = largest_in(stretches, proposals.runs[at]) > 0
    stands = unusual & (has_a_run | returns & (sudden | around_a_gap))
    kept = np.zeros(curves.shape, bool)
    kept[at] = marks & stands[stretches]
    return kept


def _steps_into(rows: Floats) -> Floats:
    """Return the steps from the last seen readings.

    Across a gap they are scaled down, as a random walk's would be.
    """
    before = np.pad(seen_before(~np.isnan(rows)), [(0, 0), (1, 0)])[:, :-1].clip(0)
    distance = (np.arange(rows.shape[1]) - before).clip(1)
    steps = (rows - np.take_along_axis(rows, before, 1)) / np.sqrt(distance)
    return np.where(np.isnan(steps), 0, steps)
