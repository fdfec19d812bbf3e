"""Corrected bands: equations (3.1) and (3.2).

Of a pair's two candidate bands the longer counts twice and the shorter not at all.
Equally long ones count once each, so every sum here is twice the paper's.
"""

import numpy as np

from .._typing import Array, Floats, Integers
from .jit import compiled, kernel
from .masks import ZERO, compare, find_self, word_of

# Lengths that differ by less than this share of the domain differ by rounding alone.
_EQUAL_LENGTH = 1e-12
_TILE = 32  # curves whose masks stay in the cache together


@kernel("TN QT T - -")
def sum_holding_lengths(
    columns: Floats,
    queries: Floats,
    weights: Floats,
    held_out: bool,
    part: tuple[int, int],
) -> Floats:
    """Sum, for each query, the lengths of the corrected bands that hold it."""
    n_points, n_curves = columns.shape
    above, below = _query_masks(columns, queries, held_out)
    lengths = _byte_lengths(weights)
    domain = weights.sum()
    totals = np.zeros(len(queries))
    scratch = np.zeros(len(queries), np.uint64)
    band = np.empty(above.shape[1], np.uint64)
    for start in range(part[0] * _TILE, n_curves, part[1] * _TILE):
        tile = columns[:, start : start + _TILE].copy()
        for i in range(start, n_curves):
            higher, lower = compare(tile, columns[:, i].copy())
            for k in range(min(_TILE, i - start)):
                up, down = _measure(higher, k, lengths), _measure(lower, k, lengths)
                lead = _lead(up - down, domain)
                for side in (1, -1):
                    if side == -lead:
                        continue
                    floor, roof = (i, start + k) if side > 0 else (start + k, i)
                    for word in range(len(band)):
                        crossed = lower[word, k] if side > 0 else higher[word, k]
                        band[word] = word_of(n_points, word) & ~crossed
                    gain = (1 + abs(lead)) * (domain - (down if side > 0 else up))
                    _add_if_held(above[floor], below[roof], band, gain, scratch, totals)
    return totals


@compiled
def _query_masks(
    columns: Floats, queries: Floats, held_out: bool
) -> tuple[Array, Array]:
    """Return all queries' masks, of shape (n_curves, n_words, n_queries)."""
    n_points, n_curves = columns.shape
    shape = n_curves, (n_points + 63) // 64, len(queries)
    above, below = np.empty(shape, np.uint64), np.empty(shape, np.uint64)
    for q in range(len(queries)):
        up, down = compare(columns, queries[q])
        own = find_self(up, down) if held_out else -1
        for i in range(n_curves):
            # A curve both above and below everywhere is in no band that holds.
            spoiled = ~ZERO if i == own else ZERO
            for word in range(len(up)):
                above[i, word, q] = up[word, i] | spoiled
                below[i, word, q] = down[word, i] | spoiled
    return above, below


@compiled
def _byte_lengths(weights: Floats) -> Floats:
    """Tabulate the length of each subset of each eight points."""
    lengths = np.zeros(((len(weights) + 7) // 8, 256))
    for point in range(len(weights)):
        bit = 1 << (point % 8)
        for subset in range(bit):
            lengths[point // 8, bit + subset] = (
                lengths[point // 8, subset] + weights[point]
            )
    return lengths


@compiled
def _measure(masks: Array, curve: int, lengths: Floats) -> float:
    total = 0.0
    for byte in range(len(lengths)):
        subset = masks[byte // 8, curve] >> np.uint64(8 * (byte % 8))
        total += lengths[byte, subset & np.uint64(255)]
    return total


@compiled
def _lead(difference: float, domain: float) -> int:
    tolerance = _EQUAL_LENGTH * domain
    return int(difference > tolerance) - int(difference < -tolerance)


@compiled
def _add_if_held(
    floor_above: Array,
    roof_below: Array,
    band: Array,
    gain: float,
    scratch: Array,
    totals: Floats,
) -> None:
    last = len(band) - 1
    for word in range(last):
        points, carried = band[word], ~ZERO if word else ZERO
        for q in range(len(totals)):
            outside = (floor_above[word, q] | roof_below[word, q]) & points
            scratch[q] = (scratch[q] & carried) | outside
    points = band[last]
    for q in range(len(totals)):
        outside = (floor_above[last, q] | roof_below[last, q]) & points
        totals[q] += gain if (scratch[q] | outside) == ZERO else 0.0


@kernel("TN QT T")
def count_edges(ranks: Integers, curves: Integers, weights: Array) -> Integers:
    """Count the bands of which each curve is the floor, and the roof, at each point.

    ``ranks`` are the sample's, by columns; ``curves`` are some of them, by rows. The
    result has shape (len(curves), 2, n_points). Integer weights run faster.
    """
    n_points, n_curves = ranks.shape
    edges = np.empty((len(curves), 2, n_points), np.int32)
    balance = np.empty(n_curves, weights.dtype)
    leads = np.empty(n_curves, np.int32)
    nothing, domain = weights.dtype.type(0), weights.sum()
    for i in range(len(curves)):
        balance[:] = 0
        for t in range(n_points):
            own, weight, others = curves[i, t], weights[t], ranks[t]
            for j in range(n_curves):
                gained = weight if others[j] > own else nothing
                lost = weight if others[j] < own else nothing
                balance[j] += gained - lost
        for j in range(n_curves):
            leads[j] = _lead(balance[j], domain)
        for t in range(n_points):
            own, others = curves[i, t], ranks[t]
            floors = roofs = np.int32(-1)  # the loop pairs the curve with itself too
            for j in range(n_curves):
                floors = np.int32(floors + (1 + leads[j]) * (others[j] >= own))
                roofs = np.int32(roofs + (1 - leads[j]) * (others[j] <= own))
            edges[i, 0, t], edges[i, 1, t] = floors, roofs
    return edges
