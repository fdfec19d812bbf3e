"""The first, the longest and the last run of a band within a stretch: its summary.

A line of lanes holds one band each: those of one curve with a *tile* of partners. The
summaries of two halves join in a few steps, and curves with one pattern in a stretch
have the same summary there. So it is found once for each of the `patterns`, from the
blocks up.

Where a stretch is one unbroken run, its last run is written with all bits set.
"""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Integers
from .jit import compiled_in_place
from .lanes import (
    LINE_BYTES,
    add,
    both,
    count_lanes,
    differ,
    either,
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
    """Those of one tile, for a few words."""

    lines: Array  # three for each pattern
    starts: Integers  # (n_words, n_nodes): the patterns that come before a node's
    octets: Array  # where each partner is above, and below, within one block

    @classmethod
    def empty(cls, domain: Domain, n_curves: int) -> "Summaries":
        lane, n_words = domain.weights.dtype, len(domain.weights)
        # As many as there can be. Memory that is never written costs nothing.
        n_patterns = min(n_words, WORDS_AT_ONCE) * (N_NODES - 1) * n_curves
        return cls(
            lines=empty_lines(3 * n_patterns, lane),
            starts=np.empty((n_words, N_NODES), np.int64),
            octets=empty_lines(2, lane),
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
    octets, lines = out.octets, out.lines
    n_lanes, shift = count_lanes(lines), np.uint64(STARTS[node])
    for j in range(tile[1] - tile[0]):
        octets[j] = above[word, np.uint64(tile[0] + j)] >> shift
    for j in range(tile[1] - tile[0]):
        octets[n_lanes + j] = below[word, np.uint64(tile[0] + j)] >> shift
    up, down = load_line(octets, 0), load_line(octets, n_lanes)
    at = 3 * n_lanes * out.starts[word, node]
    for k in range(patterns.counts[word, node]):
        curve = patterns.examples[word, node, k]
        if curve >= tile[1]:
            break
        both_above = both(up, fill(up, above[word, curve] >> shift))
        both_below = both(down, fill(up, below[word, curve] >> shift))
        outside = either(both_above, both_below)
        going = differ(outside, fill(up, -1 if inside else 0))
        if n_lanes == LINE_BYTES:
            first, longest, last = _count_runs(going, domain.lengths[word, node])
        else:
            first, longest, last = _weigh_runs(going, domain.weights[word, shift:])
        store(lines, at, first)
        store(lines, at + n_lanes, longest)
        store(lines, at + 2 * n_lanes, last)
        at += 3 * n_lanes


@compiled_in_place
def _weigh_runs(going: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Summarise the runs of ones in the lowest eight bits of each lane."""
    first = longest = last = fill(going, 0)
    unbroken = fill(going, -1)
    for t in range(8):
        bit = fill(going, 1 << t)
        is_set = equal(both(going, bit), bit)
        last = both(add(last, fill(going, weights[t])), is_set)
        unbroken = both(unbroken, is_set)
        first = larger(first, both(last, unbroken))
        longest = larger(longest, last)
    return first, longest, either(last, unbroken)


@compiled_in_place
def _count_runs(going: Array, n_points: int) -> tuple[Array, Array, Array]:
    """Do the same in half the steps, where a lane is a byte and each point counts 1."""
    going = both(going, fill(going, (1 << n_points) - 1))
    longest = last = fill(going, 0)
    for t in range(8):
        # Bit t is zero, or else at least as large as any run that ends there.
        last = smaller(add(last, fill(going, 1)), both(going, fill(going, 1 << t)))
        longest = larger(longest, last)
    ones = fill(going, -1)
    first = trailing_zeros(differ(going, ones))
    return first, longest, either(last, equal(going, ones))


@compiled_in_place
def _join_halves(
    stop: int,
    word: int,
    node: int,
    domain: Domain,
    patterns: Patterns,
    out: Summaries,
) -> None:
    """Summarise a stretch from its halves, for the patterns of the first curves."""
    lines = out.lines
    n_lanes, line = count_lanes(lines), load_line(lines, 0)
    left, right = 2 * node, 2 * node + 1
    left_start, right_start = out.starts[word, left], out.starts[word, right]
    left_length = fill(line, domain.lengths[word, left])
    right_length = fill(line, domain.lengths[word, right])
    at = 3 * n_lanes * out.starts[word, node]
    for k in range(patterns.counts[word, node]):
        if patterns.examples[word, node, k] >= stop:
            break
        a = 3 * n_lanes * (left_start + patterns.numbers[word, left, k])
        b = 3 * n_lanes * (right_start + patterns.numbers[word, right, k])
        left_last = load_line(lines, a + 2 * n_lanes)
        unbroken = equal(left_last, fill(line, -1))
        left_last = smaller(left_last, left_length)
        middle = add(left_last, load_line(lines, b))
        first = larger(load_line(lines, a), both(middle, unbroken))
        longest = larger(load_line(lines, a + n_lanes), middle)
        longest = larger(load_line(lines, b + n_lanes), longest)
        through = either(add(left_last, right_length), unbroken)
        last = smaller(load_line(lines, b + 2 * n_lanes), through)
        store(lines, at, first)
        store(lines, at + n_lanes, longest)
        store(lines, at + 2 * n_lanes, last)
        at += 3 * n_lanes
