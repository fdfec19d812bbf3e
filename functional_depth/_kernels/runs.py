"""Longest runs inside and outside a band: equations (3.3) and (3.4).

A line of lanes holds one band each: those of one curve with a *tile* of partners. A
stretch of a band is summed up by its first, its longest and its last run, and the
*summaries* of two halves join in a few steps. Curves with one pattern in a stretch have
the same summary there. So it is found once for each of the `patterns`, from the blocks
up, and a curve then takes a whole root in one step.

Where a stretch is one unbroken run, its last run is written with all bits set.
"""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Floats, Integers
from .jit import compiled_in_place, kernel
from .lanes import (
    add,
    both,
    count_lanes,
    either,
    empty_lines,
    equal,
    fill,
    larger,
    load_like,
    load_line,
    multiply,
    smaller,
    store,
    widen,
    widen_signed,
)
from .masks import compare, merge, select
from .patterns import (
    DEPTH_FIRST,
    FIRST_BLOCK,
    N_NODES,
    SIZES,
    STARTS,
    Patterns,
    Scratch,
    find_patterns,
    order_by_crossings,
)

_WORDS_AT_ONCE = 4  # whose summaries stay in the cache together


class _Domain(NamedTuple):
    """The weights of the points, in the type of a lane."""

    n_points: int
    weights: Array  # (n_words, 64)
    lengths: Array  # (n_words, n_nodes)


class _Tables(NamedTuple):
    """Working memory for one tile. Indices count entries, and so lanes."""

    octets: Array  # where each partner is above, and below, within one block
    summaries: Array  # three lines for each pattern
    starts: Integers  # (n_words, n_nodes): where a node's summaries start
    roots_before: Integers  # each word, and the end
    root_lengths: Array
    root_places: Array  # (n_roots, n_curves): where each curve's summary is
    runs: Array  # for each curve, a line of open runs and one of the longest
    sums: Array  # of the longest runs, for each partner


def sum_longest_runs(
    codes: Array,
    queries: Array,
    weights: Array,
    inside: bool,
    held_out: bool,
    part: tuple[int, int],
) -> Floats:
    """Sum, for each query, its longest run inside (or outside) each band.

    The weights are whole numbers, of an unsigned type that holds their sum.
    """
    n_curves, n_words = len(codes), codes.shape[1] // 64
    domain = _lay_out(weights, n_words)
    tables = _empty_tables(n_curves, domain, weights)
    work = Patterns.empty(n_words, n_curves), Scratch.empty(n_curves), tables
    totals = np.zeros(len(queries))
    _sum_longest_runs(codes, queries, domain, inside, held_out, part, work, out=totals)
    return totals


def _lay_out(weights: Array, n_words: int) -> _Domain:
    # The narrower a lane, the more bands a line holds. It needs room for one word.
    lane = np.uint8 if weights.max() == 1 else np.uint64
    padded = np.zeros((n_words, 64), lane)
    padded.flat[: len(weights)] = weights
    offsets = np.arange(64)[:, None] - STARTS
    in_node = (offsets >= 0) & (offsets < SIZES)
    return _Domain(len(weights), padded, padded @ in_node.astype(lane))


def _empty_tables(n_curves: int, domain: _Domain, weights: Array) -> _Tables:
    lane, n_words = domain.weights.dtype, len(domain.weights)
    octets = empty_lines(2, lane)
    n_lanes = len(octets) // 2
    # As many as there can be. Memory that is never written costs nothing.
    n_patterns = min(n_words, _WORDS_AT_ONCE) * (N_NODES - 1) * n_curves
    small = 2 * n_curves * int(weights.sum()) < 2**32
    return _Tables(
        octets=octets,
        summaries=empty_lines(3 * n_patterns, lane),
        starts=np.empty((n_words, N_NODES), np.int64),
        roots_before=np.empty(n_words + 1, np.int64),
        root_lengths=np.empty(n_words * FIRST_BLOCK, weights.dtype),
        root_places=np.empty((n_words * FIRST_BLOCK, n_curves), np.uint32),
        runs=empty_lines(
            2 * n_curves * weights.itemsize // lane.itemsize, weights.dtype
        ),
        sums=np.empty(n_lanes, np.uint32 if small else np.float64),
    )


