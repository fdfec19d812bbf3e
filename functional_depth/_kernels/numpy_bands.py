"""The band depths of a small sample in NumPy, which need not wait for the compiler.

They test every band for every query. All count in whole numbers, so they give what
their kernels give, to the bit. Each ``seconds_for`` function estimates the time of the
one above it, generously enough to keep jobs that need much memory away from it.
"""

import math
from functools import reduce
from itertools import combinations

import numpy as np

from .._typing import Array, Booleans, Floats, Integers

# Estimates of time, which only decide between NumPy and the kernels.
_SECONDS_PER_COMPARISON = 1e-8  # of a reference value with a query's
_SECONDS_PER_MEMBER = 1e-7  # to list one curve of one band
_SECONDS_PER_WORD_TEST = 1e-9
_SECONDS_PER_WORD = 5e-6  # the calls of NumPy in one pass of a loop
_OVERHEAD_WORDS = 16  # the fixed costs equal those of so many more words
_SECONDS_PER_PAIR = 5e-9  # of the runs, at one point
_SECONDS_PER_PAIR_AND_QUERY = 6e-10
_SECONDS_PER_POINT = 6e-6
_OVERHEAD_POINTS = 32
_MAX_COUNT = 2**60  # keeps a binomial coefficient within the range of a float


def count_bands(ordinals: Array, queries: Array, size: int, held_out: bool) -> Floats:
    """Count the bands of ``size`` curves that hold each query on the whole domain."""
    above, below = _sides(ordinals, queries)
    members = _subsets(len(ordinals), size)
    holds = _counted(above, below, held_out)[members].all(axis=0)
    for word in *_pack(above), *_pack(below):
        holds &= reduce(np.bitwise_and, (word[curves] for curves in members)) == 0
    return np.asarray(holds.sum(axis=0), np.float64)


def seconds_for_bands(ordinals: Array, queries: Array, size: int) -> float:
    n_members = size * min(math.comb(len(ordinals), size), _MAX_COUNT)
    n_words = 2 * ordinals.shape[1] // 64  # of both masks
    per_member = _SECONDS_PER_WORD_TEST * len(queries) * (n_words + _OVERHEAD_WORDS)
    testing = n_members * (_SECONDS_PER_MEMBER + per_member)
    looping = _SECONDS_PER_WORD * n_words
    return float(_seconds_for_sides(ordinals, queries) + testing + looping)


def sum_holding_lengths(ordinals: Array, queries: Array, held_out: bool) -> Floats:
    """Sum twice the lengths of the corrected bands that hold each query."""
    above, below = _sides(ordinals, queries)
    in_band = ordinals.T[:, :, None] <= ordinals.T[:, None, :]  # (point, floor, roof)
    lengths = in_band.sum(axis=0)
    # Of a pair's two bands the longer counts twice, and equally long ones once each.
    gains = lengths * (1 + np.sign(lengths - lengths.T))
    np.fill_diagonal(gains, 0)
    floors, roofs = gains.nonzero()
    counted = _counted(above, below, held_out)
    holds = counted[floors] & counted[roofs]
    packed = _pack(above), _pack(below), _pack(in_band)
    for up, down, points in zip(*packed, strict=True):
        holds &= (up[floors] | down[roofs]) & points[floors, roofs, None] == 0
    return np.asarray(gains[floors, roofs] @ holds, np.float64)


def seconds_for_lengths(ordinals: Array, queries: Array) -> float:
    return seconds_for_bands(ordinals, queries, 2) + _seconds_for_sides(
        ordinals, ordinals
    )


def sum_longest_runs(
    ordinals: Array, queries: Array, inside: bool, held_out: bool
) -> Floats:
    """Sum, for each query, its longest run inside (or outside) each band."""
    above, below = _sides(ordinals, queries)
    first, second = _subsets(len(ordinals), 2)
    run = np.zeros((len(first), len(queries)), np.min_scalar_type(len(above)))
    longest = run.copy()
    for sides in above.view(np.int8) - below.view(np.int8):
        same_side = sides.take(first, axis=0) * sides.take(second, axis=0)
        run += 1
        run *= same_side <= 0 if inside else same_side > 0
        np.maximum(longest, run, out=longest)
    counted = _counted(above, below, held_out)
    return np.asarray((longest * counted[first] * counted[second]).sum(axis=0), float)


def seconds_for_runs(ordinals: Array, queries: Array) -> float:
    per_pair = _SECONDS_PER_PAIR + _SECONDS_PER_PAIR_AND_QUERY * len(queries)
    per_point = math.comb(len(ordinals), 2) * per_pair + _SECONDS_PER_POINT
    looping = per_point * (ordinals.shape[1] + _OVERHEAD_POINTS)
    return float(_seconds_for_sides(ordinals, queries) + looping)


def _sides(ordinals: Array, queries: Array) -> tuple[Booleans, Booleans]:
    """Tell where each curve is above and below each query: (point, curve, query)."""
    curves = np.ascontiguousarray(ordinals.T)[:, :, None]
    others = np.ascontiguousarray(queries.T)[:, None, :]
    return curves > others, curves < others


def _seconds_for_sides(ordinals: Array, queries: Array) -> float:
    return _SECONDS_PER_COMPARISON * ordinals.size * len(queries)


def _counted(above: Booleans, below: Booleans, held_out: bool) -> Booleans:
    """Mark the curves that count for each query: held out, all but its first copy."""
    copies = ~(above.any(axis=0) | below.any(axis=0))
    is_first_copy = copies & (copies.cumsum(axis=0) == 1)
    return np.asarray(~(is_first_copy & held_out))


def _subsets(n: int, size: int) -> Integers:
    """List the subsets of ``range(n)``, as an array of shape (size, n_subsets)."""
    return np.fromiter(combinations(range(n), size), (np.intp, size)).T


def _pack(bits: Booleans) -> Array:
    """Put each 64 entries of the first axis into one word."""
    n_words = math.ceil(len(bits) / 64)
    padded = np.zeros((*bits.shape[1:], 64 * n_words), np.bool_)
    padded[..., : len(bits)] = np.moveaxis(bits, 0, -1)
    return np.moveaxis(np.packbits(padded, axis=-1).view(np.uint64), -1, 0)
