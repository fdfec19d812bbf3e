"""Weighted moments of curves, for MUOD. The weights sum to one."""

import numpy as np

from .._typing import Floats, Integers
from .jit import compiled, kernel

_LARGE, _RESOLUTION = 1e150, 1e-12


@kernel("NT N - T")
def sum_terms(X: Floats, order: Integers, unit: float, weights: Floats) -> Floats:
    """Average, over the curves that vary, the three terms of a regression on each."""
    sums, count = np.zeros((3, X.shape[1])), 0
    centered = np.empty(X.shape[1])
    for i in order:
        mean, squares = _center(X[i], unit, weights, centered), 0.0
        for t in range(len(centered)):
            squares += centered[t] ** 2 * weights[t]
        if np.sqrt(squares) > _RESOLUTION * abs(mean):
            count, inverse = count + 1, 1 / np.sqrt(squares)
            for t in range(len(centered)):
                standard = centered[t] * inverse
                sums[0, t] += standard * inverse * mean
                sums[1, t] += standard * inverse
                sums[2, t] += standard
    return sums / max(1, count)


@kernel("NT - T KT")
def regress(X: Floats, unit: float, weights: Floats, directions: Floats) -> Floats:
    """Return the means, the deviations, and the centred curves' three projections."""
    found, centered = np.zeros((5, len(X))), np.empty(X.shape[1])
    for i in range(len(X)):
        found[0, i] = _center(X[i], unit, weights, centered)
        squares = first = second = third = 0.0
        for t in range(len(centered)):
            squares += centered[t] ** 2 * weights[t]
            first += centered[t] * directions[0, t]
            second += centered[t] * directions[1, t]
            third += centered[t] * directions[2, t]
        if np.sqrt(squares) > _RESOLUTION * abs(found[0, i]):
            found[1, i], found[2, i] = np.sqrt(squares), first
            found[3, i], found[4, i] = second, third
    return found


@compiled
def _center(curve: Floats, unit: float, weights: Floats, out: Floats) -> float:
    """Write a curve less its mean, and return that."""
    for t in range(len(curve)):
        out[t] = min(max(curve[t] / unit, -_LARGE), _LARGE)
    mean = 0.0
    for t in range(len(curve)):
        mean += out[t] * weights[t]
    for t in range(len(curve)):
        out[t] -= mean
    return mean
