"""Know a curve again after it was rounded, as by float32 or a CSV file."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from .._kernels.fingerprints import fingerprints
from .._typing import Array, Booleans, Floats, Integers
from .channels import side_by_side, with_channels
from .robust import column_medians, divide, median_of_positive
from .rows import RowIndex, row_order, thin

# In a larger sample, a curve gains next to nothing from its own presence.
_MOST_CURVES = 4096
_MOST_VALUES = 2**22
# The tolerance, as a share of the usual distance between a curve and its nearest other.
_ROUNDING = 1 / 16
_PROBES = 16  # curves from which that distance is estimated
_UNIT_OF_A_CONSTANT = 0.01  # of a channel's level, if it has no spread to be its unit
_PROJECTIONS = 8
_BLOCK_ROWS = 4096
_FAR = 1e30  # fits a float32


class RoundedCopies:
    """Finds the curve of a sample that a query equals, up to a tolerance at each point.

    Distances are Chebyshev's, the largest difference at any point, in units of each
    channel's spread.
    """

    def __init__(self, X: Floats, index: RowIndex) -> None:
        self._rows = index.distinct[row_order(X[index.distinct])]
        curves = with_channels(X[self._rows])
        self._center = np.nan_to_num(column_medians(curves))
        largest = np.fmax.reduce(np.abs(curves - self._center), axis=2)
        spreads = median_of_positive(largest)
        of_constants = _UNIT_OF_A_CONSTANT * np.abs(self._center).max(axis=1)
        self._unit = np.where(spreads > 0, spreads, of_constants)[:, None]
        self._table = self._rescale(curves).astype(np.float32)
        self._tolerance = _ROUNDING * min(1.0, _usual_spacing(self._table))

    @classmethod
    def of(cls, X: Floats, index: RowIndex) -> "RoundedCopies | None":
        """Return None for a sample that is too large to be worth it."""
        small = len(X) <= _MOST_CURVES and X.size <= _MOST_VALUES
        return cls(X, index) if small else None

    def _rescale(self, X: Floats) -> Floats:
        offsets = divide(with_channels(X) - self._center, self._unit)
        return side_by_side(offsets.clip(-_FAR, _FAR))

    def find(self, X: Floats, index: RowIndex) -> Integers:
        """Return the row of which each curve is an exact or a rounded copy, or -1."""
        rows = index.find(X)
        unknown = rows < 0
        if unknown.any():
            rows[unknown] = self._find_rounded(X[unknown])
        return rows

    def _find_rounded(self, X: Floats) -> Integers:
        """Find a candidate among a few random projections, and check it in full."""
        weights = _projection(self._table.shape[1])
        tree = KDTree(np.nan_to_num(self._table) @ weights)
        found = np.full(len(X), -1)
        for start in range(0, len(X), _BLOCK_ROWS):
            block = self._rescale(X[start : start + _BLOCK_ROWS])
            projected = np.where(np.isnan(block), 0, block) @ weights
            _, candidates = tree.query(
                projected, p=np.inf, distance_upper_bound=self._tolerance
            )
            near = np.flatnonzero(candidates < tree.n)
            copies = near[self._are_close(self._table[candidates[near]], block[near])]
            found[start + copies] = self._rows[candidates[copies]]
        return found

    def _are_close(self, known: Floats, queries: Floats) -> Booleans:
        close = np.abs(known - queries) <= self._tolerance
        both_missing = np.isnan(known) & np.isnan(queries)
        return np.asarray((close | both_missing).all(axis=1))


def _usual_spacing(table: Array) -> float:
    """Return the lower quartile of the distances from rows to their nearest others."""
    table = np.nan_to_num(table)
    between = cdist(thin(table, _PROBES), table, "chebyshev")
    nearest = np.where(between > 0, between, np.inf).min(axis=1)
    return float(np.sort(nearest)[len(nearest) // 4])


def _projection(n_values: int) -> Floats:
    """Return weights for means under fixed, pseudo-random signs.

    Such means of two curves differ by no more than the curves do.
    """
    hashes = fingerprints(np.arange(float(n_values))[:, None])[:, :1]
    bits = (hashes >> np.arange(_PROJECTIONS, dtype=np.uint64)) & np.uint64(1)
    return np.asarray((2.0 * bits - 1) / n_values)
