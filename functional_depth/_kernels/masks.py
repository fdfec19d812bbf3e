"""Bit masks of where each reference curve is above and below a query.

A mask has one bit for each point, in words of 64. The query is outside the band of
curves i and j on ``(above[i] & above[j]) | (below[i] & below[j])``. So the band depths
see a curve only through its two masks, and curves with equal masks can be merged.
"""

import numpy as np

from .._typing import Array, Integers
from .jit import compiled
from .lanes import greater_bits, load_word

# Unsigned, as numba mixes a plain integer and an unsigned one into a signed type.
ZERO = np.uint64(0)
ONE = np.uint64(1)
HALF_WORD = np.uint64(32)
HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio
SLOTS_PER_ENTRY = 4  # of a hash table, so that collisions are rare
_STRIP = 16  # curves that stay in the cache while the words of a query pass by


@compiled
def valid_bits(n_points: int, word: int) -> np.uint64:
    """Return the bits of a word that stand for points, and not for padding."""
    return ~ZERO >> np.uint64(max(0, 64 * (word + 1) - n_points))


@compiled
def compare(ordinals: Array, queries: Array, q: int) -> tuple[Array, Array]:
    """Return the masks ``above`` and ``below``, of shape (n_words, n_curves)."""
    n_curves, width = ordinals.shape
    above = np.empty((width // 64, n_curves), np.uint64)
    below = np.empty((width // 64, n_curves), np.uint64)
    for start in range(0, n_curves, _STRIP):
        for word in range(width // 64):
            query = load_word(queries, q * width + 64 * word)
            for i in range(np.uint32(start), np.uint32(min(start + _STRIP, n_curves))):
                curve = load_word(ordinals, i * width + 64 * word)
                above[word, i] = greater_bits(curve, query)
                below[word, i] = greater_bits(query, curve)
    return above, below


@compiled
def find_self(above: Array, below: Array) -> int:
    """Return the first curve that equals the query, or -1."""
    for i in range(above.shape[1]):
        differs = ZERO
        for word in range(len(above)):
            differs |= above[word, i] | below[word, i]
        if differs == ZERO:
            return i
    return -1


@compiled
def hashes(above: Array, below: Array) -> Array:
    """Hash each curve's masks to high bits, so that swapping them flips the sign."""
    result = np.zeros(above.shape[1], np.uint64)
    for word in range(len(above)):
        for i in range(len(result)):
            up, down = above[word, i], below[word, i]
            # Folding lets the last points of a word reach more than the last bits.
            folded = (up ^ (up >> HALF_WORD)) - (down ^ (down >> HALF_WORD))
            result[i] = (result[i] + folded) * HASH_MULTIPLIER
    return result


@compiled
def merge(above: Array, below: Array, held_out: bool) -> tuple[Array, Array, Integers]:
    """Return the distinct masks and how many curves have each.

    Smooth curves cross a query in few ways, so this shortens every loop over bands.
    With ``held_out``, one curve that equals the query is left out.
    """
    n_words, n_curves = above.shape
    skipped = find_self(above, below) if held_out else -1
    keys = hashes(above, below)
    table, shift = new_table(n_curves)
    last_slot = np.uint64(len(table) - 1)
    counts = np.zeros(n_curves, np.int64)
    for i in range(n_curves):
        slot = keys[i] >> shift
        while table[slot] >= 0:
            j = table[slot]
            differs = ZERO
            for w in range(n_words):
                differs |= (above[w, i] ^ above[w, j]) | (below[w, i] ^ below[w, j])
            if differs == ZERO:
                break
            slot = (slot + ONE) & last_slot
        if table[slot] < 0:
            table[slot] = i
        counts[table[slot]] += i != skipped
    rows = np.empty(n_curves, np.uint32)
    size = 0
    for i in range(n_curves):
        rows[size] = i
        size += int(counts[i] > 0)
    return select(above, below, counts, rows[:size])


@compiled
def new_table(n_entries: int) -> tuple[Integers, np.uint64]:
    """Return a sparse, empty hash table, and the shift that turns a key into a slot."""
    bits = 4
    while 1 << bits < SLOTS_PER_ENTRY * n_entries:
        bits += 1
    return np.full(1 << bits, -1, np.int32), np.uint64(64 - bits)


@compiled
def select(
    above: Array, below: Array, counts: Integers, rows: Array
) -> tuple[Array, Array, Integers]:
    """Keep the masks and counts of these curves."""
    size = len(rows)
    kept_above = np.empty((len(above), size), np.uint64)
    kept_below = np.empty((len(above), size), np.uint64)
    kept_counts = np.empty(size, np.int64)
    for word in range(len(above)):
        for k in range(size):
            kept_above[word, k] = above[word, rows[k]]
            kept_below[word, k] = below[word, rows[k]]
    for k in range(size):
        kept_counts[k] = counts[rows[k]]
    return kept_above, kept_below, kept_counts
