"""Distances and projections.

BLAS would be quicker, but its rounding depends on the shape of the batch, and it
cannot tell a zero distance from a small one.
"""

from typing import Any

import numpy as np

from .._typing import Floats
from .jit import compiled, kernel
from .lanes import add, load_line, multiply, repeat_line, store, subtract

_QUERIES = 64  # served by each pass over the reference, to spare memory traffic
_LANES = 8  # floats in a vector, each for one reference curve


@kernel("TN QT")
def euclidean(columns: Floats, queries: Floats) -> Floats:
    """Return the distances, of shape (n_queries, n_curves)."""
    n_points, n_curves = columns.shape
    result = np.empty((len(queries), n_curves))
    tile = np.zeros((n_points, _LANES))
    sums = np.zeros(_LANES)
    zeros = load_line(sums, 0)
    whole = n_points - n_points % 4  # the points that are added four at a time
    for first in range(0, len(queries), _QUERIES):
        for start in range(0, n_curves, _LANES):
            size = min(_LANES, n_curves - start)
            for t in range(n_points):
                for k in range(size):
                    tile[t, k] = columns[t, np.uint64(start + k)]
            for q in range(first, min(first + _QUERIES, len(queries))):
                total = zeros
                row = q * n_points
                for t in range(0, whole, 4):
                    a = _square(tile, queries, row, t)
                    b = _square(tile, queries, row, t + 1)
                    c = _square(tile, queries, row, t + 2)
                    d = _square(tile, queries, row, t + 3)
                    total = add(total, add(add(a, b), add(c, d)))
                for t in range(whole, n_points):
                    total = add(total, _square(tile, queries, row, t))
                if size == _LANES:
                    store(result, q * n_curves + start, total)
                else:
                    store(sums, 0, total)
                    for k in range(size):
                        result[q, start + k] = sums[k]
        for q in range(first, min(first + _QUERIES, len(queries))):
            for i in range(n_curves):
                result[q, i] = np.sqrt(result[q, i])
    return result


@compiled
def _square(tile: Floats, queries: Floats, row: int, t: int) -> Any:
    """Return the squared differences between a query and a tile at point t."""
    difference = subtract(load_line(tile, _LANES * t), repeat_line(queries, row + t))
    return multiply(difference, difference)


@kernel("TN QT")
def chebyshev(columns: Floats, queries: Floats) -> Floats:
    """Return the largest pointwise distances, of shape (n_queries, n_curves)."""
    result = np.zeros((len(queries), columns.shape[1]))
    for q in range(len(queries)):
        for t in range(len(columns)):
            value = queries[q, t]
            for i in range(columns.shape[1]):
                result[q, i] = max(result[q, i], abs(columns[t, i] - value))
    return result


@kernel("NT QT QN")
def resultant_length(reference: Floats, queries: Floats, distances: Floats) -> Floats:
    """Return the norm of the sum of unit vectors from each query to the reference."""
    norms = np.empty(len(queries))
    for q in range(len(queries)):
        total = np.zeros(reference.shape[1])
        for i in range(len(reference)):
            if distances[q, i] > 0:
                inverse = 1 / distances[q, i]
                for t in range(len(total)):
                    total[t] += (reference[i, t] - queries[q, t]) * inverse
        norms[q] = np.sqrt((total * total).sum())
    return norms


@kernel("QT TK")
def project(queries: Floats, directions: Floats) -> Floats:
    """Return ``queries @ directions``, for finite directions. Zeros cost no time."""
    result = np.zeros((len(queries), directions.shape[1]))
    for q in range(len(queries)):
        for t in range(len(directions)):
            value = queries[q, t]
            for k in range(directions.shape[1] if value else 0):
                result[q, k] += value * directions[t, k]
    return result
