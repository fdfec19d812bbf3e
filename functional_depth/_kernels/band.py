"""Count the bands that hold a query on the whole domain: equation (2.2)."""

import numpy as np

from .._typing import Array, Booleans, Floats, Integers
from .jit import compiled, kernel
from .masks import (
    ONE,
    ZERO,
    compare,
    hashes,
    merge,
    new_table,
    select,
)

# How a curve meets the query: one bit for a tied point, and one for an untied point.
_CLEAR, _TOUCHING = np.uint64(2), np.uint64(3)


@kernel("NP QP -")
def count_plain_pairs(
    codes: Array, queries: Array, held_out: bool
) -> tuple[Floats, Booleans]:
    """Count the bands of two curves that hold each query, but for touching curves.

    Also tell which queries are touched, and so need ``count_touching_pairs`` too.
    """
    n_curves = len(codes)
    totals, touched = np.zeros(len(queries)), np.zeros(len(queries), np.bool_)
    for q in range(len(queries)):
        above, below = compare(codes, queries, q)
        points = _telling(above, below)
        contacts = _contacts(above, below, points)
        n_equal = n_touching = 0
        for i in range(n_curves):
            n_equal += int(contacts[i] < _CLEAR)
            n_touching += int(contacts[i] == _TOUCHING)
        # A copy of the query holds it with any partner.
        n_other, n_equal = n_curves - n_equal, max(0, n_equal - held_out)
        totals[q] = n_equal * n_other + n_equal * (n_equal - 1) // 2
        totals[q] += _count_complements(above, contacts, points)
        touched[q] = n_touching > 0
    return totals, touched


@compiled
def _telling(above: Array, below: Array) -> Array:
    """Return the points at which some curve differs from the query.

    The others, such as a start at zero that all curves share, put it outside no band.
    """
    points = np.empty(len(above), np.uint64)
    for word in range(len(above)):
        bits = ZERO
        for i in range(above.shape[1]):
            bits |= above[word, i] | below[word, i]
        points[word] = bits
    return points


@compiled
def _contacts(above: Array, below: Array, points: Array) -> Array:
    n_words, n_curves = above.shape
    seen = np.zeros(n_curves, np.uint64)
    for word in range(n_words):
        everywhere = points[word]
        for i in range(n_curves):
            apart = above[word, i] | below[word, i]
            seen[i] |= np.uint64((apart != everywhere) + 2 * (apart != ZERO))
    return seen


@compiled
def _count_complements(above: Array, contacts: Array, points: Array) -> int:
    """Count the pairs that hold the query without touching it.

    One curve must then be above exactly where the other is not. Flipping the masks
    that start with a one makes such partners equal, and a hash table finds them.
    """
    n_words, n_curves = above.shape
    flipped, lead = np.empty_like(above), 0
    while lead < n_words - 1 and points[lead] == ZERO:
        lead += 1
    first_point = points[lead] & (~points[lead] + ONE)
    for word in range(n_words):
        everywhere = points[word]
        for i in range(n_curves):
            flips = everywhere if above[lead, i] & first_point else ZERO
            flipped[word, i] = above[word, i] ^ flips

    keys = hashes(flipped, flipped)
    table = new_table(n_curves)
    last_slot = np.uint64(len(table) - 1)
    seen = np.zeros((n_curves, 2), np.int32)
    total = 0
    for i in range(n_curves):
        if contacts[i] != _CLEAR:
            continue
        slot = keys[i] & last_slot
        while True:
            first = np.uint32(i if table[slot] < 0 else table[slot])
            differs = ZERO
            for word in range(n_words):
                differs |= flipped[word, i] ^ flipped[word, first]
            if differs == ZERO:
                break
            slot = (slot + ONE) & last_slot
        table[slot] = first
        side = np.uint64((above[lead, i] & first_point) != ZERO)
        total += seen[first, side ^ ONE]
        seen[first, side] += 1
    return total


