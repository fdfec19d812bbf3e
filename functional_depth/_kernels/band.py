"""Count the bands that hold a query on the whole domain: equation (2.2)."""

import numpy as np

from .._typing import Array, Booleans, Floats, Integers
from .jit import compiled, kernel
from .lanes import greater_bits, load_word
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
_FEW = 16  # vector tests of a word that take as long as following up one curve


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
        contacts = _contacts(above, below)
        n_equal = n_touching = 0
        for i in range(n_curves):
            n_equal += int(contacts[i] < _CLEAR)
            n_touching += int(contacts[i] == _TOUCHING)
        # A copy of the query holds it with any partner.
        n_other, n_equal = n_curves - n_equal, max(0, n_equal - held_out)
        totals[q] = n_equal * n_other + n_equal * (n_equal - 1) // 2
        if n_other - n_touching > 1:
            totals[q] += _count_complements(above, below, contacts)
        touched[q] = n_touching > 0
    return totals, touched


@compiled
def _contacts(above: Array, below: Array) -> Array:
    """Tell how each curve meets the query, at the points where any differs from it.

    The others, such as a start at zero that all curves share, put it outside no band.
    """
    n_words, n_curves = above.shape
    seen = np.zeros(n_curves, np.uint64)
    for word in range(n_words):
        telling = ZERO
        for i in range(n_curves):
            telling |= above[word, i] | below[word, i]
        for i in range(n_curves):
            apart = above[word, i] | below[word, i]
            seen[i] |= np.uint64((apart != telling) + 2 * (apart != ZERO))
    return seen


@compiled
def _count_complements(above: Array, below: Array, contacts: Array) -> int:
    """Count the pairs that hold the query without touching it.

    One curve must then be above exactly where the other is below. Such partners have
    opposite keys, so a table finds them. Most curves have none, and a first pass over
    the keys alone rules those out.
    """
    n_words, n_curves = above.shape
    keys = hashes(above, below)
    table, shift = new_table(n_curves)
    taken = np.zeros(4 * len(table), np.bool_)
    fine = shift - np.uint64(2)
    for i in range(n_curves):
        taken[keys[i] >> fine] = True
    rows, size = np.empty(n_curves, np.uint32), 0
    for i in range(n_curves):
        rows[size] = i
        size += int(taken[(ZERO - keys[i]) >> fine]) & int(contacts[i] == _CLEAR)

    last_slot = np.uint64(len(table) - 1)
    seen, total = np.zeros((n_curves, 2), np.int32), 0
    for k in range(size):
        i = rows[k]
        slot = (min(keys[i], ZERO - keys[i]) << ONE) >> shift
        while True:
            first = i if table[slot] < 0 else np.uint32(table[slot])
            unlike = unopposed = ZERO
            for word in range(n_words):
                unlike |= above[word, i] ^ above[word, first]
                unopposed |= above[word, i] ^ below[word, first]
            if min(unlike, unopposed) == ZERO:
                break
            slot = (slot + ONE) & last_slot
        table[slot] = first
        side = np.uint64(unlike != ZERO)
        total += seen[first, side ^ ONE]
        seen[first, side] += 1
    return total


@kernel("NP QP -")
def count_touching_pairs(codes: Array, queries: Array, part: tuple[int, int]) -> Floats:
    """Count the bands that ``count_plain_pairs`` leaves out, by testing each."""
    totals, rows = np.zeros(len(queries)), np.empty(len(codes) + 1, np.uint32)
    for q in range(len(queries)):
        above, below = compare(codes, queries, q)
        above, below, counts = merge(above, below, False)
        contacts = _contacts(above, below)
        n_touching = size = 0
        for kind in _TOUCHING, _CLEAR:
            n_touching = size
            for i in range(len(counts)):
                rows[size] = i
                size += int(contacts[i] == kind)
        masks = select(above, below, counts, rows[:size])
        totals[q] = _test_pairs(masks, part[0], n_touching, part[1])
    return totals


