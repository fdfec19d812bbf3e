"""The first, the longest and the last run of a band within a stretch: its *summary*.

The first run is the one that starts at the stretch's first point, and the last one ends
at its last point. Either may have length zero. Two halves join as in a segment tree:

    first   = left first, plus the right first if the left half is one unbroken run
    longest = max(left longest, right longest, left last + right first)
    last    = right last, plus the left last if the right half is one unbroken run

So summaries are found point by point only in the blocks, and then joined up the tree,
once for each of the `patterns`. Each lane of a vector holds one band: that of a curve
with the pattern, and one curve of the current *tile* of `runs`.

Where a stretch is one unbroken run, its last run is written with all bits set.
"""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Integers
from .jit import compiled_in_place
from .lanes import (
    LINE_BYTES,
    add,
    bit_and,
    bit_or,
    bit_xor,
    count_lanes,
    empty_lines,
    equal,
    fill,
    larger,
    load_line,
    smaller,
    store,
    trailing_zeros,
)
from .patterns import FIRST_BLOCK, N_NODES, SIZES, STARTS, Patterns

WORDS_AT_ONCE = 4  # whose summaries stay in the cache together
# A summary is three consecutive lines.
FIRST = 0
LONGEST = 1
LAST = 2
SUMMARY_LINES = 3
_BLOCK_POINTS = 8


class Domain(NamedTuple):
    """The weights of the points, in the type of a lane."""

    n_points: int
    weights: Array  # (n_words, 64)
    lengths: Array  # (n_words, n_nodes)

    @classmethod
    def of(cls, weights: Array, n_words: int) -> "Domain":
        # The narrower a lane, the more bands a line holds. It needs room for one word.
        lane = np.uint8 if weights.max() == 1 else np.uint64
        padded = np.zeros((n_words, 64), lane)
        padded.flat[: len(weights)] = weights
        offsets = np.arange(64)[:, None] - STARTS
        in_node = (offsets >= 0) & (offsets < SIZES)
        return cls(len(weights), padded, padded @ in_node.astype(lane))


class Summaries(NamedTuple):
    """The summaries of one tile's bands, in `WORDS_AT_ONCE` words."""

    lines: Array  # a summary for each pattern
    starts: Integers  # (n_words, n_nodes): the number of summaries before a node's
    block_masks: Array  # a line each: where the tile is above, and below, in a block

    @classmethod
    def empty(cls, domain: Domain, n_curves: int) -> "Summaries":
        lane = domain.weights.dtype
        n_words = len(domain.weights)
        # As many as there can be. Memory that is never written costs nothing.
        n_patterns = min(n_words, WORDS_AT_ONCE) * (N_NODES - 1) * n_curves
        return cls(
            lines=empty_lines(SUMMARY_LINES * n_patterns, lane),
            starts=np.empty((n_words, N_NODES), np.int64),
            block_masks=empty_lines(2, lane),
        )


@compiled_in_place
def summarise_word(
    masks: tuple[Array, Array],
    tile: tuple[int, int],
    inside: bool,
    word: int,
    domain: Domain,
    patterns: Patterns,
    out: Summaries,
) -> None:
    """Summarise the listed stretches, for all curves up to the end of the tile."""
    for node in range(N_NODES - 1, 0, -1):  # halves before the whole
        if patterns.counts[word, node] == 0:
            continue
        if node >= FIRST_BLOCK:
            _summarise_block(masks, tile, inside, word, node, domain, patterns, out)
        else:
            _join_halves(tile[1], word, node, domain, patterns, out)


