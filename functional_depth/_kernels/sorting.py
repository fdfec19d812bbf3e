"""A linear-time sort for values that spread fairly evenly.

It is as fast as NumPy's AVX2 sort, and several times faster than NumPy's AVX-512 sort
on AMD Zen 4.
"""

import numpy as np

from .._typing import Floats
from .jit import kernel

_MIN_VALUES = 2000  # below this, sorting is not worth a compiled kernel
_MOVES_PER_VALUE = 4


def sort_rows(rows: Floats) -> None:
    """Sort each row in place, with NaN last."""
    if rows.shape[1] < _MIN_VALUES:
        rows.sort()
        return
    for row in rows:
        row[:], finished = _bucket_sort(row, row.min(), row.max())
        if not finished:
            row.sort()


@kernel
def _bucket_sort(values: Floats, low: float, high: float) -> tuple[Floats, bool]:
    """Return the values in a new order, and whether that order is sorted.

    It gives up on NaN, and when outliers or skew crowd many values into few buckets.
    """
    n, result = len(values), values.copy()
    scale = (n - 1) / (high - low)
    if not 0 < scale < np.inf:
        return result, False
    buckets, starts = np.empty(n, np.uint32), np.zeros(n + 1, np.uint32)
    for i in range(n):
        buckets[i] = np.int32((values[i] - low) * scale)
    for i in range(n):
        starts[buckets[i] + np.uint32(1)] += 1
    for i in range(n):
        starts[i + 1] += starts[i]
    for i in range(n):
        result[starts[buckets[i]]] = values[i]
        starts[buckets[i]] += 1

    # Bubble passes have no branches, and leave little for the insertion sort.
    following = result[1:]
    for _ in range(3):
        carried = result[0]
        for i in range(n - 1):
            result[i], carried = min(carried, following[i]), max(carried, following[i])
        result[n - 1] = carried
    budget = _MOVES_PER_VALUE * n
    for i in range(1, n):
        value, j = result[i], i
        while j > 0 and result[j - 1] > value:
            result[j] = result[j - 1]
            j -= 1
        result[j] = value
        budget -= i - j
        if budget < 0:
            return result, False
    return result, True
