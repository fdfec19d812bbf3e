"""Longest runs inside and outside a band: equations (3.3) and (3.4).

A *run* is a stretch of consecutive points at which the query is inside (or outside) the
band of two curves. For each query:

1. Curves with equal `masks` are merged, and the `patterns` cut the domain into *roots*,
   stretches in which many curves pass the query alike.
2. The curves are taken a *tile* at a time, one to each lane of a vector, and paired
   with every curve up to the end of the tile.
3. For each pattern in each root, `summaries` finds the first, the longest and the last
   run of its bands with the tile.
4. Each curve then crosses a whole root in one step: its open run goes on with the first
   run of its pattern's summary, and is replaced by the last.
"""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Floats, Integers
from .jit import compiled_in_place, kernel
from .lanes import (
    add,
    count_lanes,
    empty_lines,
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
    BLOCKS_PER_WORD,
    DEPTH_FIRST,
    Patterns,
    Scratch,
    find_patterns,
    order_by_crossings,
)
from .summaries import (
    FIRST,
    LAST,
    LONGEST,
    SUMMARY_LINES,
    WORDS_AT_ONCE,
    Domain,
    Summaries,
    summarise_word,
)


class _Tables(NamedTuple):
    """Working memory for one tile."""

    summaries: Summaries
    roots_before: Integers  # (n_words + 1,): the number of roots before each word
    root_lengths: Array  # (n_roots,)
    root_places: Array  # (n_roots, n_curves): which summary each curve has
    runs: Array  # for each curve, a vector of the open runs and one of the longest
    sums: Array  # of the longest runs, for each curve of the tile


def sum_longest_runs(
    ordinals: Array,
    queries: Array,
    weights: Array,
    inside: bool,
    held_out: bool,
    part: tuple[int, int],
) -> Floats:
    """Sum, for each query, its longest run inside (or outside) each band.

    The weights are whole numbers, of an unsigned type that holds their sum.
    """
    n_curves = len(ordinals)
    n_words = ordinals.shape[1] // 64
    domain = Domain.of(weights, n_words)
    tables = _empty_tables(n_curves, domain, weights)
    work = Patterns.empty(n_words, n_curves), Scratch.empty(n_curves), tables
    totals = np.zeros(len(queries))
    _sum_longest_runs(
        ordinals, queries, domain, inside, held_out, part, work, out=totals
    )
    return totals


def _empty_tables(n_curves: int, domain: Domain, weights: Array) -> _Tables:
    summaries = Summaries.empty(domain, n_curves)
    n_lanes = len(summaries.block_masks) // 2
    n_words = len(domain.weights)
    lines_per_run = weights.itemsize // summaries.lines.itemsize
    fits_32_bits = 2 * n_curves * int(weights.sum()) < 2**32
    return _Tables(
        summaries=summaries,
        roots_before=np.empty(n_words + 1, np.int64),
        root_lengths=np.empty(n_words * BLOCKS_PER_WORD, weights.dtype),
        root_places=np.empty((n_words * BLOCKS_PER_WORD, n_curves), np.uint32),
        runs=empty_lines(2 * n_curves * lines_per_run, weights.dtype),
        sums=np.empty(n_lanes, np.uint32 if fits_32_bits else np.float64),
    )


@kernel("NP QP - - - - - Q")
def _sum_longest_runs(
    ordinals: Array,
    queries: Array,
    domain: Domain,
    inside: bool,
    held_out: bool,
    part: tuple[int, int],
    work: tuple[Patterns, Scratch, _Tables],
    out: Floats,
) -> None:
    patterns, scratch, tables = work
    n_lanes = count_lanes(tables.summaries.lines)
    stride = part[1] * n_lanes
    for q in range(len(queries)):
        above, below, counts = merge(*compare(ordinals, queries, q), held_out)
        order_by_crossings(above, below, scratch)
        order = scratch.order[: len(counts)]
        above, below, counts = select(above, below, counts, order)
        masks = above, below
        size = len(counts)
        # A root with more patterns would not pay: a summary costs as much as two
        # curves' steps, and listing the patterns as much as two tiles.
        max_patterns = (size - 2 * stride) // 2
        find_patterns(masks, domain.n_points, max_patterns, scratch, patterns)
        _place_summaries(size, domain, patterns, tables)
        for start in range(part[0] * n_lanes, size, stride):
            stop = start + n_lanes if start + n_lanes < size else size
            _find_runs(masks, (start, stop), inside, domain, patterns, tables)
            out[q] += _sum_tile(counts, (start, stop), tables)


