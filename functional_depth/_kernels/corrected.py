"""cBD, from sets of queries: equation (3.1).

Of a pair's two candidate bands the longer counts twice and the shorter not at all.
Equally long ones count once each, so every sum here is twice the paper's.

A line of 512 bits holds one bit for each query. A band collects the queries
that leave it point by point, and stops once all have: on real curves, within a few.
"""

import numpy as np

from .._typing import Array, Floats
from .jit import compiled, kernel
from .lanes import (
    count_ones,
    either,
    greater_bits,
    is_full,
    load_line,
    load_word,
    lowest_bit,
    repeat_word,
    store,
)
from .masks import ONE, ZERO, word_of

# Lengths that differ by less than this share of the domain differ by rounding alone.
EQUAL_LENGTH = 1e-12
_TILE = 32  # curves whose sets stay in the cache together
_BETWEEN_TESTS = 4  # points: a wrong guess of the end costs as much as these
N_QUERIES, _WORDS = 512, 8
_EQUAL, _EXCLUDED = 0, 1


@kernel("NP QP - - NKSW")
def find_sets(
    codes: Array, queries: Array, n_points: int, held_out: bool, out: Array
) -> None:
    """Write the queries below, and those above, each curve at each of the first points.

    The last two sets are the queries that equal the curve, and those for which its
    bands do not count. Places beyond the last query are in both.
    """
    n_tabled = out.shape[1] - 1
    columns = np.zeros((n_tabled, N_QUERIES), codes.dtype)
    for q in range(len(queries)):
        for t in range(n_tabled):
            columns[t, q] = queries[q, t]
    claimed = np.zeros(_WORDS, np.uint64)
    for i in range(len(codes)):
        for w in range(_WORDS):
            present = word_of(len(queries), w) if 64 * w < len(queries) else ZERO
            equal = present
            for t in range(n_tabled):
                curve = repeat_word(codes, i * codes.shape[1] + t)
                others = load_word(columns, t * N_QUERIES + 64 * w)
                below, above = greater_bits(curve, others), greater_bits(others, curve)
                out[i, t, 0, w], out[i, t, 1, w] = below, above
                equal &= ~(below | above)
            unsure = equal
            while unsure:
                bit = lowest_bit(unsure)
                unsure &= unsure - ONE
                for t in range(n_tabled, n_points):
                    if codes[i, t] != queries[64 * w + bit, t]:
                        equal &= ~(ONE << np.uint64(bit))
                        break
            own = equal & ~claimed[w] if held_out else ZERO
            claimed[w] |= own
            out[i, n_tabled, _EQUAL, w] = equal | ~present
            out[i, n_tabled, _EXCLUDED, w] = own | ~present


