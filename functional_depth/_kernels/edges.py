"""cGBD, from the corrected bands that each curve bounds: equation (3.2).

As for cBD, every count is twice the paper's.
"""

import numpy as np

from .._typing import Array, Floats, Integers
from .corrected import lead_of
from .jit import kernel


@kernel("TN QT T")
def count_edges(ranks: Integers, curves: Integers, weights: Array) -> Integers:
    """Count the bands of which each curve is the floor, and the roof, at each point.

    ``ranks`` are the sample's, by columns; ``curves`` are some of them, by rows. The
    result has shape (len(curves), 2, n_points). Counts are in the type of ``ranks``,
    and lengths in that of ``weights``: the narrower, the faster.
    """
    n_points, n_curves = ranks.shape
    edges = np.empty((len(curves), 2, n_points), np.int32)
    balance = np.empty(n_curves, weights.dtype)
    count = ranks.dtype.type
    as_floor, as_roof = np.empty(n_curves, ranks.dtype), np.empty(n_curves, ranks.dtype)
    nothing, domain = weights.dtype.type(0), weights.sum()
    for i in range(len(curves)):
        balance[:] = 0
        for t in range(n_points):
            own, weight = curves[i, t], weights[t]
            for j in range(n_curves):
                gained = weight if ranks[t, j] > own else nothing
                lost = weight if ranks[t, j] < own else nothing
                balance[j] += gained - lost
        for j in range(n_curves):
            lead = lead_of(balance[j], domain)
            as_floor[j], as_roof[j] = 1 + lead, 1 - lead
        for t in range(n_points):
            own = curves[i, t]
            floors = roofs = count(-1)  # the loop pairs the curve with itself too
            for j in range(n_curves):
                floors = count(floors + count(as_floor[j] * (ranks[t, j] >= own)))
                roofs = count(roofs + count(as_roof[j] * (ranks[t, j] <= own)))
            edges[i, 0, t], edges[i, 1, t] = floors, roofs
    return edges


@kernel("TN NST")
def running_totals(ranks: Integers, edges: Integers) -> tuple[Floats, Floats]:
    """Return at [t, k] how often the k lowest curves are floors, and roofs, at t."""
    n_points, n_curves = ranks.shape
    floors, roofs = (
        np.zeros((n_points, n_curves + 1)),
        np.zeros((n_points, n_curves + 1)),
    )
    for t in range(n_points):
        for i in range(n_curves):
            place = np.uint32(ranks[t, i] + 1)
            floors[t, place] += edges[i, 0, t]
            roofs[t, place] += edges[i, 1, t]
        n_floors = n_roofs = 0.0
        for k in range(n_curves + 1):
            n_floors, n_roofs = n_floors + floors[t, k], n_roofs + roofs[t, k]
            floors[t, k], roofs[t, k] = n_floors, n_roofs
    return floors, roofs


@kernel("TK TK TQ TQ")
def count_holding(
    floors: Floats, roofs: Floats, below: Integers, above: Integers
) -> Floats:
    """Count the floors that are not above each value, less the roofs below it."""
    counts, n_curves = np.empty(below.shape), len(floors[0]) - 1
    for t in range(len(counts)):
        for q in range(below.shape[1]):
            counts[t, q] = floors[t, n_curves - above[t, q]] - roofs[t, below[t, q]]
    return counts
