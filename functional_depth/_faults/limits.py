"""How large normal steps are near each point, and how long normal flat runs.

Each training curve gives its largest value within a sixteenth of the curve, as a normal
edge may be so early or late. A limit is a margin times a quantile of those. Curves have
shape (n_curves, n_points), and may have gaps.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from .._numerics.robust import bridge_rows, column_medians, divide, steps_into
from .._numerics.segments import label_flat_runs, segment_sums
from .._sample import SHORT_RUN, sparse_points
from .._typing import Booleans, Floats
from . import nanstats

_WINDOW = 1 / 16  # of the curve, on either side
# While the training curves have their faults, a low quantile needs a wide margin.
_DIRTY_QUANTILE = 0.7
_DIRTY_MARGIN = 2.0
_CLEAN_QUANTILE = 0.95
_CLEAN_MARGIN = 1.5
_PEAK_MARGIN = 5.0  # the heights of true peaks vary so much
WIDE_MARGIN = 3.0  # what is so many times as large or as long is plainly different
# Fewer runs like a stuck one are expected in a curve. The bound is so small because
# ties come in spells, while the estimate takes them to be independent.
_CHANCE = 1e-5


class Grades(NamedTuple):
    """The step into each reading, over the two limits of `StepLimits`."""

    steepness: Floats
    jumps: Floats
    roughness: Floats  # each curve's typical step, over that of a typical curve


class StepLimits:
    """Tells which steps, from one reading to the next, are steep and which are jumps.

    A step is *steep* if it exceeds what half of the curves reach nearby. It is a *jump*
    if its abruptness exceeds the limit. Abruptness is the step less a quarter of each
    step beside it, so that a smooth slope counts half.
    """

    def __init__(self, curves: Floats, noise: float, is_dirty: bool) -> None:
        sizes, abruptness = np.where(np.isnan(curves), np.nan, _measure_steps(curves))
        self._typical_step = np.fmax(noise, column_medians(_typical(sizes)))
        self._steep = _nearby(sizes.clip(noise), quantile=0.5)
        if is_dirty:
            limit = _DIRTY_MARGIN * _nearby(abruptness.clip(noise), _DIRTY_QUANTILE)
        else:
            limit = _CLEAN_MARGIN * _nearby(abruptness.clip(noise), _CLEAN_QUANTILE)
        limit = np.fmax(limit, _PEAK_MARGIN * _usual_peaks(curves))
        # Where the curves are quiet, a trifle must not count as a jump.
        limit = np.hypot(limit, column_medians(limit) / 2)
        self._jump = np.where(sparse_points(curves), np.inf, limit)

    def grade(self, curves: Floats, sensitivity: float) -> Grades:
        """A curve that is rough all along has both limits raised in proportion."""
        sizes, abruptness = _measure_steps(curves)
        typical = _typical(np.where(np.isnan(curves), np.nan, sizes))
        roughness = divide(typical, self._typical_step)
        allowance = np.fmax(1, roughness)[:, None]
        steepness = divide(sizes / allowance, self._steep)
        jumps = divide(abruptness / allowance, self._jump / sensitivity)
        return Grades(np.fmax(steepness, 0), np.fmax(jumps, 0), roughness)


class RunLimits:
    """Tells which runs of equal readings are too long."""

    def __init__(self, curves: Floats, resolution: float) -> None:
        self._resolution = resolution
        lengths = segment_sums(label_flat_runs(curves, resolution))
        normal = _nearby(np.where(np.isnan(curves), np.nan, lengths), _DIRTY_QUANTILE)
        self._limit = np.where(sparse_points(curves), np.inf, WIDE_MARGIN * normal)

    def too_long(self, curves: Floats, sensitivity: float) -> Booleans:
        """Mark the runs that reach the limit, and are longer than chance makes them.

        If a share p of a curve's other steps are ties, it is expected to have about
        ``n_points * p**k`` runs of k ties.
        """
        runs = label_flat_runs(curves, self._resolution)
        lengths = segment_sums(runs)
        if lengths.max() < SHORT_RUN:
            return np.zeros(curves.shape, bool)
        limits = np.broadcast_to(self._limit, runs.shape)
        mean_limits = segment_sums(runs, limits) / lengths
        is_long = lengths >= np.maximum(SHORT_RUN, mean_limits / sensitivity)

        other_steps = np.abs(np.diff(np.where(is_long, np.nan, curves)))
        n_ties = (other_steps <= self._resolution).sum(axis=1)
        tie_rates = (n_ties / np.maximum(1, nanstats.count(other_steps)))[:, None]
        n_expected = curves.shape[1] * tie_rates ** ((lengths - 1) * sensitivity)
        return np.asarray(is_long & (n_expected < _CHANCE))


def _measure_steps(curves: Floats) -> tuple[Floats, Floats]:
    """Return each step's size and abruptness. A gap is crossed by a straight line."""
    steps = steps_into(bridge_rows(curves))
    padded = np.pad(steps, [(0, 0), (1, 1)])
    abruptness = np.abs(steps - (padded[:, :-2] + padded[:, 2:]) / 4)
    abruptness[:, 0] = 0  # no step leads into the first reading
    return np.abs(steps), abruptness


def _nearby(values: Floats, quantile: float, radius: int | None = None) -> Floats:
    """Return a quantile of the largest values nearby, over the curves that are seen."""
    radius = radius or max(SHORT_RUN, int(_WINDOW * values.shape[1]))
    nearby = maximum_filter1d(np.nan_to_num(values), 2 * radius + 1, mode="nearest")
    return nanstats.quantile(np.where(np.isnan(values), np.nan, nearby).T, quantile)


def _typical(sizes: Floats) -> Floats:
    """Return each curve's typical step. The median varies more, and may be a tie."""
    return nanstats.quantile(sizes, _DIRTY_QUANTILE)  # as any curve may have faults


def _usual_peaks(curves: Floats) -> Floats:
    """Return how far most curves rise and at once fall back, right by each point.

    What they do so anywhere is noise, and is taken off.
    """
    padded = np.pad(curves, [(0, 0), (SHORT_RUN, SHORT_RUN)], "edge")
    before = curves - padded[:, : curves.shape[1]]
    after = curves - padded[:, -curves.shape[1] :]
    heights = np.minimum(np.abs(before), np.abs(after)) * (before * after > 0)
    usual = _nearby(heights, 0.5, radius=SHORT_RUN)
    return np.asarray(usual - column_medians(usual))
