"""Fill gaps with what similar curves did there, so that no gap looks like a fault.

A straight line would be too smooth. A gap gets the regression on the readings beside
it, learnt from the nearest curves, plus one of those curves' own error: a conditional
simulation, which keeps the roughness right.
"""

import numpy as np

from .._typing import Booleans, Floats, Integers
from .jit import compiled, kernel

_NEIGHBORS, _DONORS, _SIDE = 32, 5, 2
_RIDGE = 1e-9


@kernel("NCT NCT - QCT")
def fill_gaps(reference: Floats, seen: Booleans, damping: float, out: Floats) -> None:
    """Fill the NaN in ``out``. The reference is complete, but real only where seen.

    With ``damping``, a long gap still starts at the reading beside it, but follows its
    slope less.
    """
    n_channels, n_points = out.shape[1:]
    for q in range(len(out)):
        curve = out[q]
        if len(_known_points(curve.ravel())) == curve.size:
            continue
        nearest = _nearest(reference, seen, curve)
        for c in range(n_channels):
            known, start = _known_points(curve[c]), 0
            for k in range(len(known) + 1):
                stop = known[k] if k < len(known) else n_points
                if stop > start:
                    anchors = known[max(0, k - _SIDE) : k + _SIDE]
                    if damping:
                        anchors = _touching_first(anchors, start, stop)
                    sample = reference[:, c], seen[:, c], nearest
                    ridge = damping * ((stop - start) / n_points) ** 2
                    _fill(sample, anchors, start, stop, ridge, curve[c])
                start = stop + 1


@compiled
def _known_points(values: Floats) -> Integers:
    points, count = np.empty(len(values), np.int64), 0
    for t in range(len(values)):
        points[count] = t
        count += values[t] == values[t]
    return points[:count]


@compiled
def _touching_first(anchors: Integers, start: int, stop: int) -> Integers:
    """Put the readings that touch the gap before the others."""
    is_outer = np.zeros(len(anchors))
    for j in range(len(anchors)):
        is_outer[j] = not start - 1 <= anchors[j] <= stop
    order = _smallest(is_outer, len(anchors))
    for j in range(len(anchors)):
        order[j] = anchors[order[j]]
    return order


@compiled
def _smallest(values: Floats, count: int) -> Integers:
    """Return the start of a stable ``argsort``. numba's own is slow to compile."""
    order = np.empty(count + 1, np.int64)  # the last place takes what drops out
    for i in range(len(values)):
        place = min(i, count)
        while place > 0 and values[i] < values[order[place - 1]]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = i
    return order[:count]


@compiled
def _nearest(reference: Floats, seen: Booleans, curve: Floats) -> Integers:
    """Order the reference by its distance from a curve, and leave that curve out."""
    values, squares = curve.ravel(), np.zeros(len(reference))
    own = -1
    for i in range(len(reference)):
        other, real = reference[i].ravel(), seen[i].ravel()
        total, same_gaps = 0.0, True
        for t in range(len(values)):
            gap = values[t] - other[t]
            total += gap * gap if gap == gap else 0.0
            same_gaps &= real[t] == (gap == gap)
        squares[i] = total
        own = i if total == 0 and same_gaps else own
    if own >= 0 and len(reference) > 1:
        squares[own] = np.inf
    count = max(1, min(_NEIGHBORS, len(reference) // 2))
    return _smallest(squares, count)


@compiled
def _fill(
    sample: tuple[Floats, Booleans, Integers],
    anchors: Integers,
    start: int,
    stop: int,
    ridge: float,
    curve: Floats,
) -> None:
    """Regress by Gram-Schmidt, with the curve as a last row that has no weight."""
    reference, seen, nearest = sample
    n, n_anchors = len(nearest), len(anchors)
    table = np.zeros((n_anchors + stop - start, n + 1))
    for j in range(len(table)):
        t = anchors[j] if j < n_anchors else start + j - n_anchors
        for i in range(n):
            table[j, i] = reference[nearest[i], t]
        table[j, n] = curve[t] if j < n_anchors else 0.0
        origin, total = table[j, 0], 0.0
        for i in range(n):
            total += table[j, i] - origin
        for i in range(n + 1):
            table[j, i] -= origin + total / n
    # A few neighbours cannot support many coefficients, which the ridge then damps.
    least = _RIDGE if n > 2 * n_anchors else 0.1
    floor = damped = 0.0
    for j in range(n_anchors):
        floor += least * _dot(table[j], table[j], n) + 1e-24
        damped += ridge * _dot(table[j], table[j], n)
    for j in range(n_anchors):
        touches = start - 1 <= anchors[j] <= stop
        norm = _dot(table[j], table[j], n) + floor + (0.0 if touches else damped)
        for other in range(j + 1, len(table)):
            slope = _dot(table[j], table[other], n) / norm
            for i in range(n + 1):
                table[other, i] -= slope * table[j, i]
    errors = table[n_anchors:]
    donor = _donor(errors, seen, nearest, start)
    for j in range(stop - start):
        curve[start + j] = errors[j, donor] - errors[j, n]


@compiled
def _dot(first: Floats, second: Floats, n: int) -> float:
    total = 0.0
    for i in range(n):
        total += first[i] * second[i]
    return total


@compiled
def _donor(errors: Floats, seen: Booleans, nearest: Integers, start: int) -> int:
    """Of the best-observed near curves, take the one with the median error.

    The very nearest might have a fault of its own there.
    """
    unseen = np.zeros(len(nearest))
    for i in range(len(nearest)):
        for j in range(len(errors)):
            unseen[i] += not seen[nearest[i], start + j]
    donors = _smallest(unseen, min(_DONORS, len(nearest)))
    sizes = np.zeros(len(donors))
    for i in range(len(donors)):
        for j in range(len(errors)):
            sizes[i] += errors[j, donors[i]] * errors[j, donors[i]]
    by_size = _smallest(sizes, len(donors))
    return int(donors[by_size[(len(donors) - 1) // 2]])
