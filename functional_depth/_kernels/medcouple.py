"""The medcouple of Brys, Hubert and Struyf (2004), without forming all pairs.

A value ``a`` above the median and one ``b`` below it have the kernel (a - b) / (a + b),
which grows with a / b. One sweep counts the ratios up to a bound, and 63 halvings of
the bound's bits find a ratio of given rank exactly.
"""

import numpy as np

from .._typing import Floats
from .jit import compiled, kernel

_INFINITY_BITS = 0x7FF << 52  # positive floats sort as their bits do, up to these


@kernel("A B -")
def medcouple(above: Floats, below: Floats, n_tied: int) -> float:
    """Return the medcouple, a robust skewness in [-1, 1].

    ``above`` and ``below`` are the sorted, positive distances from the median on each
    side, and ``n_tied`` values equal it.
    """
    n_pairs = (len(above) + n_tied) * (len(below) + n_tied)
    if n_pairs == 0:
        return 0.0
    middle = _kernel_at(above, below, n_tied, (n_pairs - 1) // 2)
    if n_pairs % 2:
        return middle
    return (middle + _kernel_at(above, below, n_tied, n_pairs // 2)) / 2


@compiled
def _kernel_at(above: Floats, below: Floats, n_tied: int, rank: int) -> float:
    """Return the kernel of this rank among all pairs, counted from zero."""
    # Pairs within the tie give -1, 0 and 1; the tie gives -1 with all below it.
    rank -= n_tied * len(below) + n_tied * (n_tied - 1) // 2
    if rank < 0:
        return -1.0
    if rank >= len(above) * len(below) + n_tied:
        return 1.0
    bits = np.zeros(1, np.int64)
    bound = bits.view(np.float64)
    low, high = 0, _INFINITY_BITS
    while low < high:
        bits[0] = low + (high - low) // 2
        count = n_tied * (bound[0] >= 1)
        i = 0
        for b in below:
            while i < len(above) and above[i] / b <= bound[0]:
                i += 1
            count += i
        if count > rank:
            high = bits[0]
        else:
            low = bits[0] + 1
    bits[0] = low
    return float(1 - 2 / (bound[0] + 1))
