"""A single edge: fit it to curves, and move it to its usual time in each.

`edges` says what an edge is, and finds those of a sample. A step is the difference of
two adjacent readings, and times are counted in columns.
"""

from typing import NamedTuple

import numpy as np

from .._numerics.robust import seen_after, seen_before
from .._typing import Floats, Integers

_PADDING = 3  # readings on each side of an edge's reach, from which gaps are bridged
_BRIDGE_SHIFTS = (0, 1, -1, 2, -2)  # tried for an edge in a gap; the first wins a tie


class EdgeFit(NamedTuple):
    """Where curves have an edge. Each array has shape (n_curves,).

    An edge that falls between two samples is fitted as the sum of two copies of its
    shape, one at ``shift`` and one at ``shift + 1``.
    """

    shift: Integers  # from the usual time
    earlier: Floats  # the height of the first copy
    later: Floats  # the height of the second
    total: Floats  # the sum of squared steps within reach, in the edge's direction
    explained: Floats  # the sum of squares that the fit explains
    on_time: Floats  # that which one copy at the usual time would explain

    def heights(self) -> Floats:
        return self.earlier + self.later

    def delays(self) -> Floats:
        """Return by how many samples the edge is late, with fractions of a sample."""
        heights = self.heights()
        return np.asarray(self.shift + self.later / np.where(heights > 0, heights, 1))


