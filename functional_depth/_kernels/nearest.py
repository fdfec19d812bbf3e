"""Distances to the nearest rows of a small reference, by brute force.

The queries are taken a *tile* of 16 at a time, one to each lane of two vectors. For
each channel:

1. The squared Euclidean distances from the tile to every reference row are computed.
2. A sorting network brings the least of them to the front, in order. Its comparisons
   are fixed in advance, so they serve all lanes at once.
3. The wanted distances are read off for each query.

The squares of the joined channels are added up on the way, for a last pass of 2 and 3.
"""

from functools import lru_cache

import numpy as np

from .._typing import Array, Booleans, Floats
from .jit import compiled_in_place, kernel
from .lanes import (
    add,
    add_square,
    larger,
    load_line,
    repeat_line,
    smaller,
    store,
    subtract,
)

_LANES = 8  # floats in a vector
_TILE = 2 * _LANES  # queries at a time
_ROWS = 4  # of the reference at a time, whose eight vectors of sums fit in registers


@lru_cache(maxsize=64)
def selection_network(n: int, n_wanted: int) -> Array:
    """Return pairs to put in order, after which the lowest of n entries are sorted.

    A few are sorted by insertion. For more, they are the comparisons of Batcher's merge
    exchange that the first ``n_wanted`` depend on (Knuth, The Art of Computer
    Programming, Algorithm 5.2.2M).
    """
    if n_wanted**2 <= n:
        later, first = np.nonzero(np.arange(n)[:, None] > np.arange(n_wanted))
        return np.column_stack([first, later]).astype(np.uint16)
    top = 1 << max(0, (n - 1).bit_length() - 1)  # the largest power of two below n
    rounds = []
    for level in range(top.bit_length()):
        p = top >> level
        passes = [(p, 0)] + [((top >> k) - p, p) for k in range(level)]
        for stride, side in passes:
            low = np.flatnonzero((np.arange(n - stride) & p) == side)
            rounds.append(np.column_stack([low, low + stride]))
    # Going backwards, keep the comparisons that touch an entry that is needed later.
    needed = np.arange(n) < n_wanted
    for k in reversed(range(len(rounds))):
        rounds[k] = rounds[k][needed[rounds[k]].any(axis=1)]
        needed[rounds[k]] = True
    return np.concatenate(rounds).astype(np.uint16)


def nearest_radii(
    reference: Floats,
    queries: Floats,
    joined: Booleans,
    counts: tuple[int, int, int],
    skip_within: Floats,
) -> Floats:
    """Return the near, the far and the close radius, given their ``counts``.

    The far one is the distance of that rank. The others are means of so many least
    distances, and their counts are no larger. A query's least distance is passed over
    if it is within its ``skip_within``.

    The result has shape (3, n_queries, n_parts): a part for each channel, and one for
    the ``joined`` ones together if there are several channels.
    """
    n, n_channels, n_features = reference.shape
    n_tiles = len(queries) // _TILE + 1 if n_channels > 1 else 0
    # Made here, as allocating in a kernel doubles the time to compile it.
    tile = np.zeros((n_features, _TILE))
    squares = np.zeros((n + _ROWS - 1, _TILE))
    joint_squares = np.zeros((n_tiles * n, _TILE))
    scratch = tile, squares, joint_squares
    found = np.empty((3, len(queries), n_channels + (n_channels > 1)))
    network = selection_network(n, counts[1] + 1)
    _nearest_radii(
        reference, queries, joined, skip_within, network, counts, scratch, out=found
    )
    return found


@kernel("NCD QCD C Q KP - - SQR")
def _nearest_radii(
    reference: Floats,
    queries: Floats,
    joined: Booleans,
    skip_within: Floats,
    network: Array,
    counts: tuple[int, int, int],
    scratch: tuple[Floats, ...],
    out: Floats,
) -> None:
    n, n_channels, n_features = reference.shape
    n_near, n_far, n_close = counts
    tile, squares, joint = scratch
    for c in range(out.shape[2]):  # outermost, so that its reference stays in the cache
        for first in range(0, len(queries), _TILE):
            size = min(_TILE, len(queries) - first)
            if c < n_channels:
                for q in range(size):
                    for t in range(n_features):
                        tile[t, q] = queries[first + q, c, t]
                _square_distances(reference, c, tile, squares)
            for k in range(0, n * _TILE if n_channels > 1 else 0, _LANES):
                total = load_line(joint, first * n + k)
                if c == n_channels:  # the last pass, for the joined channels
                    store(squares, k, total)
                elif joined[c]:
                    store(joint, first * n + k, add(total, load_line(squares, k)))
            _sort(network, squares)
            for q in range(size):
                skip = n > 1 and np.sqrt(squares[0, q]) <= skip_within[first + q]
                total = close = 0.0
                for i in range(n_near):
                    total += np.sqrt(squares[i + skip, q])
                    close = total if i < n_close else close
                out[0, first + q, c] = total / n_near
                out[1, first + q, c] = np.sqrt(squares[n_far - 1 + skip, q])
                out[2, first + q, c] = close / n_close


@compiled_in_place
def _square_distances(reference: Floats, c: int, tile: Floats, out: Floats) -> None:
    """Write the squared distances in channel c, as (n_rows, _TILE).

    Four rows a to d are taken at a time, each with both vectors of the tile. Past the
    end, the last row is repeated into the spare rows of ``out``.
    """
    n, n_channels, n_features = reference.shape
    out[n, 0] = 0.0
    zero = repeat_line(out, n * _TILE)
    row = n_channels * n_features  # entries from one row to the next
    for i in range(0, n, _ROWS):
        at = i * row + c * n_features
        to_last = (n - 1 - i) * row
        second = min(row, to_last)
        third = min(2 * row, to_last)
        fourth = min(3 * row, to_last)
        a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = zero
        for t in range(n_features):
            x0, x1 = load_line(tile, t * _TILE), load_line(tile, t * _TILE + _LANES)
            y = repeat_line(reference, at + t)
            a0, a1 = add_square(a0, subtract(x0, y)), add_square(a1, subtract(x1, y))
            y = repeat_line(reference, at + second + t)
            b0, b1 = add_square(b0, subtract(x0, y)), add_square(b1, subtract(x1, y))
            y = repeat_line(reference, at + third + t)
            c0, c1 = add_square(c0, subtract(x0, y)), add_square(c1, subtract(x1, y))
            y = repeat_line(reference, at + fourth + t)
            d0, d1 = add_square(d0, subtract(x0, y)), add_square(d1, subtract(x1, y))
        sums = a0, a1, b0, b1, c0, c1, d0, d1
        for k in range(2 * _ROWS):
            store(out, i * _TILE + k * _LANES, sums[k])


@compiled_in_place
def _sort(network: Array, rows: Floats) -> None:
    """Apply a network's comparisons to the rows, in every lane at once."""
    for k in range(len(network)):
        low, high = np.int64(network[k, 0]) * _TILE, np.int64(network[k, 1]) * _TILE
        for half in range(0, _TILE, _LANES):
            a, b = load_line(rows, low + half), load_line(rows, high + half)
            store(rows, low + half, smaller(a, b))
            store(rows, high + half, larger(a, b))
