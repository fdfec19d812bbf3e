"""Longest runs inside and outside a band: equations (3.3) and (3.4).

A line of lanes holds one band each: those of one curve with a tile of partners. In a
block of eight points, the curves pass above and below the query in few patterns. So the
first, the longest and the last run of a block are found once for each pattern, and a
curve then takes eight points in one step.
"""

import numpy as np

from .._typing import Array, Floats
from .jit import compiled, kernel
from .lanes import (
    LINE_BYTES,
    add,
    both,
    either,
    larger,
    load_line,
    repeat_line,
    smaller,
    store,
)
from .masks import compare, merge

_TERNARY = np.array([int(f"{byte:b}", 3) for byte in range(256)], np.uint32)
_BYTE = np.uint64(255)


@kernel("NP QP T - - - Z")
def sum_longest_runs(
    codes: Array,
    queries: Array,
    weights: Array,
    inside: bool,
    held_out: bool,
    part: tuple[int, int],
    zero: Array,
) -> Floats:
    """Sum, for each query, its longest run inside (or outside) each band.

    Runs are counted in the unsigned type of ``weights``: the narrower, the more bands a
    line holds. Their sums for one partner are counted in the type of ``zero``.
    """
    (n_curves, width), lane = codes.shape, weights.dtype
    n_lanes, n_blocks = LINE_BYTES // weights.itemsize, (len(weights) + 7) // 8
    steps, lengths = np.zeros(width, lane), np.zeros(width // 8, lane)
    for t in range(len(weights)):
        steps[t] = weights[t]
        lengths[t // 8] += weights[t]
    places = np.zeros(8 * 3**8, np.uint32)
    goes_on = np.empty((64, 3, n_lanes), lane)
    summaries = np.empty((8 * n_curves, 3, n_lanes), lane)
    runs = np.empty((n_curves, 2, n_lanes), lane)  # the open one, and the longest
    totals = np.zeros(len(queries))
    for q in range(len(queries)):
        above, below, counts = merge(*compare(codes, queries, q), held_out)
        patterns, uses, n_needed = _patterns(above, below, n_blocks, places)
        for start in range(part[0] * n_lanes, len(counts), part[1] * n_lanes):
            stop = min(len(counts), start + n_lanes)
            runs[:stop] = 0
            for w in range(width // 64):
                _tabulate(above[w, start:stop], below[w, start:stop], inside, goes_on)
                needed = patterns[w, : n_needed[w, stop - 1]]
                _summarise(needed, steps[64 * w :], goes_on, summaries)
                blocks = lengths[8 * w : min(n_blocks, 8 * w + 8)]
                _advance(uses[w, :stop], blocks, summaries, runs)
            totals[q] += _sum_tile(runs, counts[:stop], start, zero)
    return totals


@compiled
def _patterns(
    above: Array, below: Array, n_blocks: int, places: Array
) -> tuple[Array, Array, Array]:
    """List each word's patterns: the number of a block, and its byte of each mask.

    Also return which pattern each curve has in each block, and how many of the list the
    curves up to each one need. ``places`` is scratch, and is left at zero.
    """
    n_words, size = above.shape
    patterns = np.empty((n_words, 8 * size, 3), np.uint8)
    uses = np.empty((n_words, size, 8), np.uint32)
    n_needed = np.empty((n_words, size), np.int64)
    for w in range(n_words):
        count = 0
        for i in range(size):
            for block in range(min(8, n_blocks - 8 * w)):
                up = (above[w, i] >> np.uint64(8 * block)) & _BYTE
                down = (below[w, i] >> np.uint64(8 * block)) & _BYTE
                key = _key(block, up, down)
                if not places[key]:
                    patterns[w, count, 0] = block
                    patterns[w, count, 1], patterns[w, count, 2] = up, down
                    count += 1
                    places[key] = count
                uses[w, i, block] = places[key] - 1
            n_needed[w, i] = count
        for k in range(count):
            places[_key(patterns[w, k, 0], patterns[w, k, 1], patterns[w, k, 2])] = 0
    return patterns, uses, n_needed


@compiled
def _key(block: int, up: np.uint64, down: np.uint64) -> np.uint32:
    return np.uint32(8 * (_TERNARY[up] + 2 * _TERNARY[down]) + int(block))


@compiled
def _tabulate(above: Array, below: Array, inside: bool, goes_on: Array) -> None:
    """Set all bits of ``goes_on[t, side, j]`` if partner j continues a run there.

    The side is the curve's: 0 for equal to the query, 1 for above, 2 for below.
    """
    lane, n_lanes = goes_on.dtype.type, LINE_BYTES // goes_on.itemsize
    if_out, if_in = (lane(0), lane(~lane(0))) if inside else (lane(~lane(0)), lane(0))
    octets = np.zeros((2, n_lanes), np.uint8)
    for t in range(64):
        if t % 8 == 0:
            for j in range(len(above)):
                octets[0, j] = above[j] >> np.uint64(t)
                octets[1, j] = below[j] >> np.uint64(t)
        bit = np.uint8(1 << (t % 8))
        for j in range(n_lanes):
            goes_on[t, 0, j] = if_in
            goes_on[t, 1, j] = if_out if np.uint8(octets[0, j] & bit) else if_in
            goes_on[t, 2, j] = if_out if np.uint8(octets[1, j] & bit) else if_in


@compiled
def _summarise(patterns: Array, steps: Array, goes_on: Array, summaries: Array) -> None:
    """Write each pattern's first, longest and last run: the last is full if whole."""
    n_lanes = LINE_BYTES // steps.itemsize
    ends = np.zeros(2, steps.dtype)
    ends[1] = ~ends[0]
    nothing, everything = repeat_line(ends, 0), repeat_line(ends, 1)
    for k in range(len(patterns)):
        start, up, down = (
            8 * int(patterns[k, 0]),
            int(patterns[k, 1]),
            int(patterns[k, 2]),
        )
        first = longest = last = nothing
        unbroken = everything
        for t in range(8):
            side = ((up >> t) & 1) + 2 * ((down >> t) & 1)
            going = load_line(goes_on, (3 * (start + t) + side) * n_lanes)
            last = both(add(last, repeat_line(steps, start + t)), going)
            unbroken = both(unbroken, going)
            first, longest = larger(first, both(last, unbroken)), larger(longest, last)
        store(summaries, 3 * k * n_lanes, first)
        store(summaries, (3 * k + 1) * n_lanes, longest)
        store(summaries, (3 * k + 2) * n_lanes, either(last, unbroken))


@compiled
def _advance(uses: Array, lengths: Array, summaries: Array, runs: Array) -> None:
    """Carry each curve's runs with all partners through the blocks of one word."""
    n_lanes = LINE_BYTES // lengths.itemsize
    for i in range(len(uses)):
        run = load_line(runs, 2 * i * n_lanes)
        longest = load_line(runs, (2 * i + 1) * n_lanes)
        for block in range(len(lengths)):
            at = 3 * n_lanes * uses[i, block]
            joined = add(run, load_line(summaries, at))
            longest = larger(
                longest, larger(joined, load_line(summaries, at + n_lanes))
            )
            whole = add(run, repeat_line(lengths, block))
            run = smaller(whole, load_line(summaries, at + 2 * n_lanes))
        store(runs, 2 * i * n_lanes, run)
        store(runs, (2 * i + 1) * n_lanes, longest)


@compiled
def _sum_tile(runs: Array, counts: Array, start: int, zero: Array) -> float:
    """Add up the longest runs of all bands with the partners from ``start`` on."""
    n_lanes, number = LINE_BYTES // runs.itemsize, zero.dtype.type
    sums = np.zeros(n_lanes, zero.dtype)
    for i in range(len(counts)):
        # Pairs within the tile come up twice, and a curve meets itself.
        times = number(counts[i] * (2 if i < start else 1))
        for j in range(n_lanes):
            sums[j] += number(times * number(runs[i, 1, j]))
    total = 0.0
    for i in range(start, len(counts)):
        total += counts[i] * (np.float64(sums[i - start]) - runs[i, 1, i - start]) / 2
    return total