@compiled_in_place
def _summarise_block(
    masks: tuple[Array, Array],
    tile: tuple[int, int],
    inside: bool,
    word: int,
    node: int,
    domain: Domain,
    patterns: Patterns,
    out: Summaries,
) -> None:
    """Summarise a block point by point, for the patterns that the tile meets."""
    above, below = masks
    start, stop = tile
    block_masks = out.block_masks
    lines = out.lines
    n_lanes = count_lanes(lines)
    shift = np.uint64(STARTS[node])
    for j in range(stop - start):
        block_masks[j] = above[word, np.uint64(start + j)] >> shift
    for j in range(stop - start):
        block_masks[n_lanes + j] = below[word, np.uint64(start + j)] >> shift
    up, down = load_line(block_masks, 0), load_line(block_masks, n_lanes)
    at = SUMMARY_LINES * n_lanes * out.starts[word, node]
    for k in range(patterns.counts[word, node]):
        curve = patterns.examples[word, node, k]
        if curve >= stop:
            break
        both_above = bit_and(up, fill(up, above[word, curve] >> shift))
        both_below = bit_and(down, fill(up, below[word, curve] >> shift))
        outside = bit_or(both_above, both_below)
        in_run = bit_xor(outside, fill(up, -1 if inside else 0))
        if n_lanes == LINE_BYTES:  # a lane is a byte, which means an even grid
            first, longest, last = _count_runs(in_run, domain.lengths[word, node])
        else:
            first, longest, last = _weigh_runs(in_run, domain.weights[word, shift:])
        store(lines, at + FIRST * n_lanes, first)
        store(lines, at + LONGEST * n_lanes, longest)
        store(lines, at + LAST * n_lanes, last)
        at += SUMMARY_LINES * n_lanes


@compiled_in_place
def _weigh_runs(in_run: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Summarise the runs of ones in the lowest eight bits of each lane."""
    first = longest = last = fill(in_run, 0)
    unbroken = fill(in_run, -1)
    for t in range(_BLOCK_POINTS):
        bit = fill(in_run, 1 << t)
        is_set = equal(bit_and(in_run, bit), bit)
        last = bit_and(add(last, fill(in_run, weights[t])), is_set)
        unbroken = bit_and(unbroken, is_set)
        first = larger(first, bit_and(last, unbroken))
        longest = larger(longest, last)
    return first, longest, bit_or(last, unbroken)


@compiled_in_place
def _count_runs(in_run: Array, n_points: int) -> tuple[Array, Array, Array]:
    """Return `_weigh_runs` in half the steps, for byte lanes and weights of 1."""
    in_run = bit_and(in_run, fill(in_run, (1 << n_points) - 1))
    longest = last = fill(in_run, 0)
    for t in range(_BLOCK_POINTS):
        # Bit t is zero, or else at least as large as any run that ends there.
        bit = bit_and(in_run, fill(in_run, 1 << t))
        last = smaller(add(last, fill(in_run, 1)), bit)
        longest = larger(longest, last)
    ones = fill(in_run, -1)
    first = trailing_zeros(bit_xor(in_run, ones))
    return first, longest, bit_or(last, equal(in_run, ones))


@compiled_in_place
def _join_halves(
    stop: int,
    word: int,
    node: int,
    domain: Domain,
    patterns: Patterns,
    out: Summaries,
) -> None:
    """Summarise a stretch from its halves, for the curves before ``stop``."""
    lines = out.lines
    n_lanes = count_lanes(lines)
    stride = SUMMARY_LINES * n_lanes
    line = load_line(lines, 0)  # only its type is used
    left, right = 2 * node, 2 * node + 1
    left_start, right_start = out.starts[word, left], out.starts[word, right]
    left_length = fill(line, domain.lengths[word, left])
    right_length = fill(line, domain.lengths[word, right])
    at = stride * out.starts[word, node]
    for k in range(patterns.counts[word, node]):
        if patterns.examples[word, node, k] >= stop:
            break
        left_at = stride * (left_start + patterns.numbers[word, left, k])
        right_at = stride * (right_start + patterns.numbers[word, right, k])
        left_first = load_line(lines, left_at + FIRST * n_lanes)
        left_longest = load_line(lines, left_at + LONGEST * n_lanes)
        left_last = load_line(lines, left_at + LAST * n_lanes)
        right_first = load_line(lines, right_at + FIRST * n_lanes)
        right_longest = load_line(lines, right_at + LONGEST * n_lanes)
        right_last = load_line(lines, right_at + LAST * n_lanes)

        left_unbroken = equal(left_last, fill(line, -1))
        left_last = smaller(left_last, left_length)
        middle = add(left_last, right_first)
        first = larger(left_first, bit_and(middle, left_unbroken))
        longest = larger(right_longest, larger(left_longest, middle))
        last_if_right_unbroken = bit_or(add(left_last, right_length), left_unbroken)
        last = smaller(right_last, last_if_right_unbroken)
        store(lines, at + FIRST * n_lanes, first)
        store(lines, at + LONGEST * n_lanes, longest)
        store(lines, at + LAST * n_lanes, last)
        at += stride