@kernel("NP QP T NKSW -")
def sum_holding_lengths(
    codes: Array, queries: Array, weights: Floats, sets: Array, part: tuple[int, int]
) -> Floats:
    """Sum, for each query, the lengths of the corrected bands that hold it."""
    n_curves, width = codes.shape
    lengths, domain, even = _byte_lengths(weights), 0.0, True
    for weight in weights:
        domain += weight
        even &= weight == 1
    totals, own = np.zeros(len(queries)), np.zeros(n_curves)
    crossed = np.empty((2, width // 64), np.uint64)
    gone = np.empty(_WORDS, np.uint64)
    for start in range(part[0] * _TILE, n_curves, part[1] * _TILE):
        for i in range(start, n_curves):
            for j in range(start, min(start + _TILE, i)):
                down = up = 0.0
                for word in range(width // 64):
                    first = load_word(codes, i * width + 64 * word)
                    second = load_word(codes, j * width + 64 * word)
                    lower, higher = (
                        greater_bits(first, second),
                        greater_bits(second, first),
                    )
                    crossed[0, word], crossed[1, word] = lower, higher
                    down += (
                        count_ones(lower) if even else _measure(lower, word, lengths)
                    )
                    up += (
                        count_ones(higher) if even else _measure(higher, word, lengths)
                    )
                lead = lead_of(up - down, domain)
                for side in range(lead < 0, 2 - (lead > 0)):
                    band = (j, i, side) if side else (i, j, side)
                    gain = (1 + abs(lead)) * (domain - (up if side else down))
                    if up + down == 0:
                        _add_to_copies(sets, i, j, gain, totals)
                        continue
                    own[i], own[j] = own[i] + gain, own[j] + gain
                    if _collect_leavers(sets, band, crossed, gone):
                        n_tabled = sets.shape[1] - 1
                        _test_the_rest(codes, queries, n_tabled, band, crossed, gone)
                        for w in range(_WORDS):
                            _add(~gone[w], w, gain, totals)
    # A band holds the queries that equal one of its edges.
    for i in range(n_curves):
        _add_to_copies(sets, i, i, own[i], totals)
    return totals


@compiled
def _collect_leavers(
    sets: Array, band: tuple[int, int, int], crossed: Array, gone: Array
) -> bool:
    """Mark the queries that leave a band or equal an edge, and tell if any remain."""
    (floor, roof, side), n_tabled = band, sets.shape[1] - 1
    below, above = (
        (floor * (n_tabled + 1)) * 2 * _WORDS,
        (roof * (n_tabled + 1)) * 2 * _WORDS,
    )
    last = 2 * _WORDS * n_tabled
    left = either(load_line(sets, below + last), load_line(sets, above + last))
    for word in range((n_tabled + 63) // 64):
        points = word_of(n_tabled, word) & ~crossed[side, word]
        while points and not is_full(left):
            place = 0
            for _ in range(_BETWEEN_TESTS):  # at the end, the last point again
                place = (
                    2 * _WORDS * (64 * word + lowest_bit(points)) if points else place
                )
                points &= points - ONE
                lower = load_line(sets, below + place)
                left = either(
                    left, either(lower, load_line(sets, above + place + _WORDS))
                )
    store(gone, 0, left)
    return not is_full(left)


@compiled
def _test_the_rest(
    codes: Array,
    queries: Array,
    n_tabled: int,
    band: tuple[int, int, int],
    crossed: Array,
    gone: Array,
) -> None:
    """Test the remaining queries one by one, at the points that have no sets."""
    (floor, roof, side), width = band, codes.shape[1]
    for w in range(_WORDS if n_tabled <= width - 64 else 0):
        remaining = ~gone[w]
        while remaining:
            bit = lowest_bit(remaining)
            remaining &= remaining - ONE
            for t in range(n_tabled, width, 64):
                query = load_word(queries, (64 * w + bit) * width + t)
                outside = greater_bits(load_word(codes, floor * width + t), query)
                outside |= greater_bits(query, load_word(codes, roof * width + t))
                if outside & ~crossed[side, t // 64]:
                    gone[w] |= ONE << np.uint64(bit)
                    break


@compiled
def _add_to_copies(sets: Array, i: int, j: int, gain: float, totals: Floats) -> None:
    """Credit the queries that equal both of two curves, unless they are held out."""
    for w in range(_WORDS):
        excluded = sets[i, -1, _EXCLUDED, w] | sets[j, -1, _EXCLUDED, w]
        _add(sets[i, -1, _EQUAL, w] & ~excluded, w, gain, totals)


@compiled
def _add(held: np.uint64, word: int, gain: float, totals: Floats) -> None:
    while held:
        totals[np.uint64(64 * word + lowest_bit(held))] += gain
        held &= held - ONE


@compiled
def _byte_lengths(weights: Floats) -> Floats:
    """Tabulate the length of each subset of each eight points."""
    lengths = np.zeros(((len(weights) + 63) // 64 * 8, 256))
    for point in range(len(weights)):
        bit = 1 << (point % 8)
        for subset in range(bit):
            lengths[point // 8, bit + subset] = (
                lengths[point // 8, subset] + weights[point]
            )
    return lengths


@compiled
def _measure(points: np.uint64, word: int, lengths: Floats) -> float:
    total = 0.0
    for byte in range(8):
        total += lengths[
            8 * word + byte, (points >> np.uint64(8 * byte)) & np.uint64(255)
        ]
    return total


@compiled
def lead_of(difference: float, domain: float) -> int:
    """Return the sign of a difference in length, or zero if it is only rounding."""
    tolerance = EQUAL_LENGTH * domain
    return int(difference > tolerance) - int(difference < -tolerance)
