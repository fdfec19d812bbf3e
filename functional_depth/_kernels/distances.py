"""Distances and projections.

BLAS would be quicker, but its rounding depends on the shape of the batch, and it
cannot tell a zero distance from a small one.
"""

import numpy as np

from .._typing import Floats
from .jit import kernel

_QUERIES = 4  # served by each pass over the reference, to spare memory traffic


@kernel("TN QT")
def euclidean(columns: Floats, queries: Floats) -> Floats:
    """Return the distances, of shape (n_queries, n_curves)."""
    n_points, n_curves = columns.shape
    squares = np.zeros((len(queries), n_curves))
    whole = n_points - n_points % 4
    for first in range(0, len(queries), _QUERIES):
        group = range(first, min(first + _QUERIES, len(queries)))
        for t in range(0, whole, 4):
            for q in group:
                a, b = queries[q, t], queries[q, t + 1]
                c, d = queries[q, t + 2], queries[q, t + 3]
                for i in range(n_curves):
                    squares[q, i] += (
                        (columns[t, i] - a) ** 2 + (columns[t + 1, i] - b) ** 2
                    ) + ((columns[t + 2, i] - c) ** 2 + (columns[t + 3, i] - d) ** 2)
        for q in group:
            for t in range(whole, n_points):
                for i in range(n_curves):
                    squares[q, i] += (columns[t, i] - queries[q, t]) ** 2
            for i in range(n_curves):
                squares[q, i] = np.sqrt(squares[q, i])
    return squares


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
def pull(reference: Floats, queries: Floats, distances: Floats) -> Floats:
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
    """Return ``queries @ directions``."""
    result = np.zeros((len(queries), directions.shape[1]))
    for q in range(len(queries)):
        for t in range(len(directions)):
            value = queries[q, t]
            for k in range(directions.shape[1]):
                result[q, k] += value * directions[t, k]
    return result
