"""Medians of small arrays without NaN, at less cost than ``np.median``."""

import numpy as np

from .._kernels.nearest import selection_network
from .._typing import Floats, Integers


def row_medians(values: Floats) -> Floats:
    """Return the medians along the last axis, which is kept."""
    n = values.shape[-1]
    ordered = np.sort(values)
    return np.asarray(ordered[..., (n - 1) // 2, None] + ordered[..., n // 2, None]) / 2


def median_of(rows: Floats, neighbors: Integers) -> Floats:
    """Return ``np.median(rows[neighbors], axis=1)``: a pointwise median for each curve.

    A network of compare-and-swap steps sorts the lower half, a whole array at a time.
    """
    n_neighbors = neighbors.shape[1]
    middle = n_neighbors // 2
    values = [rows[column] for column in neighbors.T]
    spare = np.empty_like(values[0])
    for low, high in selection_network(n_neighbors, middle + 1).tolist():
        np.minimum(values[low], values[high], out=spare)
        np.maximum(values[low], values[high], out=values[high])
        values[low], spare = spare, values[low]
    if n_neighbors % 2:
        return np.asarray(values[middle])
    return np.asarray((values[middle - 1] + values[middle]) / 2)
