"""Count the bands of any number of curves that hold a query: equation (2.2).

Curves with equal `masks` are merged, and the sets of distinct masks are enumerated
depth first. Each set keeps the points at which all its curves are above the query, or
all below, and holds the query if there are none. The last curve of the largest bands is
not enumerated, but counted in one vectorised pass.
"""

import numpy as np

from .._typing import Array, Floats, Integers
from .band import count_candidates, count_partners
from .jit import compiled, kernel
from .masks import ZERO, compare, merge


@kernel("NP QP - - -")
def count_subsets(
    ordinals: Array,
    queries: Array,
    max_size: int,
    held_out: bool,
    part: tuple[int, int],
) -> Floats:
    """Count, for each query and each size up to ``max_size``, the bands holding it."""
    totals = np.zeros((len(queries), max_size + 1))
    for q in range(len(queries)):
        above, below = compare(ordinals, queries, q)
        _visit_subsets(merge(above, below, held_out), part, totals[q])
    return totals


@compiled
def _visit_subsets(
    masks: tuple[Array, Array, Integers], part: tuple[int, int], totals: Floats
) -> None:
    """Visit the sets of distinct masks depth first, and add their bands to totals.

    ``ways[level, j]`` counts the sets of j curves that show exactly the ``level``
    masks chosen so far. ``high[level]`` and ``low[level]`` are the points at which all
    of those are above, and below.
    """
    above, below, counts = masks
    n_words = len(above)
    max_size = len(totals) - 1
    high = np.full((max_size, n_words), ~ZERO)
    low = np.full((max_size, n_words), ~ZERO)
    ways = np.zeros((max_size, max_size + 1))
    ways[0, 0] = 1.0
    chosen = np.zeros(max_size, np.int64)
    scratch = np.empty(len(counts), np.uint64)
    level = 1
    step = 0  # counts the sets, modulo the number of parts
    i = 0  # the mask to try next at this level
    while level > 0:
        if i == len(counts):
            level -= 1
            i = chosen[level] + 1
            continue
        outside = ZERO
        for word in range(n_words):
            high[level, word] = high[level - 1, word] & above[word, i]
            low[level, word] = low[level - 1, word] & below[word, i]
            outside |= high[level, word] | low[level, word]
        for size in range(level, max_size + 1):
            ways[level, size] = 0.0
            choices = 1.0  # the binomial coefficient C(counts[i], taken)
            for taken in range(1, min(size - level + 1, counts[i]) + 1):
                choices = choices * (counts[i] - taken + 1) / taken
                ways[level, size] += choices * ways[level - 1, size - taken]
        step = step + 1 if step + 1 < part[1] else 0
        if step == part[0]:
            if outside == ZERO:
                for size in range(level, max_size + 1):
                    totals[size] += ways[level, size]
            if level == max_size - 1:
                first = high[level, 0], low[level, 0]
                if n_words == 1 or count_candidates(*first, above, below, i + 1):
                    missed = high[level], low[level]
                    n_partners = count_partners(missed, masks, i + 1, scratch)
                    totals[max_size] += ways[level, level] * n_partners
        if level < max_size - 1:
            chosen[level] = i
            level += 1
        i += 1
