"""Longest runs inside and outside a band: equations (3.3) and (3.4).

A line of lanes holds one band each: those of one curve with a tile of partners. Whether
a run goes on at a point depends only on the side of the query that the one curve takes,
so it is tabulated for each tile, and a step is a load, an add, an and and a maximum.
"""

import numpy as np

from .._typing import Array, Floats
from .jit import compiled, kernel
from .lanes import LINE_BYTES, add, both, larger, load_line, repeat_line, store
from .masks import ONE, compare, merge

_AT_ONCE = 3  # curves whose runs advance together: their lanes just fill the registers


@kernel("NP QP T - - - Z")
def sum_longest_runs(
    codes: Array,
    queries: Array,
    weights: Array,
    inside: bool,
    held_out: bool,
    part: tuple[int, int],
    zero: Array,
) -> Floats:
    """Sum, for each query, its longest run inside (or outside) each band.

    Runs are counted in the unsigned type of ``weights``: the narrower, the more bands a
    line holds. Their sums for one partner are counted in the type of ``zero``.
    """
    totals = np.zeros(len(queries))
    n_lanes = LINE_BYTES // weights.itemsize
    goes_on = np.empty((len(weights), 3, n_lanes), weights.dtype)
    longest = np.empty((_AT_ONCE, n_lanes), weights.dtype)
    sums, number = np.empty(n_lanes, zero.dtype), zero.dtype.type
    for q in range(len(queries)):
        above, below, counts = merge(*compare(codes, queries, q), held_out)
        size = len(counts)
        sides = _sides(above, below, len(weights))
        for start in range(part[0] * n_lanes, size, part[1] * n_lanes):
            stop = min(size, start + n_lanes)
            _tabulate(sides, start, inside, goes_on)
            sums[:] = 0
            for first in range(0, stop, _AT_ONCE):
                _scan(sides, first, weights, goes_on, longest)
                for k in range(min(_AT_ONCE, stop - first)):
                    i = first + k
                    # Pairs within the tile come up twice, and a curve meets itself.
                    times = number(counts[i] * (2 if i < start else 1))
                    for j in range(n_lanes):
                        sums[j] += number(times * number(longest[k, j]))
                    if i >= start:
                        sums[i - start] -= number(longest[k, i - start])
            for j in range(start, stop):
                totals[q] += counts[j] * np.float64(sums[j - start]) / 2
    return totals


@compiled
def _sides(above: Array, below: Array, n_points: int) -> Array:
    """Spell masks out as bytes: 1 for above, 2 for below, 0 for equal."""
    size = above.shape[1]
    # An odd number of lines in a row, or a column would crowd one set of the cache.
    sides = np.zeros((n_points, ((size // LINE_BYTES + 2) | 1) * LINE_BYTES), np.uint8)
    octets = np.empty((2, size), np.uint8)
    for t in range(n_points):
        if t % 8 == 0:
            shift = np.uint64(t % 64)
            for i in range(size):
                octets[0, i] = above[t // 64, i] >> shift
                octets[1, i] = below[t // 64, i] >> shift
        bit = np.uint8(ONE << np.uint64(t % 8))
        for i in range(size):
            up, down = np.uint8(octets[0, i] & bit), np.uint8(octets[1, i] & bit)
            sides[t, i] = 1 if up else 2 if down else 0
    return sides


@compiled
def _tabulate(sides: Array, start: int, inside: bool, goes_on: Array) -> None:
    """Set all bits of ``goes_on[t, side, j]`` if partner j continues a run there."""
    lane = goes_on.dtype.type
    if_out, if_in = (lane(0), lane(-1)) if inside else (lane(-1), lane(0))
    for t in range(len(sides)):
        for j in range(LINE_BYTES // goes_on.itemsize):
            side = sides[t, np.uint64(start + j)]
            goes_on[t, 0, j] = if_in
            goes_on[t, 1, j] = if_out if side == 1 else if_in
            goes_on[t, 2, j] = if_out if side == 2 else if_in


@compiled
def _scan(
    sides: Array, first: int, weights: Array, goes_on: Array, longest: Array
) -> None:
    """Find the longest runs of three curves from ``first`` on with all partners."""
    n_lanes, i = LINE_BYTES // weights.itemsize, np.uint64(first)
    longest[0, 0] = 0
    run_a = run_b = run_c = best_a = best_b = best_c = repeat_line(longest, 0)
    for t in range(len(weights)):
        step, row = repeat_line(weights, t), 3 * t * n_lanes
        run_a = both(add(run_a, step), load_line(goes_on, row + n_lanes * sides[t, i]))
        run_b = both(
            add(run_b, step), load_line(goes_on, row + n_lanes * sides[t, i + ONE])
        )
        run_c = both(
            add(run_c, step),
            load_line(goes_on, row + n_lanes * sides[t, i + ONE + ONE]),
        )
        best_a, best_b, best_c = (
            larger(best_a, run_a),
            larger(best_b, run_b),
            larger(best_c, run_c),
        )
    store(longest, 0, best_a)
    store(longest, n_lanes, best_b)
    store(longest, 2 * n_lanes, best_c)
