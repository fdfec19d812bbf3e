"""Count the closed simplices that hold a point.

In the plane, an angular sweep counts all triangles at once. In more dimensions each
simplex is tested: first by its bounding box, and then by a small linear program.
"""

import numpy as np

from .._typing import Floats, Integers
from .jit import compiled, kernel

_FLAT = 1e-10  # smaller angles count as zero, or rounding would move points off a face


@kernel("ND QD")
def count_triangles(reference: Floats, queries: Floats) -> Floats:
    """Count the triangles that hold each query, by an angular sweep.

    A triangle misses the query exactly when, seen from there, its corners span less
    than half a turn. Each such triangle is counted at its first corner.
    """
    n = len(reference)
    totals = np.full(len(queries), n * (n - 1.0) * (n - 2.0) / 6)
    angles = np.empty(n)
    for q in range(len(queries)):
        size = 0
        for i in range(n):
            x, y = reference[i, 0] - queries[q, 0], reference[i, 1] - queries[q, 1]
            if x != 0 or y != 0:
                angles[size] = np.arctan2(y, x)
                size += 1
        angles[:size].sort()
        end = 0
        for i in range(size):
            end = max(end, i + 1)
            while end < i + size:
                turn = angles[end % size] - angles[i] + 2 * np.pi * (end >= size)
                if turn >= np.pi - _FLAT:
                    break
                end += 1
            totals[q] -= (end - i - 1) * (end - i - 2) // 2
    return totals


@kernel("ND QD SK")
def count_simplices(reference: Floats, queries: Floats, simplices: Integers) -> Floats:
    """Count the given simplices (rows of indices) that hold each query."""
    n, dimension = reference.shape
    totals = np.zeros(len(queries))
    rays = np.empty((n, dimension))  # from the query to each point, scaled to size 1
    tableau = np.empty((dimension + 2, dimension + 2))
    basis = np.empty(dimension + 1, np.int64)
    for q in range(len(queries)):
        for i in range(n):
            length = 0.0
            for k in range(dimension):
                length = max(length, abs(reference[i, k] - queries[q, k]))
            for k in range(dimension):
                rays[i, k] = (reference[i, k] - queries[q, k]) / (length or 1.0)
        for corners in simplices:
            in_bounding_box = True
            for k in range(dimension):
                lowest, highest = np.inf, -np.inf
                for j in range(dimension + 1):
                    tableau[k, j] = value = rays[corners[j], k]
                    lowest = min(lowest, value)
                    highest = max(highest, value)
                if lowest > _FLAT or highest < -_FLAT:
                    in_bounding_box = False
                    break
            if in_bounding_box:
                totals[q] += _rays_cancel(tableau, basis)
    return totals


@compiled
def _rays_cancel(tableau: Floats, basis: Integers) -> bool:
    """Tell whether some convex combination of the rays (columns) is zero.

    This is phase one of the simplex method with Bland's rule. Unlike barycentric
    coordinates, it needs no special case for flat simplices.
    """
    size = len(basis)
    tableau[:, size] = 0.0
    tableau[size - 1, :] = 1.0
    for j in range(size + 1):
        tableau[size, j] = tableau[:size, j].sum()
    for row in range(size):
        basis[row] = row - size  # artificial variables, which leave first
    while tableau[size, size] > _FLAT:
        pivot = entering = -1
        while pivot < 0:
            entering += 1
            if entering == size:
                return False
            if tableau[size, entering] > _FLAT:
                pivot = _leaving_row(tableau, basis, entering)
        basis[pivot] = entering
        divisor = tableau[pivot, entering]
        for j in range(size + 1):
            tableau[pivot, j] /= divisor
        for row in range(size + 1):
            factor = tableau[row, entering] * (row != pivot)
            for j in range(size + 1):
                tableau[row, j] -= factor * tableau[pivot, j]
    return True


@compiled
def _leaving_row(tableau: Floats, basis: Integers, entering: int) -> int:
    """Return the row that the ratio test picks for this column, or -1 if none."""
    best = -1
    least = (np.inf, 0)
    for row in range(len(basis)):
        if tableau[row, entering] > _FLAT:
            ratio = max(0.0, tableau[row, -1]) / tableau[row, entering]
            if (ratio, basis[row]) < least:
                best = row
                least = (ratio, basis[row])
    return best