@kernel("NP QP - - - - - Q")
def _sum_longest_runs(
    codes: Array,
    queries: Array,
    domain: _Domain,
    inside: bool,
    held_out: bool,
    part: tuple[int, int],
    work: tuple[Patterns, Scratch, _Tables],
    out: Floats,
) -> None:
    patterns, scratch, tables = work
    n_lanes = count_lanes(tables.summaries)
    stride = part[1] * n_lanes
    for q in range(len(queries)):
        above, below, counts = merge(*compare(codes, queries, q), held_out)
        order_by_crossings(above, below, scratch)
        order = scratch.order[: len(counts)]
        above, below, counts = select(above, below, counts, order)
        masks, size = (above, below), len(counts)
        # A summary costs as much as two steps, and listing as much as two tiles.
        most = (size - 2 * stride) // 2
        find_patterns(masks, domain.n_points, most, scratch, patterns)
        _place_summaries(size, domain, patterns, tables)
        for start in range(part[0] * n_lanes, size, stride):
            stop = start + n_lanes if start + n_lanes < size else size
            _find_runs(masks, (start, stop), inside, domain, patterns, tables)
            out[q] += _sum_tile(counts, (start, stop), tables)


@compiled_in_place
def _place_summaries(
    size: int, domain: _Domain, patterns: Patterns, tables: _Tables
) -> None:
    """Give each pattern its place, and list the roots from left to right."""
    n_roots = place = 0
    for word in range(len(patterns.counts)):
        tables.roots_before[word] = n_roots
        place = place if word % _WORDS_AT_ONCE else 0
        for node in DEPTH_FIRST:
            tables.starts[word, node] = place
            if patterns.is_root[word, node]:
                for i in range(size):
                    number = patterns.numbers[word, node, i]
                    tables.root_places[n_roots, i] = place + number
                tables.root_lengths[n_roots] = domain.lengths[word, node]
                n_roots += 1
            place += patterns.counts[word, node]
    tables.roots_before[len(patterns.counts)] = n_roots


@compiled_in_place
def _find_runs(
    masks: tuple[Array, Array],
    tile: tuple[int, int],
    inside: bool,
    domain: _Domain,
    patterns: Patterns,
    tables: _Tables,
) -> None:
    """Find the longest runs of a tile with all curves up to its end."""
    n_words, first_root = len(patterns.counts), 0
    for word in range(n_words):
        for node in range(N_NODES - 1, 0, -1):  # halves before the whole
            if patterns.counts[word, node] == 0:
                continue
            if node >= FIRST_BLOCK:
                _summarise(masks, tile, inside, word, node, domain, patterns, tables)
            else:
                _join(tile[1], word, node, domain, patterns, tables)
        if (word + 1) % _WORDS_AT_ONCE == 0 or word + 1 == n_words:
            _advance(tile[1], first_root, tables.roots_before[word + 1], tables)
            first_root = tables.roots_before[word + 1]


@compiled_in_place
def _summarise(
    masks: tuple[Array, Array],
    tile: tuple[int, int],
    inside: bool,
    word: int,
    node: int,
    domain: _Domain,
    patterns: Patterns,
    tables: _Tables,
) -> None:
    """Summarise a block point by point, for the patterns that the tile meets."""
    above, below = masks
    octets, summaries = tables.octets, tables.summaries
    n_lanes, shift = count_lanes(summaries), np.uint64(STARTS[node])
    for j in range(tile[1] - tile[0]):
        octets[j] = above[word, np.uint64(tile[0] + j)] >> shift
    for j in range(tile[1] - tile[0]):
        octets[n_lanes + j] = below[word, np.uint64(tile[0] + j)] >> shift
    up, down = load_line(octets, 0), load_line(octets, n_lanes)
    at = 3 * n_lanes * tables.starts[word, node]
    for k in range(patterns.counts[word, node]):
        curve = patterns.examples[word, node, k]
        if curve >= tile[1]:
            break
        both_above = both(up, fill(up, above[word, curve] >> shift))
        both_below = both(down, fill(up, below[word, curve] >> shift))
        outside = either(both_above, both_below)
        first = longest = last = fill(up, 0)
        unbroken = fill(up, -1)
        for t in range(8):
            bit = both(outside, fill(up, 1 << t))
            going = equal(bit, fill(up, 0 if inside else 1 << t))
            weight = fill(up, domain.weights[word, shift + np.uint64(t)])
            last = both(add(last, weight), going)
            unbroken = both(unbroken, going)
            first = larger(first, both(last, unbroken))
            longest = larger(longest, last)
        store(summaries, at, first)
        store(summaries, at + n_lanes, longest)
        store(summaries, at + 2 * n_lanes, either(last, unbroken))
        at += 3 * n_lanes