@kernel("NP QP -")
def count_touching_pairs(codes: Array, queries: Array, part: tuple[int, int]) -> Floats:
    """Count the bands that ``count_plain_pairs`` leaves out, by testing each."""
    n_curves = len(codes)
    totals, scratch = np.zeros(len(queries)), np.empty(n_curves, np.uint64)
    for q in range(len(queries)):
        above, below = compare(codes, queries, q)
        above, below, counts = merge(above, below, False)
        contacts, n_clear = (
            _contacts(above, below, _telling(above, below)),
            counts.copy(),
        )
        for i in range(len(counts)):
            n_clear[i] *= contacts[i] == _CLEAR
            counts[i] *= contacts[i] == _TOUCHING
        clear, touching = select(above, below, n_clear), select(above, below, counts)
        above, below, counts = touching
        for i in range(part[0], len(counts), part[1]):
            gaps = above[:, i], below[:, i]
            partners = _count_closers(gaps, clear, 0, scratch)
            partners += _count_closers(gaps, touching, i + 1, scratch)
            totals[q] += counts[i] * partners
    return totals


@compiled
def _count_closers(
    gaps: tuple[Array, Array],
    masks: tuple[Array, Array, Integers],
    start: int,
    scratch: Array,
) -> int:
    """Count the curves, from ``start`` on, that close a band's gaps.

    The gaps are the points at which the band is wholly above, and wholly below.
    """
    above, below, counts = masks
    n_words, size = len(above), len(counts) - start
    if n_words > 1:  # on real curves, the first word nearly always rules out all
        up, down, n_left = above[0, start:], below[0, start:], 0
        high, low = gaps[0][0], gaps[1][0]
        for k in range(size):
            n_left += ((high & up[k]) | (low & down[k])) == ZERO
        if n_left == 0:
            return 0
    for word in range(n_words - 1):
        up, down = above[word, start:], below[word, start:]
        high, low = gaps[0][word], gaps[1][word]
        carried = ~ZERO if word else ZERO
        for k in range(size):
            scratch[k] = (scratch[k] & carried) | (high & up[k]) | (low & down[k])
    up, down, weights = above[-1, start:], below[-1, start:], counts[start:]
    high, low = gaps[0][-1], gaps[1][-1]
    carried = ~ZERO if n_words > 1 else ZERO
    total = 0
    for k in range(size):
        outside = (scratch[k] & carried) | (high & up[k]) | (low & down[k])
        total += weights[k] * (outside == ZERO)
    return total


@kernel("NP QP - - -")
def count_subsets(
    codes: Array,
    queries: Array,
    max_size: int,
    held_out: bool,
    part: tuple[int, int],
) -> Floats:
    """Count, for each query and each size up to ``max_size``, the bands holding it."""
    totals = np.zeros((len(queries), max_size + 1))
    for q in range(len(queries)):
        above, below = compare(codes, queries, q)
        _walk(merge(above, below, held_out), part, totals[q])
    return totals


@compiled
def _walk(
    masks: tuple[Array, Array, Integers], part: tuple[int, int], totals: Floats
) -> None:
    """Visit the sets of distinct masks depth first, and add their bands to totals.

    ``ways[level, j]`` counts the sets of j curves that show exactly the ``level``
    masks chosen so far.
    """
    above, below, counts = masks
    n_words, max_size = len(above), len(totals) - 1
    high = np.full((max_size, n_words), ~ZERO)
    low = np.full((max_size, n_words), ~ZERO)
    ways = np.zeros((max_size, max_size + 1))
    ways[0, 0] = 1.0
    chosen = np.zeros(max_size, np.int64)
    scratch = np.empty(len(counts), np.uint64)
    level, step, i = 1, 0, 0
    while level > 0:
        if i == len(counts):
            level -= 1
            i = chosen[level] + 1
            continue
        open_points = ZERO
        for word in range(n_words):
            high[level, word] = high[level - 1, word] & above[word, i]
            low[level, word] = low[level - 1, word] & below[word, i]
            open_points |= high[level, word] | low[level, word]
        for size in range(level, max_size + 1):
            ways[level, size], choices = 0.0, 1.0
            for taken in range(1, min(size - level + 1, counts[i]) + 1):
                choices = choices * (counts[i] - taken + 1) / taken
                ways[level, size] += choices * ways[level - 1, size - taken]
        step = step + 1 if step + 1 < part[1] else 0
        if step == part[0]:
            if open_points == ZERO:
                for size in range(level, max_size + 1):
                    totals[size] += ways[level, size]
            if level == max_size - 1:
                gaps = high[level], low[level]
                closers = _count_closers(gaps, masks, i + 1, scratch)
                totals[max_size] += ways[level, level] * closers
        if level < max_size - 1:
            chosen[level] = i
            level += 1
        i += 1
