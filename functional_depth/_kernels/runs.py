"""Longest runs inside and outside a band: equations (3.3) and (3.4).

For each query, the curves are paired with one tile of partners after another. The
bands' `summaries` are found for each distinct pattern. A curve then takes a whole root
of the `patterns` in one step: its open run goes on with the first run of the summary,
and is replaced by the last.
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
    DEPTH_FIRST,
    FIRST_BLOCK,
    Patterns,
    Scratch,
    find_patterns,
    order_by_crossings,
)
from .summaries import WORDS_AT_ONCE, Domain, Summaries, summarise_word


class _Tables(NamedTuple):
    """Working memory for one tile."""

    summaries: Summaries
    roots_before: Integers  # each word, and the end
    root_lengths: Array
    root_places: Array  # (n_roots, n_curves): which summary each curve has
    runs: Array  # for each curve, the open runs and the longest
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
    domain = Domain.of(weights, n_words)
    tables = _empty_tables(n_curves, domain, weights)
    work = Patterns.empty(n_words, n_curves), Scratch.empty(n_curves), tables
    totals = np.zeros(len(queries))
    _sum_longest_runs(codes, queries, domain, inside, held_out, part, work, out=totals)
    return totals


def _empty_tables(n_curves: int, domain: Domain, weights: Array) -> _Tables:
    summaries = Summaries.empty(domain, n_curves)
    n_lanes, n_words = len(summaries.octets) // 2, len(domain.weights)
    lines_per_run = weights.itemsize // summaries.lines.itemsize
    small = 2 * n_curves * int(weights.sum()) < 2**32
    return _Tables(
        summaries=summaries,
        roots_before=np.empty(n_words + 1, np.int64),
        root_lengths=np.empty(n_words * FIRST_BLOCK, weights.dtype),
        root_places=np.empty((n_words * FIRST_BLOCK, n_curves), np.uint32),
        runs=empty_lines(2 * n_curves * lines_per_run, weights.dtype),
        sums=np.empty(n_lanes, np.uint32 if small else np.float64),
    )


@kernel("NP QP - - - - - Q")
def _sum_longest_runs(
    codes: Array,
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
    size: int, domain: Domain, patterns: Patterns, tables: _Tables
) -> None:
    """Give each pattern its place, and list the roots from left to right."""
    n_roots = place = 0
    for word in range(len(patterns.counts)):
        tables.roots_before[word] = n_roots
        place = place if word % WORDS_AT_ONCE else 0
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
    n_words, first_root = len(patterns.counts), 0
    for word in range(n_words):
        summarise_word(masks, tile, inside, word, domain, patterns, tables.summaries)
        if (word + 1) % WORDS_AT_ONCE == 0 or word + 1 == n_words:
            _advance(tile[1], first_root, tables.roots_before[word + 1], tables)
            first_root = tables.roots_before[word + 1]


@compiled_in_place
def _advance(stop: int, first_root: int, stop_root: int, tables: _Tables) -> None:
    """Carry the runs of the first curves through the roots that are ready."""
    summaries, runs = tables.summaries.lines, tables.runs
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
    n_lanes = count_lanes(tables.summaries.lines)
    line = widen(load_line(tables.summaries.lines, 0), runs)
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
