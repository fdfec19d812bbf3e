"""An argsort by buckets. NumPy's vectorised one is slow on some processors."""

import numpy as np

from .._typing import Array, Floats, Integers
from .jit import compiled, kernel
from .twins import Job, with_twin

_FEW = 24  # values, which are left to an insertion sort
_MOST_BUCKETS = 2048  # which stay in the cache
_MAGNITUDE = 2**63 - 1


def _sort_in_numpy(columns: Floats, n_curves: int | None = None) -> Integers:
    order = columns.argsort()
    columns[:] = np.take_along_axis(columns, order, axis=1)
    return order.astype(np.uint32)


def _job(columns: Floats, n_curves: int | None = None) -> Job:
    return Job(n_curves or columns.shape[1], 3e-8 * columns.size)


@with_twin(_sort_in_numpy, _job)
def sort_with_order(columns: Floats, n_curves: int | None = None) -> Integers:
    """Sort each row of finite values in place, and return the index that each had.

    Equal values come in any order. ``n_curves`` is the size of the sample, where the
    rows are not its columns.
    """
    return _sort(out=columns)


@kernel("TN")
def _sort(out: Floats) -> Integers:
    """Deal values into buckets of equal width, and those of a full bucket again."""
    n = out.shape[1]
    orders = np.empty(out.shape, np.uint32)
    spare = np.empty(n), np.empty(n, np.uint32), np.empty(n, np.uint16)
    ends = np.empty(_MOST_BUCKETS + 1, np.uint32)
    pending = np.empty((n // _FEW + 1, 3), np.int64)
    for t in range(len(out)):
        values, order = out[t], orders[t]
        for i in range(n):
            order[i] = i
        pending[0, 0], pending[0, 1], pending[0, 2] = 0, n, 0
        n_pending = int(n > _FEW)
        while n_pending:
            n_pending -= 1
            start, stop, depth = (
                pending[n_pending, 0],
                pending[n_pending, 1],
                pending[n_pending, 2],
            )
            count = _deal(
                values[start:stop], order[start:stop], depth % 3 == 2, spare, ends
            )
            first = 0
            for bucket in range(count):
                if ends[bucket] - first > _FEW:
                    entry = pending[n_pending]
                    entry[0], entry[1], entry[2] = (
                        start + first,
                        start + ends[bucket],
                        depth + 1,
                    )
                    n_pending += 1
                first = int(ends[bucket])
        _insert(values, order)
    return orders


@compiled
def _deal(
    values: Floats,
    order: Array,
    by_bits: bool,
    spare: tuple[Floats, Array, Array],
    ends: Array,
) -> int:
    """Group values by bucket, write where each bucket ends, and return their number.

    Dealing by the bits now and then bounds the depth, however skewed the values are.
    """
    (old_values, old_order, buckets), n, bits = (
        spare,
        len(values),
        values.view(np.int64),
    )
    least, most = _MAGNITUDE, -_MAGNITUDE
    for i in range(n):
        key = _key(bits[i])
        least, most = min(least, key), max(most, key)
    if least == most:
        return 0
    count = min(2 * n, _MOST_BUCKETS)
    limits = old_values[:2].view(np.int64)
    limits[0], limits[1] = _key(least), _key(most)
    low, scale = old_values[0], (count - 1) / (old_values[1] - old_values[0])
    if by_bits or not 0 < scale < np.inf:
        width = np.uint64(most - least) // np.uint64(count) + np.uint64(1)
        for i in range(n):
            buckets[i] = np.uint64(_key(bits[i]) - least) // width
    else:
        for i in range(n):
            buckets[i] = np.int32((values[i] - low) * scale)
    for bucket in range(count + 1):
        ends[bucket] = 0
    for i in range(n):
        old_values[i], old_order[i] = values[i], order[i]
    for i in range(n):
        ends[buckets[i]] += 1
    total = 0
    for bucket in range(count):
        ends[bucket], total = total, total + ends[bucket]
    for i in range(n):
        place = ends[buckets[i]]
        values[place], order[place] = old_values[i], old_order[i]
        ends[buckets[i]] = place + 1
    return count


@compiled
def _key(bits: int) -> int:
    """Turn a float's bits into an integer that sorts as it does, or back."""
    return bits ^ ((bits >> 63) & _MAGNITUDE)


@compiled
def _insert(values: Floats, order: Array) -> None:
    one = np.uint64(1)
    for i in range(1, len(values)):
        j = np.uint64(i)
        value, index = values[j], order[j]
        if value < values[j - one]:
            while j and value < values[j - one]:
                values[j], order[j] = values[j - one], order[j - one]
                j -= one
            values[j], order[j] = value, index
