"""Longest runs inside and outside a band: equations (3.3) and (3.4)."""

import numpy as np

from .._typing import Array, Floats
from .jit import compiled, kernel
from .masks import ONE, compare, merge

_LANES = 32  # rows are padded to whole vectors, which spares the scalar remainder


@kernel("TN QT T - - -")
def sum_longest_runs(
    columns: Floats,
    queries: Floats,
    weights: Array,
    inside: bool,
    held_out: bool,
    part: tuple[int, int],
) -> Floats:
    """Sum, for each query, its longest run inside (or outside) each band.

    Runs are counted in the type of ``weights``: the narrower, the more bands a vector
    holds. Mask i is paired with mask i + shift around a ring, so that every pass is
    equally long.
    """
    totals = np.zeros(len(queries))
    for q in range(len(queries)):
        above, below = compare(columns, queries[q])
        above, below, counts = merge(above, below, held_out)
        size = len(counts)
        width = (size + _LANES - 1) // _LANES * _LANES
        sides = _ring_of_sides(above, below, len(weights), size // 2 + width)
        current, longest = (
            np.empty(width, weights.dtype),
            np.empty(width, weights.dtype),
        )
        ring = np.concatenate((counts, counts))
        for shift in range(part[0], size // 2 + 1, part[1]):
            _scan(sides, shift, weights, inside, current, longest)
            # Half way round, the second half of the ring repeats the first.
            stop = shift if 2 * shift == size else size
            partners = ring[shift:]
            if shift == 0:
                for i in range(stop):
                    totals[q] += counts[i] * (counts[i] - 1) // 2 * longest[i]
            else:
                total = 0
                for i in range(stop):
                    total += counts[i] * partners[i] * longest[i]
                totals[q] += total
    return totals


@compiled
def _ring_of_sides(above: Array, below: Array, n_points: int, length: int) -> Array:
    """Spell masks out as bytes: 1 for above, 2 for below, 0 for equal."""
    size = above.shape[1]
    sides = np.zeros((n_points, length), np.uint8)
    for t in range(n_points):
        up, down, row = above[t // 64], below[t // 64], sides[t]
        bit = np.uint64(t % 64)
        for i in range(size):
            row[i] = ((up[i] >> bit) & ONE) | (((down[i] >> bit) & ONE) << ONE)
        again = row[size:]
        for i in range(size // 2):
            again[i] = row[i]
    return sides


@compiled
def _scan(
    sides: Array,
    shift: int,
    weights: Array,
    inside: bool,
    current: Array,
    longest: Array,
) -> None:
    """Fill ``longest[i]`` with the longest run in the band of masks i and i + shift."""
    lane = weights.dtype.type
    current[:] = 0
    longest[:] = 0
    last = len(weights) - 1
    # Four points a pass save stores. Past the end, the last point repeats at weight 0.
    for t0 in range(0, last + 1, 4):
        t1, t2, t3 = min(t0 + 1, last), min(t0 + 2, last), min(t0 + 3, last)
        mine = sides[t0], sides[t1], sides[t2], sides[t3]
        other = (
            sides[t0, shift:],
            sides[t1, shift:],
            sides[t2, shift:],
            sides[t3, shift:],
        )
        steps = (
            weights[t0],
            lane(weights[t1] * (t1 > t0)),
            lane(weights[t2] * (t2 > t1)),
            lane(weights[t3] * (t3 > t2)),
        )
        for i in range(len(current)):
            run, best = current[i], longest[i]
            for k in range(4):
                held = np.uint8(mine[k][i] & other[k][i]) == 0
                run = lane(run + steps[k]) if held == inside else lane(0)
                best = max(best, run)
            current[i], longest[i] = run, best
