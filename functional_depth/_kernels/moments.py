"""Weighted moments of curves, for MUOD. The weights sum to one."""

import numpy as np

from .._typing import Floats, Integers
from .jit import compiled, kernel
from .lanes import add, load_line, multiply, store

_LARGE, _RESOLUTION = 1e150, 1e-12


@kernel("NT N - T")
def sum_terms(X: Floats, order: Integers, unit: float, weights: Floats) -> Floats:
    """Average, over the curves that vary, the three terms of a regression on each."""
    sums, count = np.zeros((3, X.shape[1])), 0
    centered, scratch = np.empty(X.shape[1]), np.empty(X.shape[1] + 8)
    for i in order:
        mean, spread = _center(X[i], unit, weights, centered, scratch)
        if spread > 0:
            count, inverse = count + 1, 1 / spread
            for t in range(len(centered)):
                standard = centered[t] * inverse
                sums[0, t] += standard * inverse * mean
                sums[1, t] += standard * inverse
                sums[2, t] += standard
    return sums / max(1, count)


@kernel("NT - T KT")
def regress(X: Floats, unit: float, weights: Floats, directions: Floats) -> Floats:
    """Return the means, the deviations, and the centred curves' three projections."""
    found = np.zeros((5, len(X)))
    centered, scratch = np.empty(X.shape[1]), np.empty(X.shape[1] + 8)
    for i in range(len(X)):
        found[0, i], found[1, i] = _center(X[i], unit, weights, centered, scratch)
        for k in range(3 if found[1, i] > 0 else 0):
            found[2 + k, i] = _dot(centered, directions[k], scratch)
    return found


@compiled
def _center(
    curve: Floats, unit: float, weights: Floats, out: Floats, scratch: Floats
) -> tuple[float, float]:
    """Write a curve less its mean; return that, and its deviation or else zero."""
    for t in range(len(curve)):
        out[t] = min(max(curve[t] / unit, -_LARGE), _LARGE)
    mean, squares = _dot(out, weights, scratch), scratch[8:]
    for t in range(len(curve)):
        out[t] -= mean
        squares[t] = out[t] * out[t]
    spread = np.sqrt(_dot(squares, weights, scratch))
    return mean, spread if spread > _RESOLUTION * abs(mean) else 0.0


@compiled
def _dot(first: Floats, second: Floats, scratch: Floats) -> float:
    """Add up in eight lanes, as the compiler may not reorder a sum by itself."""
    whole, total = len(first) - len(first) % 8, 0.0
    if whole:
        sums = multiply(load_line(first, 0), load_line(second, 0))
        for t in range(8, whole, 8):
            sums = add(sums, multiply(load_line(first, t), load_line(second, t)))
        store(scratch, 0, sums)
        for k in range(8):
            total += scratch[k]
    for t in range(whole, len(first)):
        total += first[t] * second[t]
    return total
