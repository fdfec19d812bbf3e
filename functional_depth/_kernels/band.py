"""Count the bands of two curves that hold a query on the whole domain: equation (2.2).

A band holds the query if at no point all its curves are above it, or all below. Two
curves that never touch the query do so only if their `masks` are opposite, and a hash
table finds such pairs in linear time. Curves that touch it are tested pair by pair.
For bands of three curves or more, see `subsets`.
"""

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

# How a curve meets the query: bit 0 for a tied point, and bit 1 for an untied point.
# A smaller ordinal than these is that of a copy of the query.
_APART = np.uint64(2)
_TOUCHING = np.uint64(3)
# Testing one candidate by itself takes as long as so many vectorised tests of a word.
_TESTS_PER_CANDIDATE = 16


@kernel("NP QP -")
def count_plain_pairs(
    ordinals: Array, queries: Array, held_out: bool
) -> tuple[Floats, Booleans]:
    """Count the bands of two curves that hold each query, but for touching curves.

    Also tell which queries are touched, and so need ``count_touching_pairs`` too.
    """
    n_curves = len(ordinals)
    totals = np.zeros(len(queries))
    touched = np.zeros(len(queries), np.bool_)
    for q in range(len(queries)):
        above, below = compare(ordinals, queries, q)
        contacts = _contacts(above, below)
        n_equal = n_touching = 0
        for i in range(n_curves):
            n_equal += int(contacts[i] < _APART)
            n_touching += int(contacts[i] == _TOUCHING)
        # A copy of the query holds it with any partner.
        n_other = n_curves - n_equal
        n_equal = max(0, n_equal - held_out)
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
    contacts = np.zeros(n_curves, np.uint64)
    for word in range(n_words):
        varying = ZERO
        for i in range(n_curves):
            varying |= above[word, i] | below[word, i]
        for i in range(n_curves):
            apart = above[word, i] | below[word, i]
            has_tie = apart != varying
            contacts[i] |= np.uint64(has_tie + 2 * (apart != ZERO))
    return contacts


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
    # A filter with four times the table's slots, which two more bits of a key select.
    taken = np.zeros(4 * len(table), np.bool_)
    filter_shift = shift - np.uint64(2)
    for i in range(n_curves):
        taken[keys[i] >> filter_shift] = True
    rows = np.empty(n_curves, np.uint32)
    size = 0
    for i in range(n_curves):
        rows[size] = i
        may_have_partner = taken[(ZERO - keys[i]) >> filter_shift]
        size += int(may_have_partner) & int(contacts[i] == _APART)

    last_slot = np.uint64(len(table) - 1)
    # For the first curve in each slot: the curves so far that equal it, and oppose it.
    n_seen = np.zeros((n_curves, 2), np.int32)
    total = 0
    for k in range(size):
        i = rows[k]
        slot = (min(keys[i], ZERO - keys[i]) << ONE) >> shift  # shared with partners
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
        total += n_seen[first, side ^ ONE]
        n_seen[first, side] += 1
    return total


@kernel("NP QP -")
def count_touching_pairs(
    ordinals: Array, queries: Array, part: tuple[int, int]
) -> Floats:
    """Count the bands that ``count_plain_pairs`` leaves out, by testing each."""
    totals = np.zeros(len(queries))
    rows = np.empty(len(ordinals) + 1, np.uint32)
    for q in range(len(queries)):
        above, below = compare(ordinals, queries, q)
        above, below, counts = merge(above, below, False)
        contacts = _contacts(above, below)
        n_touching = size = 0
        for kind in _TOUCHING, _APART:  # list the touching curves first
            n_touching = size
            for i in range(len(counts)):
                rows[size] = i
                size += int(contacts[i] == kind)
        masks = select(above, below, counts, rows[:size])
        totals[q] = _test_pairs(masks, part[0], n_touching, part[1])
    return totals


