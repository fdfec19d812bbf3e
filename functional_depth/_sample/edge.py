"""One edge of a channel: where a curve has it, and the curve with it back on time."""

from typing import NamedTuple

import numpy as np

from .._numerics.robust import seen_after, seen_before
from .._typing import Floats, Integers

_SPARE = 3  # readings beyond an edge's reach, from which a gap in it is bridged


class Match(NamedTuple):
    """Where curves have an edge. One that falls between two samples is split."""

    shift: Integers  # from the usual time to the earlier of the two samples
    earlier: Floats  # the part of its height that comes there
    later: Floats
    # Sums of squared steps:
    total: Floats  # of all those within reach that go in the edge's direction
    explained: Floats  # what the match accounts for
    on_time: Floats  # what an edge at the usual time would account for

    def heights(self) -> Floats:
        return self.earlier + self.later

    def delays(self) -> Floats:
        heights = self.heights()
        return np.asarray(self.shift + self.later / np.where(heights > 0, heights, 1))


class Edge(NamedTuple):
    """An edge as most curves have it. Its methods take (n_curves, n_points)."""

    start: int  # the last column before it
    shape: Floats  # its steps, scaled to sum to 1, or to -1 if it falls
    tallest: float  # the most of a step that may be this edge: any more is a fault
    reach: int  # how many samples early or late it may come
    median: Floats  # the channel's pointwise median

    def time(self) -> float:
        """Return the column of its middle."""
        return self.start + float(np.abs(self.shape) @ np.arange(len(self.shape)))

    def meets(self, other: "Edge") -> bool:
        """Tell whether some step is within the reach of both."""
        own, others = self._columns(self.reach), other._columns(other.reach)
        return bool(own[0] < others[-1] and others[0] < own[-1])

    def match(self, curves: Floats) -> Match:
        """Fit the shape at each pair of adjacent shifts, by least squares."""
        steps, shape = self._steps_within_reach(curves), self.shape
        norm = (shape**2).sum()
        windows = (steps[:, k : k + len(shape)] for k in range(2 * self.reach + 1))
        alone = np.column_stack([(w * shape).sum(axis=1) for w in windows]) / norm

        first, second = alone[:, :-1], alone[:, 1:]
        overlap = (shape[1:] * shape[:-1]).sum() / norm
        first_jointly = (first - overlap * second) / (1 - overlap**2)
        second_jointly = (second - overlap * first) / (1 - overlap**2)
        # Neither part may be negative. Where one would be, the other is fitted alone.
        earlier = np.where(second_jointly < 0, first, first_jointly).clip(0)
        later = np.where(first_jointly < 0, second, second_jointly).clip(0)

        explained = norm * (earlier * first + later * second)
        best = np.arange(len(curves)), explained.argmax(axis=1)
        return Match(
            shift=best[1] - self.reach,
            earlier=earlier[best],
            later=later[best],
            total=((steps * shape.sum()).clip(0) ** 2).sum(axis=1),
            explained=explained[best],
            on_time=norm * alone[:, self.reach].clip(0) ** 2,
        )

    def move_back(self, curves: Floats, out: Floats) -> None:
        """Subtract the edge where the curves have it, and add it at the usual time."""
        found, columns = self.match(curves), self._columns(self.reach)
        columns = columns[(columns >= 0) & (columns < curves.shape[1])]
        usual = self._levels(columns)
        shifted = columns - found.shift[:, None]
        change = found.earlier[:, None] * (usual - self._levels(shifted))
        change += found.later[:, None] * (usual - self._levels(shifted - 1))
        # Or a code just before the edge would pass for a tall, late one, and vanish.
        share = self.tallest / np.maximum(self.tallest, found.heights())
        out[:, columns] += share[:, None] * change

    def _levels(self, columns: Integers) -> Floats:
        """Return the shape's running sum: 0 before the edge, and 1 or -1 after it."""
        levels = np.r_[0, self.shape.cumsum()]
        return np.asarray(levels.take(columns - self.start, mode="clip"))

    def _columns(self, reach: int) -> Integers:
        """Return those within a reach, be they beyond the curve."""
        return np.arange(self.start - reach, self.start + len(self.shape) + 1 + reach)

    def _steps_within_reach(self, curves: Floats) -> Floats:
        columns = self._columns(self.reach + _SPARE)
        inside = columns.clip(0, curves.shape[1] - 1)
        readings = np.where(columns == inside, curves[:, inside], np.nan)
        holed = np.isnan(readings).any(axis=1)
        if holed.any():
            closed = self._close_ends(readings[holed], self.median[inside[[0, -1]]])
            readings[holed] = self._bridge(closed, columns)
        return np.diff(readings[:, _SPARE:-_SPARE])

    def _close_ends(self, readings: Floats, usual: Floats) -> Floats:
        """Let a gap at either end lead towards the usual reading, by an edge at most.

        The edge may be still to come, or have slipped off the record.
        """
        rows, seen = np.arange(len(readings)), ~np.isnan(readings)
        first, last = seen.argmax(axis=1), -1 - seen[:, ::-1].argmax(axis=1)
        closed = readings.copy()
        for end, nearest in (0, first), (-1, last):
            own = np.nan_to_num(readings[rows, nearest], nan=usual[end])
            towards = (usual[end] - own).clip(-self.tallest, self.tallest)
            closed[:, end] = np.where(seen[:, end], own, own + towards)
        return closed

    def _bridge(self, readings: Floats, columns: Integers) -> Floats:
        """Fill inner gaps as the edge would, at the small shift that fits best."""
        seen = ~np.isnan(readings)
        before, after = seen_before(seen), seen_after(seen)
        left, right = (np.take_along_axis(readings, k, 1) for k in (before, after))

        bridges, misfits = [], []
        for shift in 0, 1, -1, 2, -2:
            levels = self._levels(columns - shift)
            covered = levels[after] - levels[before]
            share = (levels - levels[before]) / np.where(covered, covered, 1)
            # A gap that has no part of the edge changes on the side that faces it.
            share = np.where(covered, share, columns > self.time())
            bridges.append(left + share * (right - left))
            steps, shape = np.diff(bridges[-1]), np.diff(levels)
            explained = (steps * shape).sum(axis=1) ** 2 / (shape**2).sum()
            misfits.append((steps**2).sum(axis=1) - explained)
        best = np.argmin(misfits, axis=0)
        return np.asarray(np.array(bridges)[best, np.arange(len(readings))])
