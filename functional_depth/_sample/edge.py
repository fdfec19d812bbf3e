"""One edge of a channel: where a curve has it, and the curve with it back on time."""

from typing import NamedTuple

import numpy as np

from .._typing import Floats, Integers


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
    ends: tuple[float, float]  # the channel's usual first and last readings
    span: tuple[float, float]  # the lowest and highest readings that are usual near it

    def time(self) -> float:
        """Return the column of its middle."""
        return self.start + float(np.abs(self.shape) @ np.arange(len(self.shape)))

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
        """Subtract the edge where the curves have it, and add it at the usual time.

        Where a gap is within reach, the edge's time is unknown. Then the readings
        within reach become gaps too, unless they are odd at any time.
        """
        found, columns = self.match(curves), self._columns()
        columns = columns[(columns >= 0) & (columns < curves.shape[1])]
        levels = np.r_[0, self.shape.cumsum()]

        def shifted(shift: Integers) -> Floats:
            places = columns - self.start - shift[:, None]
            return np.asarray(levels.take(places, mode="clip"))

        usual = levels.take(columns - self.start, mode="clip")
        change = found.earlier[:, None] * (usual - shifted(found.shift))
        change += found.later[:, None] * (usual - shifted(found.shift + 1))
        # Or a code just before the edge would pass for a tall, late one, and vanish.
        change *= (self.tallest / np.maximum(self.tallest, found.heights()))[:, None]

        readings, (low, high) = curves[:, columns], self.span
        unknown = np.isnan(readings).any(axis=1)
        ordinary = (low <= readings[unknown]) & (readings[unknown] <= high)
        change[unknown] = np.where(ordinary, np.nan, 0)
        out[:, columns] += change

    def _columns(self) -> Integers:
        """Return those within reach, be they beyond the curve."""
        stop = self.start + len(self.shape) + 1
        return np.arange(self.start - self.reach, stop + self.reach)

    def _steps_within_reach(self, curves: Floats) -> Floats:
        # An edge may have slipped off the record. So beyond each end, a curve steps
        # towards the usual reading there, by the edge's height at most.
        columns, n_points = self._columns(), curves.shape[1]
        readings = curves[:, columns.clip(0, n_points - 1)]
        beyond = columns < 0, columns >= n_points
        for outside, usual in zip(beyond, self.ends, strict=True):
            change = usual - readings[:, outside]
            readings[:, outside] += change.clip(-self.tallest, self.tallest)
        return np.nan_to_num(np.diff(readings))
