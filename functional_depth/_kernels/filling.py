"""Fill gaps with what similar curves did there, so that no gap looks like a fault.

A straight line would be too smooth. So each gap is filled by conditional simulation:

1. Find the reference curves that are nearest to the curve, where it is seen.
2. Among those neighbours, regress each point of the gap on the *anchors*: the two known
   points on each side of it.
3. Predict the gap from the curve's own anchors, and add the residuals of one neighbour,
   the *donor*, which keeps the roughness right.
"""

import numpy as np

from .._typing import Booleans, Floats, Integers
from .jit import compiled, kernel

_NEIGHBORS = 32  # at most, and half of the reference: enough for four coefficients
_DONORS = 5  # candidates, of which two may have a fault without one being chosen
_ANCHORS_PER_SIDE = 2  # which give a level and a slope
# Ridges, as shares of the anchors' sum of squares.
_RIDGE = 1e-9  # against collinear anchors
_FEW_NEIGHBORS_RIDGE = 0.1  # with at most two neighbours for each coefficient
_MIN_SQUARES = 1e-24  # keeps a constant anchor from dividing by zero


@kernel("NCT NCT Q - QCT")
def fill_gaps(
    reference: Floats, seen: Booleans, own: Integers, damping: float, out: Floats
) -> None:
    """Fill the NaN in ``out``. The reference is complete, but real only where seen.

    ``own`` has the row of the reference that each curve is, or -1.

    ``damping`` times the gap's squared share of the domain is a further ridge on the
    outer anchors. A long gap then still starts at the reading beside it, but follows
    the slope there less.
    """
    n_channels, n_points = out.shape[1:]
    for q in range(len(out)):
        curve = out[q]
        if len(_known_points(curve.ravel())) == curve.size:
            continue
        nearest = _nearest(reference, curve, own[q])
        for c in range(n_channels):
            known = _known_points(curve[c])
            start = 0
            for k in range(len(known) + 1):
                stop = known[k] if k < len(known) else n_points
                if stop > start:
                    first = max(0, k - _ANCHORS_PER_SIDE)
                    anchors = known[first : k + _ANCHORS_PER_SIDE]
                    if damping:
                        anchors = _touching_first(anchors, start, stop)
                    sample = reference[:, c], seen[:, c], nearest
                    ridge = damping * ((stop - start) / n_points) ** 2
                    _fill_gap(sample, anchors, start, stop, ridge, curve[c])
                start = stop + 1


@compiled
def _known_points(values: Floats) -> Integers:
    """Return the indices of the values that are not NaN."""
    points = np.empty(len(values), np.int64)
    count = 0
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
def _nearest(reference: Floats, curve: Floats, own: int) -> Integers:
    """Return the rows of a curve's neighbours, nearest first, without its own."""
    values = curve.ravel()
    squares = np.zeros(len(reference))
    for i in range(len(reference)):
        other = reference[i].ravel()
        total = 0.0
        for t in range(len(values)):
            difference = values[t] - other[t]
            is_known = difference == difference  # not NaN
            total += difference * difference if is_known else 0.0
        squares[i] = total
    if own >= 0 and len(reference) > 1:
        squares[own] = np.inf
    count = max(1, min(_NEIGHBORS, len(reference) // 2))
    return _smallest(squares, count)


@compiled
def _fill_gap(
    sample: tuple[Floats, Booleans, Integers],
    anchors: Integers,
    start: int,
    stop: int,
    ridge: float,
    curve: Floats,
) -> None:
    """Fill ``curve[start:stop]``, regressing by modified Gram-Schmidt.

    The table has a row for each anchor, and then for each point of the gap. It has a
    column for each neighbour, and a last one for the curve, which has no weight and
    zeros in the gap. Taking the anchors out of the later rows leaves the neighbours'
    residuals there, and minus the prediction in the last column.
    """
    reference, seen, nearest = sample
    n = len(nearest)
    n_anchors = len(anchors)
    table = np.zeros((n_anchors + stop - start, n + 1))
    for j in range(len(table)):
        t = anchors[j] if j < n_anchors else start + j - n_anchors
        for i in range(n):
            table[j, i] = reference[nearest[i], t]
        table[j, n] = curve[t] if j < n_anchors else 0.0
        # Centre the row. Measured from one of its values, a constant becomes exactly 0.
        origin = table[j, 0]
        total = 0.0
        for i in range(n):
            total += table[j, i] - origin
        for i in range(n + 1):
            table[j, i] -= origin + total / n
    base_ridge = _RIDGE if n > 2 * n_anchors else _FEW_NEIGHBORS_RIDGE
    floor = damped = 0.0
    for j in range(n_anchors):
        floor += base_ridge * _dot(table[j], table[j], n) + _MIN_SQUARES
        damped += ridge * _dot(table[j], table[j], n)
    for j in range(n_anchors):
        touches = start - 1 <= anchors[j] <= stop
        norm = _dot(table[j], table[j], n) + floor + (0.0 if touches else damped)
        for other in range(j + 1, len(table)):
            slope = _dot(table[j], table[other], n) / norm
            for i in range(n + 1):
                table[other, i] -= slope * table[j, i]
    residuals = table[n_anchors:]
    donor = _donor(residuals, seen, nearest, start)
    for j in range(stop - start):
        curve[start + j] = residuals[j, donor] - residuals[j, n]


@compiled
def _dot(first: Floats, second: Floats, n: int) -> float:
    total = 0.0
    for i in range(n):
        total += first[i] * second[i]
    return total


@compiled
def _donor(residuals: Floats, seen: Booleans, nearest: Integers, start: int) -> int:
    """Of the neighbours best observed in the gap, pick that with the median residual.

    The very nearest might have a fault of its own there.
    """
    unseen = np.zeros(len(nearest))
    for i in range(len(nearest)):
        for j in range(len(residuals)):
            unseen[i] += not seen[nearest[i], start + j]
    donors = _smallest(unseen, min(_DONORS, len(nearest)))
    sizes = np.zeros(len(donors))
    for i in range(len(donors)):
        for j in range(len(residuals)):
            sizes[i] += residuals[j, donors[i]] * residuals[j, donors[i]]
    by_size = _smallest(sizes, len(donors))
    return int(donors[by_size[(len(donors) - 1) // 2]])
