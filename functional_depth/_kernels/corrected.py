"""The corrected band depth (cBD), for 512 queries at a time: equation (3.1).

A pair of curves makes two corrected bands. In each, one curve is the *floor* and the
other the *roof*, and the band exists at the points where the floor is not above the
roof. The longer band counts twice and the shorter not at all. Equally long ones count
once each, so every sum here is twice the paper's.

1. `find_sets` tabulates, for each curve and point, the set of queries below the curve
   and the set above it. A set is a line of 512 bits, one for each query.
2. `sum_holding_lengths` takes each band, and joins the sets below its floor and above
   its roof, point by point. It stops once all queries are outside: on real curves,
   within a few points. Those that are left get the band's length.

If the table does not cover all points, the few queries left are tested one by one.
"""

import numpy as np

from .._typing import Array, Floats
from .jit import compiled, kernel
from .lanes import (
    bit_or,
    count_ones,
    greater_bits,
    is_full,
    load_line,
    load_word,
    lowest_bit,
    repeat_word,
    store,
)
from .masks import ONE, ZERO, valid_bits

# Lengths that differ by less than this share of the domain differ by rounding alone.
EQUAL_LENGTH = 1e-12
_TILE = 32  # curves whose sets stay in the cache together
_POINTS_PER_CHECK = 4  # of the end of a loop, as a mispredicted branch costs as much
N_QUERIES = 512  # the bits in a line
_WORDS = N_QUERIES // 64
# The two sets of a curve at a point,
_BELOW = 0
_ABOVE = 1
# and the two that follow its last point.
_EQUAL = 0
_EXCLUDED = 1


@kernel("NP QP - - NKSW")
def find_sets(
    ordinals: Array, queries: Array, n_points: int, held_out: bool, out: Array
) -> None:
    """Write the queries below, and those above, each curve at each of the first points.

    ``out`` has shape (n_curves, n_tabled + 1, 2, _WORDS). A curve's last two sets are
    the queries that equal it, and those for which its bands do not count, because it is
    held out. Bits beyond the last query are set in both.
    """
    n_tabled = out.shape[1] - 1
    columns = np.zeros((n_tabled, N_QUERIES), ordinals.dtype)
    for q in range(len(queries)):
        for t in range(n_tabled):
            columns[t, q] = queries[q, t]
    claimed = np.zeros(_WORDS, np.uint64)  # the queries that have a curve held out
    for i in range(len(ordinals)):
        for w in range(_WORDS):
            present = valid_bits(len(queries), w) if 64 * w < len(queries) else ZERO
            equal = present
            for t in range(n_tabled):
                curve = repeat_word(ordinals, i * ordinals.shape[1] + t)
                others = load_word(columns, t * N_QUERIES + 64 * w)
                below, above = greater_bits(curve, others), greater_bits(others, curve)
                out[i, t, _BELOW, w], out[i, t, _ABOVE, w] = below, above
                equal &= ~(below | above)
            unsure = equal  # they may still differ at a point that is not tabled
            while unsure:
                bit = lowest_bit(unsure)
                unsure &= unsure - ONE
                for t in range(n_tabled, n_points):
                    if ordinals[i, t] != queries[64 * w + bit, t]:
                        equal &= ~(ONE << np.uint64(bit))
                        break
            own = equal & ~claimed[w] if held_out else ZERO
            claimed[w] |= own
            out[i, n_tabled, _EQUAL, w] = equal | ~present
            out[i, n_tabled, _EXCLUDED, w] = own | ~present


