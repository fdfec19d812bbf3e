"""Find the stretch of a residual that is best explained as a fault.

A sound residual is taken to be autoregressive, with heavy-tailed steps. A stretch is
faulty if another account of it gains enough in likelihood, and if the residual can be
bridged across it. Arrays have a row for each residual.
"""

from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from .._numerics.robust import seen_after, seen_before
from .._typing import Booleans, Floats, Integers

LONGEST = 0.4  # of a curve: one with more wrong is odd as a whole
GAIN = 11.0  # the least for a fault: sound normal curves hardly ever reach it
_DEGREES = 5.0  # of Student's t, for the steps
_EDGES = 8  # the largest steps, between which stretches are tried
_PER_POINT = 0.8  # the cost of calling a point noise: 0.5, and more to keep it short
_PEAK, _FOOT = 6.0, 1.5  # of a bump that gains just enough, in usual residuals


class FaultKind(IntEnum):
    """The account of a reading."""

    SOUND, NOISE, OFFSET, BUMP, FLAT, CHANNEL = range(6)


class ResidualScale(NamedTuple):
    """How sound residuals behave, at each point."""

    step: Floats  # the size of what the point before does not predict
    size: Floats
    memory: Floats  # the share of a residual that carries on to the next point

    def of(self, rows: tuple[Integers, ...]) -> "ResidualScale":
        return ResidualScale(*(array[rows] for array in self))


class Stretches(NamedTuple):
    gain: Floats  # in log likelihood
    start: Integers
    stop: Integers
    kind: Integers

    def mask(self, n_points: int) -> Booleans:
        points = np.arange(n_points)
        return (self.start[:, None] <= points) & (points < self.stop[:, None])


def steps_of(residuals: Floats, memory: Floats | float) -> Floats:
    """Return the n + 1 steps of a residual that starts from zero and returns to it."""
    steps = np.zeros((*residuals.shape[:-1], residuals.shape[-1] + 1))
    steps[..., :-1] = residuals
    steps[..., 1:] -= memory * residuals
    return steps


def _surprise(z: Floats) -> Floats:
    return np.asarray((_DEGREES + 1) / 2 * np.log1p(z * z / _DEGREES))


def _totals(values: Floats) -> Floats:
    """Return running sums: the k-th is that of the first k values."""
    totals = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=totals[:, 1:])
    return totals


def best_stretches(
    residuals: Floats, usual: ResidualScale, least: Floats | float
) -> Stretches:
    """Return each row's best stretch. A smooth bump counts if no other gains enough."""
    sharp = _sharp(residuals, usual)
    if (sharp.gain >= least).all():
        return sharp
    bump = _bump(residuals, usual)
    better = (sharp.gain < least) & (bump.gain > sharp.gain)
    return Stretches(
        *(np.where(better, b, s) for b, s in zip(bump, sharp, strict=True))
    )


