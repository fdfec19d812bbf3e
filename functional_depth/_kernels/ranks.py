"""Pointwise ranks of queries, and sums over them.

The reference values of each point are sorted once. A query's rank is then a binary
search, and the sample's own ranks follow from the order of the sort. The generalized
band depth is a weighted sum of binomial coefficients of these ranks.
"""

import numpy as np

from .._typing import Array, Floats, Integers
from .jit import compiled, kernel
from .sorting import sort_with_order
from .twins import Job, with_twin

_BATCH = 64  # searches that advance together, so that their cache misses overlap
_CACHED_VALUES = 2**15  # up to so many, NumPy's own transpose is as fast
_STRIP = 128  # rows that stay in the cache while they are transposed
_FLOATS_PER_LINE = 8  # of the cache
# Estimates of the twin's time.
_SECONDS_PER_COMPARISON = 4e-9
_OVERHEAD_CURVES = 20  # the fixed costs equal those of so many more curves


def transpose(X: Floats) -> Floats:
    """Return a C-ordered transpose."""
    if X.size <= _CACHED_VALUES:
        return np.array(X.T, np.float64, order="C")
    # NumPy asks for huge pages and numba does not, which makes the copy twice as fast.
    result = np.empty(X.shape[::-1])
    transpose_rows(X, 0, len(X), out=result)
    return result


@kernel("NT - - TN")
def transpose_rows(X: Floats, first: int, stop: int, out: Floats) -> None:
    """Copy the rows from ``first`` to ``stop`` into those columns of ``out``."""
    for start in range(first, stop, _STRIP):
        strip = X[start : min(start + _STRIP, stop)]
        for t in range(X.shape[1]):
            target = out[t, start:]
            for i in range(len(strip)):
                target[i] = strip[i, t]


def _count_sides_in_numpy(
    ordered: Floats, n_observed: Integers, queries: Floats
) -> tuple[Integers, Integers]:
    values = ordered[:, None, :]
    others = queries[:, :, None]
    below = (values < others).sum(axis=2, dtype=np.int32)
    above = (values > others).sum(axis=2, dtype=np.int32)
    below[np.isnan(queries)] = above[np.isnan(queries)] = -1
    return below, above


def _job(ordered: Floats, n_observed: Integers, queries: Floats) -> Job:
    n_curves = ordered.shape[1]
    per_value = _SECONDS_PER_COMPARISON * (n_curves + _OVERHEAD_CURVES)
    return Job(n_curves, per_value * queries.size)


@with_twin(_count_sides_in_numpy, _job)
@kernel("TN T TQ")
def count_sides(
    ordered: Floats, n_observed: Integers, queries: Floats
) -> tuple[Integers, Integers]:
    """Count the reference values strictly below and strictly above each query value.

    Row t of ``ordered`` has ``n_observed[t]`` sorted values, and then NaN. ``queries``
    and the results have shape (n_points, n_queries). A NaN gets -1 in both.
    """
    below = np.empty(queries.shape, np.int32)
    above = np.empty(queries.shape, np.int32)
    # For each value of a batch, where its equals start and end in the column.
    firsts, ends = np.empty(_BATCH, np.uint64), np.empty(_BATCH, np.uint64)
    for t in range(len(queries)):
        column = ordered[t]
        size = n_observed[t]
        last = np.uint64(max(0, size - 1))
        if size < _FLOATS_PER_LINE * queries.shape[1]:
            # Reading the column in order fills the cache faster than searching does.
            # The sum is unused: it keeps the compiler from dropping the reads.
            for i in range(0, size, _FLOATS_PER_LINE):
                ends[0] += np.uint64(column[i] > 0)
        for start in range(0, queries.shape[1], _BATCH):
            values = queries[t, start : start + _BATCH]
            _search(column[:size], values, False, firsts)
            # A second search is needed only if some value has two equals or more.
            n_repeated = 0
            for k in range(len(values)):
                has_equal = column[min(firsts[k], last)] == values[k]
                ends[k] = firsts[k] + np.uint64(has_equal)
                n_repeated += int(column[min(ends[k], last)] == values[k])
            if n_repeated:
                _search(column[:size], values, True, ends)
            lower, higher = below[t, start:], above[t, start:]
            for k in range(len(values)):
                missing = np.isnan(values[k])
                lower[k] = -1 if missing else np.int64(firsts[k])
                higher[k] = -1 if missing else size - np.int64(ends[k])
    return below, above


