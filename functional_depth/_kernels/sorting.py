"""An argsort at little more than the cost of a sort."""

import numpy as np

from .._typing import Floats, Integers
from .jit import kernel

_MAGNITUDE = 2**63 - 1
_MOVES_PER_VALUE = 4


def sort_with_order(row: Floats) -> Integers:
    """Sort finite values in place, and return the index that each one had.

    Each value carries its index in its last bits through a plain sort. Then the few
    that this left out of order are moved.
    """
    values, mask = row.copy(), 2 ** len(row).bit_length() - 1
    _tag(mask, out=row)
    row.view(np.int64).sort()
    order, finished = _untag(values, mask, out=row)
    if not finished:  # many values differ in those bits alone
        order = np.argsort(values).astype(order.dtype)
        row[:] = values[order]
    return order


@kernel("- N")
def _tag(mask: int, out: Floats) -> None:
    bits = out.view(np.int64)
    for i in range(len(bits)):
        # Flipping a negative value's magnitude makes integers sort as the floats do.
        key = bits[i] ^ ((bits[i] >> 63) & _MAGNITUDE)
        bits[i] = (key & ~mask) | i


@kernel("N - N")
def _untag(values: Floats, mask: int, out: Floats) -> tuple[Integers, bool]:
    """Restore the values; return their indices, and whether they are now in order."""
    tagged, order = out.view(np.int64), np.empty(len(out), np.uint32)
    for i in range(len(out)):
        order[i] = tagged[i] & mask
    for i in range(len(out)):
        out[i] = values[order[i]]
    budget = _MOVES_PER_VALUE * len(out)
    for i in range(1, len(out)):
        j = i
        while j > 0 and out[j - 1] > out[j]:
            out[j - 1], out[j] = out[j], out[j - 1]
            order[j - 1], order[j] = order[j], order[j - 1]
            j -= 1
        budget -= i - j
        if budget < 0:
            return order, False
    return order, True