@kernel("NP QP T NKSW -")
def sum_holding_lengths(
    ordinals: Array, queries: Array, weights: Floats, sets: Array, part: tuple[int, int]
) -> Floats:
    """Sum, for each query, the lengths of the corrected bands that hold it."""
    n_curves, width = ordinals.shape
    lengths = _byte_lengths(weights)
    domain = 0.0
    even = True
    for weight in weights:
        domain += weight
        even &= weight == 1
    totals = np.zeros(len(queries))
    as_edge = np.zeros(n_curves)  # the length of the bands that each curve bounds
    # Side 0 of a pair is the band with curve i as its floor, and side 1 that with j.
    # These are the points at which each does not exist, as its floor is on top.
    crossed = np.empty((2, width // 64), np.uint64)
    settled = np.empty(_WORDS, np.uint64)
    for start in range(part[0] * _TILE, n_curves, part[1] * _TILE):
        for i in range(start, n_curves):
            for j in range(start, min(start + _TILE, i)):
                i_on_top = j_on_top = 0.0  # as lengths
                for word in range(width // 64):
                    first = load_word(ordinals, i * width + 64 * word)
                    second = load_word(ordinals, j * width + 64 * word)
                    i_bits = greater_bits(first, second)
                    j_bits = greater_bits(second, first)
                    crossed[0, word], crossed[1, word] = i_bits, j_bits
                    if even:
                        i_on_top += count_ones(i_bits)
                        j_on_top += count_ones(j_bits)
                    else:
                        i_on_top += _length_of(i_bits, word, lengths)
                        j_on_top += _length_of(j_bits, word, lengths)
                lead = sign_of_difference(j_on_top - i_on_top, domain)
                for side in range(lead < 0, 2 - (lead > 0)):  # the longer, or both
                    band = (j, i, side) if side else (i, j, side)
                    length = domain - (j_on_top if side else i_on_top)
                    gain = (1 + abs(lead)) * length
                    if j_on_top + i_on_top == 0:  # the two curves are equal
                        _add_to_copies(sets, i, j, gain, totals)
                        continue
                    as_edge[i] += gain
                    as_edge[j] += gain
                    if _mark_outside_queries(sets, band, crossed, settled):
                        n_tabled = sets.shape[1] - 1
                        _test_the_rest(
                            ordinals, queries, n_tabled, band, crossed, settled
                        )
                        for w in range(_WORDS):
                            _add_to_set(~settled[w], w, gain, totals)
    # A band holds the queries that equal one of its edges.
    for i in range(n_curves):
        _add_to_copies(sets, i, i, as_edge[i], totals)
    return totals


@compiled
def _mark_outside_queries(
    sets: Array, band: tuple[int, int, int], crossed: Array, settled: Array
) -> bool:
    """Mark the queries that leave a band or equal an edge, and tell if any remain."""
    floor, roof, side = band
    n_tabled = sets.shape[1] - 1
    # Flat indices into the sets: those of each edge start here.
    per_point = 2 * _WORDS
    floor_start = floor * (n_tabled + 1) * per_point
    roof_start = roof * (n_tabled + 1) * per_point
    equal_at = n_tabled * per_point
    equal_to_floor = load_line(sets, floor_start + equal_at)
    marked = bit_or(equal_to_floor, load_line(sets, roof_start + equal_at))
    for word in range((n_tabled + 63) // 64):
        points = valid_bits(n_tabled, word) & ~crossed[side, word]
        while points and not is_full(marked):
            at = 0
            for _ in range(_POINTS_PER_CHECK):  # at the end, the last point again
                at = per_point * (64 * word + lowest_bit(points)) if points else at
                points &= points - ONE
                below_floor = load_line(sets, floor_start + at)
                above_roof = load_line(sets, roof_start + at + _WORDS)
                marked = bit_or(marked, bit_or(below_floor, above_roof))
    store(settled, 0, marked)
    return not is_full(marked)


@compiled
def _test_the_rest(
    ordinals: Array,
    queries: Array,
    n_tabled: int,
    band: tuple[int, int, int],
    crossed: Array,
    settled: Array,
) -> None:
    """Test the remaining queries one by one, at the points that have no sets."""
    floor, roof, side = band
    width = ordinals.shape[1]
    for w in range(_WORDS if n_tabled <= width - 64 else 0):
        remaining = ~settled[w]
        while remaining:
            bit = lowest_bit(remaining)
            remaining &= remaining - ONE
            for t in range(n_tabled, width, 64):
                query = load_word(queries, (64 * w + bit) * width + t)
                outside = greater_bits(load_word(ordinals, floor * width + t), query)
                outside |= greater_bits(query, load_word(ordinals, roof * width + t))
                if outside & ~crossed[side, t // 64]:
                    settled[w] |= ONE << np.uint64(bit)
                    break


@compiled
def _add_to_copies(sets: Array, i: int, j: int, gain: float, totals: Floats) -> None:
    """Credit the queries that equal both of two curves, unless they are held out."""
    for w in range(_WORDS):
        excluded = sets[i, -1, _EXCLUDED, w] | sets[j, -1, _EXCLUDED, w]
        _add_to_set(sets[i, -1, _EQUAL, w] & ~excluded, w, gain, totals)


@compiled
def _add_to_set(held: np.uint64, word: int, gain: float, totals: Floats) -> None:
    """Add to the total of each query whose bit is set in this word of a set."""
    while held:
        totals[np.uint64(64 * word + lowest_bit(held))] += gain
        held &= held - ONE


@compiled
def _byte_lengths(weights: Floats) -> Floats:
    """Tabulate the length of each subset of each eight points."""
    lengths = np.zeros(((len(weights) + 63) // 64 * 8, 256))
    for point in range(len(weights)):
        byte = point // 8
        bit = 1 << (point % 8)
        for subset in range(bit):
            lengths[byte, bit + subset] = lengths[byte, subset] + weights[point]
    return lengths


@compiled
def _length_of(points: np.uint64, word: int, lengths: Floats) -> float:
    """Return the length of the points whose bits are set, from `_byte_lengths`."""
    total = 0.0
    for byte in range(8):
        subset = (points >> np.uint64(8 * byte)) & np.uint64(255)
        total += lengths[8 * word + byte, subset]
    return total


@compiled
def sign_of_difference(difference: float, domain: float) -> int:
    """Return the sign of a difference in length, or zero if it is only rounding."""
    tolerance = EQUAL_LENGTH * domain
    return int(difference > tolerance) - int(difference < -tolerance)