class Edge(NamedTuple):
    """An edge as most curves have it. Its methods take (n_curves, n_points)."""

    start: int  # the last column before it
    shape: Floats  # its steps, scaled to sum to 1, or to -1 if it falls
    tallest: float  # its greatest height: what a curve has beyond that is a fault
    reach: int  # how many samples early or late it may come
    median: Floats  # the channel's pointwise median

    def time(self) -> float:
        """Return the column of its middle."""
        return self.start + float(np.abs(self.shape) @ np.arange(len(self.shape)))

    def overlaps(self, other: "Edge") -> bool:
        """Tell whether some step is within the reach of both."""
        own = self._columns(self.reach)
        others = other._columns(other.reach)
        return bool(own[0] < others[-1] and others[0] < own[-1])

    def match(self, curves: Floats) -> EdgeFit:
        """Fit the shape at each pair of adjacent shifts, and return the best fit."""
        steps = self._steps_within_reach(curves)
        shape = self.shape
        norm = (shape**2).sum()
        # The least-squares height of one copy of the shape, with a column per shift.
        windows = [steps[:, k : k + len(shape)] for k in range(2 * self.reach + 1)]
        alone = np.column_stack([(w * shape).sum(axis=1) for w in windows]) / norm

        first, second = alone[:, :-1], alone[:, 1:]
        correlation = (shape[1:] * shape[:-1]).sum() / norm
        earlier, later = _non_negative_pair(first, second, correlation)
        explained = norm * (earlier * first + later * second)

        rows = np.arange(len(curves))
        best = explained.argmax(axis=1)
        direction = shape.sum()
        return EdgeFit(
            shift=best - self.reach,
            earlier=earlier[rows, best],
            later=later[rows, best],
            total=((steps * direction).clip(0) ** 2).sum(axis=1),
            explained=explained[rows, best],
            on_time=norm * alone[:, self.reach].clip(0) ** 2,
        )

    def move_back(self, curves: Floats, out: Floats) -> None:
        """Add to ``out`` the edge at its usual time, less the edge as it was fitted."""
        fit = self.match(curves)
        columns = self._columns(self.reach)
        columns = columns[(columns >= 0) & (columns < curves.shape[1])]
        on_time = self._profile(columns)
        shifted = columns - fit.shift[:, None]
        change = fit.earlier[:, None] * (on_time - self._profile(shifted))
        change += fit.later[:, None] * (on_time - self._profile(shifted - 1))
        # Move no more than the greatest height. A code just before the edge fits as a
        # very tall, late edge, and would otherwise vanish.
        share = self.tallest / np.maximum(self.tallest, fit.heights())
        out[:, columns] += share[:, None] * change

    def _profile(self, columns: Integers) -> Floats:
        """Return the shape's running sum: 0 before the edge, and 1 or -1 after it."""
        profile = np.r_[0, self.shape.cumsum()]
        return np.asarray(profile.take(columns - self.start, mode="clip"))

    def _columns(self, reach: int) -> Integers:
        """Return the columns within ``reach`` of the edge, also beyond the curve."""
        return np.arange(self.start - reach, self.start + len(self.shape) + 1 + reach)

    def _steps_within_reach(self, curves: Floats) -> Floats:
        """Return the steps around the edge. Columns beyond the curve count as gaps."""
        columns = self._columns(self.reach + _PADDING)
        inside = columns.clip(0, curves.shape[1] - 1)
        readings = np.where(columns == inside, curves[:, inside], np.nan)
        has_gaps = np.isnan(readings).any(axis=1)
        if has_gaps.any():
            median_at_ends = self.median[inside[[0, -1]]]
            with_ends = self._fill_ends(readings[has_gaps], median_at_ends)
            readings[has_gaps] = self._fill_inner_gaps(with_ends, columns)
        return np.diff(readings[:, _PADDING:-_PADDING])

    def _fill_ends(self, readings: Floats, median_at_ends: Floats) -> Floats:
        """Return the readings with their first and last column filled.

        The edge may be still to come, or have slipped off the record. So a missing end
        is the nearest seen reading, moved towards the median by one edge at most.
        """
        rows = np.arange(len(readings))
        seen = ~np.isnan(readings)
        first_seen = seen.argmax(axis=1)
        last_seen = -1 - seen[:, ::-1].argmax(axis=1)
        filled = readings.copy()
        for end, nearest_seen in (0, first_seen), (-1, last_seen):
            median = median_at_ends[end]
            nearest = np.nan_to_num(readings[rows, nearest_seen], nan=median)
            move = (median - nearest).clip(-self.tallest, self.tallest)
            filled[:, end] = np.where(seen[:, end], nearest, nearest + move)
        return filled

    def _fill_inner_gaps(self, readings: Floats, columns: Integers) -> Floats:
        """Interpolate along the edge's profile, at the small shift that fits best."""
        seen = ~np.isnan(readings)
        before, after = seen_before(seen), seen_after(seen)
        left = np.take_along_axis(readings, before, axis=1)
        right = np.take_along_axis(readings, after, axis=1)

        candidates = []
        misfits = []
        for shift in _BRIDGE_SHIFTS:
            profile = self._profile(columns - shift)
            rise = profile[after] - profile[before]  # of the profile, across each gap
            progress = (profile - profile[before]) / np.where(rise, rise, 1)
            # A gap that holds no part of the edge jumps at its end nearest to the edge.
            progress = np.where(rise, progress, columns > self.time())
            filled = left + progress * (right - left)
            candidates.append(filled)
            misfits.append(_residual_squares(np.diff(filled), np.diff(profile)))
        best = np.argmin(misfits, axis=0)
        return np.asarray(np.array(candidates)[best, np.arange(len(readings))])


def _non_negative_pair(
    first: Floats, second: Floats, correlation: float
) -> tuple[Floats, Floats]:
    """Return the non-negative least-squares coefficients of two predictors.

    They have equal norms, and ``first`` and ``second`` are their coefficients when each
    is fitted alone. Where the joint fit makes one negative, the other stays alone.
    """
    first_jointly = (first - correlation * second) / (1 - correlation**2)
    second_jointly = (second - correlation * first) / (1 - correlation**2)
    return (
        np.where(second_jointly < 0, first, first_jointly).clip(0),
        np.where(first_jointly < 0, second, second_jointly).clip(0),
    )


def _residual_squares(steps: Floats, shape: Floats) -> Floats:
    """Return each row's residual sum of squares, after regression on ``shape``."""
    explained = (steps * shape).sum(axis=1) ** 2 / (shape**2).sum()
    return np.asarray((steps**2).sum(axis=1) - explained)