@kernel("NP QP -")
def count_tied_pairs(codes: Array, queries: Array, held_out: bool) -> Floats:
    """Count all bands of two that hold each query, where most curves touch it.

    The first 64 points leave most curves with no partner, and their rest is not read.
    """
    n_curves, width = codes.shape
    totals, kept = np.zeros(len(queries)), np.empty(codes.shape, codes.dtype)
    above, below = np.empty(n_curves, np.uint64), np.empty(n_curves, np.uint64)
    rows, paired = np.empty(n_curves, np.uint32), np.empty(n_curves, np.uint64)
    for q in range(len(queries)):
        query, n_other = load_word(queries, q * width), 0
        for i in range(n_curves):
            curve = load_word(codes, i * width)
            up, down = greater_bits(curve, query), greater_bits(query, curve)
            differs = up | down != ZERO
            for t in range(64, 64 if differs else width):
                differs |= codes[i, t] != queries[q, t]
            above[n_other], below[n_other], rows[n_other] = up, down, i
            paired[n_other] = ZERO
            n_other += int(differs)
        size = 0
        for i in range(n_other):
            found, high, low = paired[i], above[i], below[i]
            for k in range(np.uint64(i + 1), np.uint64(n_other)):
                holds = np.uint64((high & above[k]) | (low & below[k]) == ZERO)
                paired[k] |= holds
                found |= holds
            for t in range(width if found else 0):
                kept[size, t] = codes[rows[i], t]
            size += int(found)
        n_equal = max(0, n_curves - n_other - held_out)
        masks = merge(*compare(kept[:size], queries, q), False)
        totals[q] = n_equal * n_other + n_equal * (n_equal - 1) // 2
        totals[q] += _test_pairs(masks, 0, len(masks[2]), 1)
    return totals


@compiled
def _test_pairs(
    masks: tuple[Array, Array, Integers], start: int, stop: int, step: int
) -> int:
    """Count the bands that hold the query, of these masks with all later ones."""
    (above, below, counts), total = masks, 0
    scratch = np.empty(len(counts), np.uint64)
    for i in range(start, stop, step):
        # On real curves, the first word rules out all partners, or nearly all.
        left = _count_open(above[0, i], below[0, i], above, below, i + 1)
        gaps = above[:, i], below[:, i]
        if left and left * _FEW < (len(counts) - i) * (len(above) - 1):
            total += counts[i] * _count_few_closers(gaps, masks, i + 1)
        elif left:
            total += counts[i] * _count_closers(gaps, masks, i + 1, scratch)
    return total


@compiled
def _count_open(
    high: np.uint64, low: np.uint64, above: Array, below: Array, start: int
) -> int:
    """Count the curves, from ``start`` on, that the first word does not rule out."""
    total = 0
    for k in range(np.uint64(start), np.uint64(above.shape[1])):
        total += ((high & above[0, k]) | (low & below[0, k])) == ZERO
    return total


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
    last, rest = len(above) - 1, range(np.uint64(start), np.uint64(len(counts)))
    for word in range(last):
        high, low, carried = gaps[0][word], gaps[1][word], ~ZERO if word else ZERO
        for k in rest:
            outside = (high & above[word, k]) | (low & below[word, k])
            scratch[k] = (scratch[k] & carried) | outside
    high, low, carried = gaps[0][last], gaps[1][last], ~ZERO if last else ZERO
    total = 0
    for k in rest:
        outside = (high & above[last, k]) | (low & below[last, k])
        total += counts[k] * ((scratch[k] & carried) | outside == ZERO)
    return total


@compiled
def _count_few_closers(
    gaps: tuple[Array, Array], masks: tuple[Array, Array, Integers], start: int
) -> int:
    """Do the same curve by curve, each until it fails."""
    (high, low), (above, below, counts) = gaps, masks
    total, first_high, first_low = 0, high[0], low[0]
    for k in range(np.uint64(start), np.uint64(len(counts))):
        if (first_high & above[0, k]) | (first_low & below[0, k]):
            continue
        for word in range(1, len(high)):
            if (high[word] & above[word, k]) | (low[word] & below[word, k]):
                break
        else:
            total += counts[k]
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
                first = high[level, 0], low[level, 0]
                if n_words == 1 or _count_open(*first, above, below, i + 1):
                    gaps = high[level], low[level]
                    closers = _count_closers(gaps, masks, i + 1, scratch)
                    totals[max_size] += ways[level, level] * closers
        if level < max_size - 1:
            chosen[level] = i
            level += 1
        i += 1