def _sharp(residuals: Floats, usual: ResidualScale) -> Stretches:
    """Between large steps, try an offset, and noise: a spike is the shortest."""
    n, n_points = residuals.shape
    z = steps_of(residuals, usual.memory) / usual.step
    surprises = _surprise(z)
    edges = np.sort(_edges(surprises), axis=1)
    first, second = _pairs(edges.shape[1])
    rows = np.arange(n)[:, None]
    lengths = edges[:, second] - edges[:, first]
    possible = (lengths > 0) & (lengths <= max(1, LONGEST * n_points))
    lengths = lengths.clip(1)

    def ends(values: Floats) -> tuple[Floats, Floats]:
        at_edges = values[rows, edges]
        return at_edges[:, first], at_edges[:, second]

    def inside(values: Floats) -> Floats:
        totals = _totals(values)
        return np.asarray(ends(totals)[1] - ends(totals[:, 1:])[0])

    (z_in, z_out), (unit_in, unit_out) = ends(z), ends(usual.step)
    at_ends = sum(ends(surprises))

    padded = np.column_stack([np.zeros(n), residuals, np.zeros(n)])
    across = ends(padded[:, 1:])[1] - usual.memory ** (lengths + 1) * ends(padded)[0]
    size = usual.size[rows, edges.clip(max=n_points - 1)][:, second]
    wander = np.minimum(inside(usual.step**2), 2 * size**2)
    bridge = _surprise(across / np.sqrt(unit_in**2 + unit_out**2 + wander.clip(0)))
    squares = (z_in**2 + z_out**2 + inside(z * z).clip(0)) / (lengths + 1)
    cost = lengths * (np.log1p(squares) / 2 + _PER_POINT)
    noise = at_ends + inside(surprises) - bridge - cost

    # An offset of 1 changes the first step by 1, and the others by less.
    within = (1 - usual.memory) / usual.step
    w_in, w_out = 1 / unit_in, -usual.memory / unit_out
    pull, weight = inside(within * z.clip(-30, 30)), inside(within**2).clip(0)
    offset = (w_in * z_in + w_out * z_out + pull) / (w_in**2 + w_out**2 + weight)
    left = _surprise(z_in - offset * w_in) + _surprise(z_out - offset * w_out)
    interior = offset * (pull - offset * weight / 2)
    # Slow swings are common, so the interior only adds to what the edges show.
    at_edges = at_ends - left
    interior = np.minimum(interior, inside(surprises) - (lengths - 1) / 2)
    interior = np.minimum(interior, at_edges / 2)
    shifted = at_edges + interior - np.log1p(np.abs(offset * w_in))

    gains = np.maximum(noise, shifted) - np.log(lengths)
    best = rows[:, 0], np.where(possible, gains, -np.inf).argmax(axis=1)
    is_offset = (shifted[best] > noise[best]) & (lengths[best] > 1)
    return Stretches(
        np.where(possible[best], gains[best], -np.inf),
        edges[:, first][best],
        edges[:, second][best],
        np.where(is_offset, FaultKind.OFFSET, FaultKind.NOISE),
    )


@cache
def _pairs(n: int) -> tuple[Integers, ...]:
    return np.triu_indices(n, 1)


def _edges(surprises: Floats) -> Integers:
    """Return the largest steps, the ends of the roughest stretch, and of the curve."""
    n, n_steps = surprises.shape
    largest = np.argpartition(-surprises, min(_EDGES, n_steps) - 1)[:, :_EDGES]
    totals = _totals(surprises.clip(max=6) - 1.8)
    stop = (totals - np.minimum.accumulate(totals, axis=1)).argmax(axis=1)
    before = np.arange(n_steps + 1) <= stop[:, None]
    start = np.where(before, totals, np.inf).argmin(axis=1)
    ends = np.tile([0, n_steps - 1], (n, 1))
    return np.column_stack([largest, start, stop - 1, ends]).clip(0, n_steps - 1)


def _bump(residuals: Floats, usual: ResidualScale) -> Stretches:
    """Follow the largest residual down to its feet."""
    n, n_points = residuals.shape
    z, points = residuals / usual.size, np.arange(n_points)
    top = np.abs(z).argmax(axis=1)[:, None]
    height = np.take_along_axis(z, top, 1)
    low = z * np.sign(height) < _FOOT
    start = np.where(low & (points < top), points, -1).max(axis=1) + 1
    stop = np.where(low & (points > top), points, n_points).min(axis=1)
    gain = _surprise(height[:, 0]) * GAIN / _surprise(np.array(_PEAK))
    gain[stop - start > max(1, LONGEST * n_points)] = -np.inf
    return Stretches(gain, start, stop, np.full(n, FaultKind.BUMP))


def bridged(residuals: Floats, faulty: Booleans, memory: Floats) -> Floats:
    """Replace faulty residuals by their expectation, given the sound ones beside."""
    if not faulty.any():
        return residuals.copy()
    n_points = residuals.shape[-1]
    before, after = seen_before(~faulty), seen_after(~faulty)
    *rows, at = np.nonzero(faulty)
    before, after = before[faulty], after[faulty]
    rate = np.broadcast_to(memory, faulty.shape)[faulty]
    a = np.where(before < 0, 0, rate ** (at - before))
    b = np.where(after == n_points, 0, rate ** (after - at))
    left, right = (residuals[*rows, k % n_points] for k in (before, after))
    result = residuals.copy()
    result[faulty] = (a * (1 - b * b) * left + b * (1 - a * a) * right) / (
        1 - (a * b) ** 2
    )
    return result