@kernel("NP QP -")
def count_tied_pairs(ordinals: Array, queries: Array, held_out: bool) -> Floats:
    """Count all bands of two that hold each query, where most curves touch it.

    The first 64 points leave most curves with no partner, and their rest is not read.
    """
    n_curves, width = ordinals.shape
    totals = np.zeros(len(queries))
    kept = np.empty(
        ordinals.shape, ordinals.dtype
    )  # the curves that may have a partner
    # For each curve that is no copy of the query: the first word of its masks, its row,
    # and whether that word leaves it a partner.
    above, below = np.empty(n_curves, np.uint64), np.empty(n_curves, np.uint64)
    rows = np.empty(n_curves, np.uint32)
    paired = np.empty(n_curves, np.uint64)
    for q in range(len(queries)):
        query = load_word(queries, q * width)
        n_other = 0
        for i in range(n_curves):
            curve = load_word(ordinals, i * width)
            up, down = greater_bits(curve, query), greater_bits(query, curve)
            differs = up | down != ZERO
            for t in range(64, 64 if differs else width):
                differs |= ordinals[i, t] != queries[q, t]
            above[n_other], below[n_other] = up, down
            rows[n_other] = i
            paired[n_other] = ZERO
            n_other += int(differs)
        size = 0
        for i in range(n_other):
            found = paired[i]
            high, low = above[i], below[i]
            for k in range(np.uint64(i + 1), np.uint64(n_other)):
                holds = np.uint64((high & above[k]) | (low & below[k]) == ZERO)
                paired[k] |= holds
                found |= holds
            for t in range(width if found else 0):
                kept[size, t] = ordinals[rows[i], t]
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
    above, below, counts = masks
    total = 0
    scratch = np.empty(len(counts), np.uint64)
    for i in range(start, stop, step):
        # On real curves, the first word rules out all partners, or nearly all.
        n_candidates = count_candidates(above[0, i], below[0, i], above, below, i + 1)
        missed = above[:, i], below[:, i]
        n_word_tests = (len(counts) - i) * (len(above) - 1)
        if n_candidates and n_candidates * _TESTS_PER_CANDIDATE < n_word_tests:
            total += counts[i] * _count_few_partners(missed, masks, i + 1)
        elif n_candidates:
            total += counts[i] * count_partners(missed, masks, i + 1, scratch)
    return total


@compiled
def count_candidates(
    high: np.uint64, low: np.uint64, above: Array, below: Array, start: int
) -> int:
    """Count the curves, from ``start`` on, that the first word does not rule out."""
    total = 0
    for k in range(np.uint64(start), np.uint64(above.shape[1])):
        total += ((high & above[0, k]) | (low & below[0, k])) == ZERO
    return total


@compiled
def count_partners(
    missed: tuple[Array, Array],
    masks: tuple[Array, Array, Integers],
    start: int,
    scratch: Array,
) -> int:
    """Count the curves, from ``start`` on, with which a band holds the query.

    ``missed`` has the points at which the band so far is wholly above the query, and
    wholly below. ``scratch`` collects, for each curve, the points that it misses too.
    """
    above, below, counts = masks
    last = len(above) - 1
    rest = range(np.uint64(start), np.uint64(len(counts)))
    for word in range(last):
        high, low = missed[0][word], missed[1][word]
        carried = ~ZERO if word else ZERO  # the first word overwrites what was there
        for k in rest:
            outside = (high & above[word, k]) | (low & below[word, k])
            scratch[k] = (scratch[k] & carried) | outside
    high, low = missed[0][last], missed[1][last]
    carried = ~ZERO if last else ZERO
    total = 0
    for k in rest:
        outside = (high & above[last, k]) | (low & below[last, k])
        total += counts[k] * ((scratch[k] & carried) | outside == ZERO)
    return total


@compiled
def _count_few_partners(
    missed: tuple[Array, Array], masks: tuple[Array, Array, Integers], start: int
) -> int:
    """Return `count_partners`, but test each curve only until it fails."""
    high, low = missed
    above, below, counts = masks
    first_high, first_low = high[0], low[0]
    total = 0
    for k in range(np.uint64(start), np.uint64(len(counts))):
        if (first_high & above[0, k]) | (first_low & below[0, k]):
            continue
        for word in range(1, len(high)):
            if (high[word] & above[word, k]) | (low[word] & below[word, k]):
                break
        else:
            total += counts[k]
    return total