@compiled_in_place
def _place_summaries(
    size: int, domain: Domain, patterns: Patterns, tables: _Tables
) -> None:
    """Give each pattern its place, and list the roots from left to right."""
    n_roots = place = 0
    for word in range(len(patterns.counts)):
        tables.roots_before[word] = n_roots
        place = place if word % WORDS_AT_ONCE else 0  # the memory is then used again
        for node in DEPTH_FIRST:
            tables.summaries.starts[word, node] = place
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
    domain: Domain,
    patterns: Patterns,
    tables: _Tables,
) -> None:
    """Find the longest runs of a tile with all curves up to its end."""
    n_words = len(patterns.counts)
    first_root = 0
    for word in range(n_words):
        summarise_word(masks, tile, inside, word, domain, patterns, tables.summaries)
        if (word + 1) % WORDS_AT_ONCE == 0 or word + 1 == n_words:
            _advance(tile[1], first_root, tables.roots_before[word + 1], tables)
            first_root = tables.roots_before[word + 1]


@compiled_in_place
def _advance(stop: int, first_root: int, stop_root: int, tables: _Tables) -> None:
    """Carry the runs of the curves before ``stop`` through some summarised roots."""
    summaries = tables.summaries.lines
    runs = tables.runs
    n_lanes = count_lanes(summaries)
    zeros = fill(widen(load_line(summaries, 0), runs), 0)
    for i in range(stop):
        run = longest = zeros
        if first_root > 0:
            run = load_like(runs, 2 * i * n_lanes, zeros)
            longest = load_like(runs, (2 * i + 1) * n_lanes, zeros)
        for root in range(np.uint64(first_root), np.uint64(stop_root)):
            at = SUMMARY_LINES * n_lanes * tables.root_places[root, i]
            first = widen(load_line(summaries, at + FIRST * n_lanes), runs)
            within = widen(load_line(summaries, at + LONGEST * n_lanes), runs)
            last = widen_signed(load_line(summaries, at + LAST * n_lanes), runs)
            longest = larger(longest, larger(add(run, first), within))
            # In an unbroken root `last` has all bits set, so the open run grows.
            extended = add(run, fill(run, tables.root_lengths[root]))
            run = smaller(extended, last)
        store(runs, 2 * i * n_lanes, run)
        store(runs, (2 * i + 1) * n_lanes, longest)


@compiled_in_place
def _sum_tile(counts: Integers, tile: tuple[int, int], tables: _Tables) -> float:
    """Add up the longest runs of all bands of a tile."""
    runs = tables.runs
    sums = tables.sums
    start, stop = tile
    n_lanes = count_lanes(tables.summaries.lines)
    line = widen(load_line(tables.summaries.lines, 0), runs)
    twice = fill(widen(line, sums), 0)
    for i in range(stop):
        longest = widen(load_like(runs, (2 * i + 1) * n_lanes, line), sums)
        # Pairs within the tile come up twice, so the others are doubled.
        times = counts[i] * (2 if i < start else 1)
        twice = add(twice, multiply(longest, fill(longest, times)))
    store(sums, 0, twice)
    total = 0.0
    for i in range(start, stop):
        with_itself = runs[(2 * i + 1) * n_lanes + i - start]
        total += counts[i] * (np.float64(sums[i - start]) - with_itself) / 2
    return total
