"""Know a curve again after it was rounded, as by float32 or a CSV file."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from .._kernels.fingerprints import fingerprints
from .._typing import Floats, Integers
from .channels import side_by_side, with_channels
from .robust import column_medians, divide, typical
from .rows import RowIndex, row_order, thin

# In a larger sample, a curve gains next to nothing from its own presence.
_MOST_CURVES, _MOST_VALUES = 4096, 2**22
_ROUNDING = 1 / 16  # of the usual largest difference from the nearest other curve
_PROBES, _SKETCHES, _BLOCK_ROWS = 16, 8, 4096
_FAR = 1e30  # fits a float32


class RoundedCopies:
    """Finds the curve of a sample that a query equals, up to a trifle at each point."""

    def __init__(self, X: Floats, index: RowIndex) -> None:
        self._rows = index.distinct[row_order(X[index.distinct])]
        curves = with_channels(X[self._rows])
        self._center = np.nan_to_num(column_medians(curves))
        spreads = typical(np.fmax.reduce(np.abs(curves - self._center), axis=2))
        levels = 0.01 * np.abs(self._center).max(axis=1)  # for constant channels
        self._unit = np.where(spreads > 0, spreads, levels)[:, None]
        self._table = self._rescale(curves).astype(np.float32)
        table = np.nan_to_num(self._table)
        between = cdist(thin(table, _PROBES), table, "chebyshev")
        nearest = np.where(between > 0, between, np.inf).min(axis=1)
        usual = np.sort(nearest)[len(nearest) // 4]
        self._tolerance = _ROUNDING * min(1.0, float(usual))

    @classmethod
    def of(cls, X: Floats, index: RowIndex) -> "RoundedCopies | None":
        small = len(X) <= _MOST_CURVES and X.size <= _MOST_VALUES
        return cls(X, index) if small else None

    def _rescale(self, X: Floats) -> Floats:
        offsets = divide(with_channels(X) - self._center, self._unit)
        return side_by_side(offsets.clip(-_FAR, _FAR))

    def find(self, X: Floats, index: RowIndex) -> Integers:
        """Return the row of which each curve is an exact or a rounded copy, or -1."""
        rows = index.find(X)
        if (rows < 0).any():
            rows[rows < 0] = self._find_rounded(X[rows < 0])
        return rows

    def _find_rounded(self, X: Floats) -> Integers:
        # Means under fixed, random signs differ by no more than the curves do.
        size = self._table.shape[1]
        bits = fingerprints(np.arange(float(size))[:, None])[:, :1]
        signs = (bits >> np.arange(_SKETCHES, dtype=np.uint64)) & np.uint64(1)
        weights = (2.0 * signs - 1) / size
        tree = KDTree(np.nan_to_num(self._table) @ weights)
        found = np.full(len(X), -1)
        for start in range(0, len(X), _BLOCK_ROWS):
            block = self._rescale(X[start : start + _BLOCK_ROWS])
            sketches = np.where(np.isnan(block), 0, block) @ weights
            _, places = tree.query(sketches, 1, 0, np.inf, self._tolerance)
            near = np.flatnonzero(places < tree.n)
            ours, theirs = self._table[places[near]], block[near]
            close = np.abs(ours - theirs) <= self._tolerance
            near = near[(close | np.isnan(ours) & np.isnan(theirs)).all(axis=1)]
            found[start + near] = self._rows[places[near]]
        return found