@compiled_in_place
def _join(
    stop: int,
    word: int,
    node: int,
    domain: _Domain,
    patterns: Patterns,
    tables: _Tables,
) -> None:
    """Summarise a stretch from its halves, for the patterns of the first curves."""
    summaries = tables.summaries
    n_lanes, line = count_lanes(summaries), load_line(summaries, 0)
    left, right = 2 * node, 2 * node + 1
    left_start, right_start = tables.starts[word, left], tables.starts[word, right]
    left_length = fill(line, domain.lengths[word, left])
    right_length = fill(line, domain.lengths[word, right])
    at = 3 * n_lanes * tables.starts[word, node]
    for k in range(patterns.counts[word, node]):
        if patterns.examples[word, node, k] >= stop:
            break
        a = 3 * n_lanes * (left_start + patterns.numbers[word, left, k])
        b = 3 * n_lanes * (right_start + patterns.numbers[word, right, k])
        left_last = load_line(summaries, a + 2 * n_lanes)
        unbroken = equal(left_last, fill(line, -1))
        left_last = smaller(left_last, left_length)
        middle = add(left_last, load_line(summaries, b))
        first = larger(load_line(summaries, a), both(middle, unbroken))
        longest = larger(load_line(summaries, a + n_lanes), middle)
        longest = larger(load_line(summaries, b + n_lanes), longest)
        through = either(add(left_last, right_length), unbroken)
        last = smaller(load_line(summaries, b + 2 * n_lanes), through)
        store(summaries, at, first)
        store(summaries, at + n_lanes, longest)
        store(summaries, at + 2 * n_lanes, last)
        at += 3 * n_lanes


@compiled_in_place
def _advance(stop: int, first_root: int, stop_root: int, tables: _Tables) -> None:
    """Carry the runs of the first curves through the roots that are ready."""
    summaries, runs = tables.summaries, tables.runs
    n_lanes = count_lanes(summaries)
    nothing = fill(widen(load_line(summaries, 0), runs), 0)
    for i in range(stop):
        run = longest = nothing
        if first_root > 0:
            run = load_like(runs, 2 * i * n_lanes, nothing)
            longest = load_like(runs, (2 * i + 1) * n_lanes, nothing)
        for root in range(np.uint64(first_root), np.uint64(stop_root)):
            at = 3 * n_lanes * tables.root_places[root, i]
            first = widen(load_line(summaries, at), runs)
            within = widen(load_line(summaries, at + n_lanes), runs)
            last = widen_signed(load_line(summaries, at + 2 * n_lanes), runs)
            longest = larger(longest, larger(add(run, first), within))
            run = smaller(add(run, fill(run, tables.root_lengths[root])), last)
        store(runs, 2 * i * n_lanes, run)
        store(runs, (2 * i + 1) * n_lanes, longest)


@compiled_in_place
def _sum_tile(counts: Integers, tile: tuple[int, int], tables: _Tables) -> float:
    """Add up the longest runs of all bands of a tile."""
    runs, sums = tables.runs, tables.sums
    start, stop = tile
    n_lanes = count_lanes(tables.summaries)
    line = widen(load_line(tables.summaries, 0), runs)
    twice = fill(widen(line, sums), 0)
    for i in range(stop):
        longest = widen(load_like(runs, (2 * i + 1) * n_lanes, line), sums)
        # Pairs within the tile come up twice by themselves.
        times = counts[i] * (2 if i < start else 1)
        twice = add(twice, multiply(longest, fill(longest, times)))
    store(sums, 0, twice)
    total = 0.0
    for i in range(start, stop):
        with_itself = runs[(2 * i + 1) * n_lanes + i - start]
        total += counts[i] * (np.float64(sums[i - start]) - with_itself) / 2
    return total