@compiled
def _search(column: Floats, values: Floats, inclusive: bool, positions: Array) -> None:
    """Count the entries below (or at) each value, by branch-free binary search."""
    positions[:] = 0
    remaining = len(column)
    while remaining > 0:
        step = max(1, remaining // 2)
        probes = column[step - 1 :]
        for k in range(len(values)):
            probe = probes[positions[k]]
            passed = probe <= values[k] if inclusive else probe < values[k]
            positions[k] += np.uint64(step) * np.uint64(passed)
        remaining -= step


def sort_and_count_sides(columns: Floats) -> tuple[Integers, Integers]:
    """Sort finite columns in place, and return ``count_sides`` of what they were."""
    return count_own_sides(columns, sort_with_order(columns))


def count_own_sides(ordered: Floats, order: Integers) -> tuple[Integers, Integers]:
    """Return a sample's own `count_sides`, from its sorted columns and their order."""
    sides = np.empty((2, *ordered.shape), np.int32)
    _count_own_sides(ordered, order, out=sides)
    return sides[0], sides[1]


@kernel("TN TN STN")
def _count_own_sides(ordered: Floats, order: Integers, out: Integers) -> None:
    n_points, n = ordered.shape
    for t in range(n_points):
        values = ordered[t]
        n_below = n_above = 0
        for k in range(n):
            n_below = k if k and values[k] != values[k - 1] else n_below
            n_above = k if k and values[n - 1 - k] != values[n - k] else n_above
            out[0, t, order[t, k]] = n_below
            out[1, t, order[t, n - 1 - k]] = n_above


@kernel("TN TN N")
def add_missing_pairs(ordered: Floats, order: Integers, out: Integers) -> None:
    """Add to each curve's entry the pairs strictly to one side of its values."""
    n = len(out)
    for t in range(len(ordered)):
        values = ordered[t]
        curves = order[t]
        end = 0
        count = 0
        for i in range(n):
            if i == end:  # a run of equal values starts here
                end += 1
                while end < n and values[np.uint64(end)] == values[i]:
                    end += 1
                count = (i * (i - 1) + (n - end) * (n - end - 1)) >> 1  # pairs
            out[curves[i]] += count


def integrate(values: Array, weights: Floats) -> Floats:
    """Return ``weights @ values``, rounded alike whatever else is in the batch."""
    totals = np.zeros(values.shape[1])
    _integrate(values, weights, out=totals)
    return totals


@kernel("TQ T Q")
def _integrate(values: Array, weights: Floats, out: Floats) -> None:
    for t in range(len(values)):
        for q in range(len(out)):
            out[q] += weights[t] * values[t, q]


def sum_band_shares(
    below: Integers, above: Integers, sizes: Integers, weights: Floats, max_size: int
) -> Floats:
    """Integrate the share of bands that hold each query, over sizes 2 to max_size.

    Of n values, C(n, j) - C(below, j) - C(above, j) sets of j hold the query.
    The j! cancels, which leaves whole numbers; scaling them by a power of two keeps
    them exact and prevents overflow. ``sizes`` is n at each point.
    """
    largest = int(sizes.max())
    # n_tuples[j] is n (n - 1) ... (n - j + 1) for the largest n, with each factor
    # multiplied by its scale.
    scales = np.ones(max_size + 1)
    n_tuples = np.ones(max_size + 1)
    for j in range(1, max_size + 1):
        n_tuples[j] = n_tuples[j - 1] * max(1, largest - j + 1)
        scales[j] = 2.0 ** -np.floor(np.log2(n_tuples[j]))
        n_tuples[j] *= scales[j]

    held = np.zeros((max_size + 1, below.shape[1]))
    observed, under, over = np.zeros((3, below.shape[1]))
    sums = observed, under, over, held
    _add_band_shares(below, above, sizes, weights, largest, scales, n_tuples, sums)
    depths = np.zeros(len(observed))
    seen = observed > 0
    for j in range(2, max_size + 1):
        depths[seen] += held[j, seen] / (observed[seen] * n_tuples[j])
    return depths


@kernel("TQ TQ T T - J J -")
def _add_band_shares(
    below: Integers,
    above: Integers,
    sizes: Integers,
    weights: Floats,
    largest: int,
    scales: Floats,
    n_tuples: Floats,
    sums: tuple[Floats, ...],
) -> None:
    """Add up the weight of the points that are seen, and the bands of each size.

    ``under`` and ``over`` are working memory, for the scaled numbers of j-tuples that
    lie wholly below and wholly above each query.
    """
    observed, under, over, held = sums
    n_points, n_queries = below.shape
    max_size = len(scales) - 1
    for t in range(n_points):
        if sizes[t] < max_size:
            continue
        weight = weights[t] * (sizes[t] / largest)
        for q in range(n_queries):
            observed[q] += weight * (below[t, q] >= 0)
            under[q], over[q] = below[t, q] * scales[1], above[t, q] * scales[1]
        n_at_point = sizes[t] * scales[1]
        for j in range(2, max_size + 1):
            scale = scales[j]
            n_at_point *= (sizes[t] - j + 1) * scale
            factor = weight * (n_tuples[j] / n_at_point)
            for q in range(n_queries):
                under[q] *= (below[t, q] - j + 1) * scale
                over[q] *= (above[t, q] - j + 1) * scale
                share = factor * (n_at_point - (under[q] + over[q]))
                held[j, q] += share if below[t, q] >= 0 else 0.0
