"""Excursions: stretches in which a curve leaves its course by a jump, and comes back.

Steep steps that lie close together form a *move*. A move is an excursion if it holds a
jump and comes back by itself, as a spike or a burst does. Two moves enclose one if the
second undoes the first. A change that lasts is none, and neither is a slow swing.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._numerics.robust import bridge, steps_into
from .._sample import SHORT_RUN
from .._typing import Booleans, Floats
from .expected import median_curve
from .kinds import MAX_FAULT_SHARE
from .limits import WIDE_MARGIN, Grades, StepLimits

_MAX_STEPS = 7  # a move that is so many times as tall as its largest step is slow
_COMES_BACK = 0.8  # of its height: a move that ends nearer to its start has come back


class Excursions:
    """Finds those of curves of shape (n_curves, n_points), which may have gaps.

    It learns its limits twice: from the training curves as they are, and then without
    the ``stuck`` readings and the excursions that the first limits show.
    """

    def __init__(self, curves: Floats, noise: float, stuck: Booleans) -> None:
        self.median = median_curve(curves)
        self.limits = StepLimits(curves, noise, is_dirty=True)
        marks = stuck | self.find(curves, self.limits.grade(curves, 1.0), stuck)
        clean = np.where(marks, np.nan, curves)
        self.limits = StepLimits(clean, noise, is_dirty=False)

    def find(self, curves: Floats, grades: Grades, stuck: Booleans) -> Booleans:
        """Mark the excursions, and the slopes into ``stuck`` readings and out."""
        marks = np.zeros(curves.shape, bool)
        steepness, jumps, _ = grades
        for row in np.flatnonzero(((jumps > 1) & (steepness > 1)).any(axis=1)):
            values = bridge(curves[row])
            residuals = values - self.median
            residuals -= np.median(residuals)
            seen = ~np.isnan(curves[row])
            curve = _Curve(
                values, residuals, steepness[row], jumps[row], seen, stuck[row]
            )
            marks[row] = _mark(curve) & seen
        return marks


class _Curve(NamedTuple):
    """Each array has an entry for each point."""

    values: Floats  # with its gaps crossed by straight lines
    residuals: Floats  # from the median curve, less their own median
    steepness: Floats
    jumps: Floats
    seen: Booleans
    stuck: Booleans


class _Move(NamedTuple):
    """Steep steps that lead from reading ``first`` to reading ``last``."""

    first: int
    last: int
    change: float  # this and the height are those of the residuals
    height: float
    jump: float  # the largest over its limit, but less if the move takes over two steps


def _mark(curve: _Curve) -> Booleans:
    marks = np.zeros(len(curve.values), bool)
    edges = []  # what is left of the moves, as far as they do not come back
    for move in _moves(curve):
        is_beside_stuck = curve.stuck[move.first] or curve.stuck[move.last]
        share_left = 0 if is_beside_stuck else abs(move.change) / move.height
        if share_left < _COMES_BACK and move.jump > 1:
            marks[move.first + 1 : move.last] = True
        edges.append(move._replace(jump=share_left * move.jump))

    # Thousands of spikes would make millions of pairs, but leave no edge that matters.
    strongest = max((edge.jump for edge in edges), default=0)
    edges = [edge for edge in edges if edge.jump * strongest > 1]
    pairs = [pair for pair in combinations(edges, 2) if _enclose_one(curve, *pair)]
    for out, back in sorted(pairs, key=lambda pair: -pair[0].jump * pair[1].jump):
        if out in edges and back in edges:
            marks[out.first + 1 : back.last] = True
            edges = [edge for edge in edges if not out.first <= edge.first < back.last]

    # So near to an end, a spike has no time to come back. But if it is at the level of
    # the other end, it belongs to the next cycle, in a record that was cut late.
    between_ends = abs(curve.values[0] - curve.values[-1])
    for edge in edges:
        if edge.jump > 1 and between_ends > abs(edge.change) / 2:
            for side in slice(edge.last), slice(edge.first + 1, None):
                marks[side] |= curve.seen[side].sum() <= SHORT_RUN
    return marks


def _moves(curve: _Curve) -> list[_Move]:
    steps = np.abs(steps_into(curve.values))
    steep = np.flatnonzero(curve.steepness > 1)
    is_lost = curve.stuck | ~curve.seen
    moves = []
    for points in np.split(steep, np.flatnonzero(np.diff(steep) > SHORT_RUN) + 1):
        largest = steps[points].max()
        # Noise beside a spike may be steep by chance, but only just.
        is_clear = curve.steepness[points] > WIDE_MARGIN
        clear = points[is_clear | (steps[points] > largest / WIDE_MARGIN)]
        first, last = clear[0] - 1, clear[-1]
        course = curve.residuals[first : last + 1]
        height = np.ptp(course)
        # A signal may fade slowly before it is lost, as a pupil's does in a blink.
        fades = is_lost[max(0, first - 1) : last + 2].any()
        if height > 0 and (fades or height < _MAX_STEPS * largest):
            suddenness = 1 if fades else min(1, 2 * largest / height)
            jump = suddenness * curve.jumps[points].max()
            moves.append(_Move(first, last, course[-1] - course[0], height, jump))
    return moves


def _enclose_one(curve: _Curve, out: _Move, back: _Move) -> bool:
    """Tell whether the moves are jumps on average, away from the course and back."""
    is_local = back.last - out.first - 1 <= MAX_FAULT_SHARE * len(curve.values)
    half_height = max(abs(out.change), abs(back.change)) / 2
    is_undone = abs(out.change + back.change) < half_height
    if not (out.jump * back.jump > 1 and is_local and is_undone):
        return False
    # Three quarters of the readings between them must be off the course.
    between = np.abs(curve.residuals[out.last : back.first + 1])
    return bool(np.quantile(between, 0.25) > half_height)
