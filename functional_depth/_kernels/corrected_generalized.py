"""The corrected generalized band depth (cGBD): equation (3.2).

At one point, the bands that hold a value are those whose floor is not above it, less
those whose roof is below it. So it is enough to count, once, the bands of which each
curve is the floor and the roof there, and to add those counts up in order of rank.

As in `corrected`, which defines these words, every count is twice the paper's.
"""

from typing import Any

import numpy as np

from .._typing import Array, Floats, Integers
from .corrected import EQUAL_LENGTH, sign_of_difference
from .jit import compiled, kernel
from .twins import Job, with_twin

_PADDING = 128  # curves, a whole number of passes of the widest vectorised loop
# Estimates of the twin's time.
_SECONDS_PER_COMPARISON = 1e-8
_SECONDS_PER_CURVE = 2e-5


def _count_edges_in_numpy(
    ranks: Integers, curves: Integers, weights: Array
) -> Integers:
    edges = np.empty((len(curves), 2, len(ranks)), np.int32)
    for i, curve in enumerate(curves):
        signs = np.sign(ranks - curve[:, None])
        balance = (weights[:, None] * signs).cumsum(axis=0)[-1]
        leads = np.sign(balance) * (np.abs(balance) > EQUAL_LENGTH * weights.sum())
        edges[i, 0] = ((signs >= 0) * (1 + leads)).sum(axis=1) - 1
        edges[i, 1] = ((signs <= 0) * (1 - leads)).sum(axis=1) - 1
    return edges


def _job(ranks: Integers, curves: Integers, weights: Array) -> Job:
    per_curve = _SECONDS_PER_COMPARISON * ranks.size + _SECONDS_PER_CURVE
    return Job(ranks.shape[1], len(curves) * per_curve)


@with_twin(_count_edges_in_numpy, _job)
@kernel("TN QT T")
def count_edges(ranks: Integers, curves: Integers, weights: Array) -> Integers:
    """Count the bands of which each curve is the floor, and the roof, at each point.

    ``ranks`` are the sample's, by columns; ``curves`` are some of them, by rows. The
    result has shape (len(curves), 2, n_points). Counts are in the type of ``ranks``,
    and lengths in that of ``weights``: the narrower, the faster.
    """
    n_points, n_curves = ranks.shape
    edges = np.empty((len(curves), 2, n_points), np.int32)
    # These casts keep numba from widening the arithmetic to 64 bits.
    count = ranks.dtype.type
    length = weights.dtype.type
    # Padded with curves that count for nothing, so that no loop has a slow remainder.
    width = (n_curves + _PADDING - 1) // _PADDING * _PADDING
    padded = np.zeros((n_points, width), count)
    # The length on which each curve is above curve i, less that on which it is below.
    balance = np.empty(width, weights.dtype)
    for t in range(n_points):
        for j in range(n_curves):
            padded[t, j] = ranks[t, j]
    as_floor, as_roof = np.zeros(width, count), np.zeros(width, count)
    domain = weights.sum()
    for i in range(len(curves)):
        for j in range(width):
            balance[j] = 0
        for t in range(0, n_points, 2):  # two points for each pass over the balances
            own = curves[i, t]
            weight = weights[t]
            row = padded[t]
            u = min(t + 1, n_points - 1)
            next_own = curves[i, u]
            next_weight = length(weights[u] * (u > t))
            next_row = padded[u]
            for j in range(width):
                first = length(_sign(count(row[j] - own), count) * weight)
                next_sign = _sign(count(next_row[j] - next_own), count)
                second = length(next_sign * next_weight)
                balance[j] = length(length(balance[j] + first) + second)
        for j in range(n_curves):
            lead = sign_of_difference(balance[j], domain)
            as_floor[j], as_roof[j] = 1 + lead, 1 - lead
        for t in range(n_points):
            own = curves[i, t]
            row = padded[t]
            floors = roofs = count(-1)  # the loop pairs the curve with itself too
            for j in range(width):
                floors = count(floors + count(as_floor[j] * (row[j] >= own)))
                roofs = count(roofs + count(as_roof[j] * (row[j] <= own)))
            edges[i, 0, t], edges[i, 1, t] = floors, roofs
    return edges


@compiled
def _sign(difference: Any, kind: Any) -> Any:
    return min(max(difference, kind(-1)), kind(1))


def running_totals(ranks: Integers, edges: Integers) -> tuple[Floats, Floats]:
    """Return at [t, k] how often the k lowest curves are floors, and roofs, at t."""
    totals = np.zeros((2, len(ranks), ranks.shape[1] + 1))
    _add_running_totals(ranks, edges, out=totals)
    return totals[0], totals[1]


@kernel("TN NST STK")
def _add_running_totals(ranks: Integers, edges: Integers, out: Floats) -> None:
    n_points, n_curves = ranks.shape
    floors, roofs = out[0], out[1]
    for t in range(n_points):
        for i in range(n_curves):
            place = np.uint32(ranks[t, i] + 1)
            floors[t, place] += edges[i, 0, t]
            roofs[t, place] += edges[i, 1, t]
        n_floors = n_roofs = 0.0
        for k in range(n_curves + 1):
            n_floors += floors[t, k]
            n_roofs += roofs[t, k]
            floors[t, k], roofs[t, k] = n_floors, n_roofs


def count_holding(
    floors: Floats, roofs: Floats, below: Integers, above: Integers
) -> Floats:
    """Count the floors that are not above each value, less the roofs below it."""
    counts = np.empty(below.shape)
    _count_holding(floors, roofs, below, above, out=counts)
    return counts


@kernel("TK TK TQ TQ TQ")
def _count_holding(
    floors: Floats, roofs: Floats, below: Integers, above: Integers, out: Floats
) -> None:
    n_curves = floors.shape[1] - 1
    for t in range(len(out)):
        for q in range(out.shape[1]):
            out[t, q] = floors[t, n_curves - above[t, q]] - roofs[t, below[t, q]]
