"""The one answer to "is this a training curve, and which?".

Whatever leaves a curve out of its own score asks here, and hands the row down.
"""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from .._kernels.fingerprints import fingerprints
from .._typing import Array, Booleans, Floats, Integers
from .channels import side_by_side, with_channels
from .robust import column_medians, exact_unit, zero_gaps
from .rows import RowIndex, row_order, thin

# In a larger sample, a curve gains next to nothing from its own presence.
_MAX_CURVES = 4096
_MAX_VALUES = 2**22
# The tolerance, as a share of the usual distance between a curve and its nearest other.
_ROUNDING = 1 / 16
_PROBES = 16  # curves from which that distance is estimated
_SPACING_OF_COPIES = 0.01  # of a curve's size: it stands in for a distance of zero
_CENTER_CURVES = 256  # their median is subtracted, so that single precision suffices
_PROJECTIONS = 8
_BLOCK_ROWS = 4096
_FAR = 1e30  # fits a float32


class TrainingCurves:
    """Knows the curves of a sample again: exactly, and in a small one also if rounded.

    Attributes
    ----------
    index : RowIndex
        Tells which of the curves are copies of each other.
    """

    def __init__(self, index: RowIndex, rounded: "RoundedCopies | None" = None) -> None:
        self.index = index
        self._rounded = rounded

    @classmethod
    def of(cls, X: Floats, index: RowIndex | None = None) -> "TrainingCurves":
        index = index or RowIndex(X)
        is_small = len(X) <= _MAX_CURVES and X.size <= _MAX_VALUES
        return cls(index, RoundedCopies(X, index) if is_small else None)

    def find(self, X: Floats) -> Integers:
        """Return the first training row that each curve is, or -1 for a new curve."""
        rows = self.index.find(X)
        unknown = rows < 0
        if self._rounded is not None and unknown.any():
            rows[unknown] = self._rounded.find(X[unknown])
        return rows


class RoundedCopies:
    """Finds the curve of a sample that a query equals, up to a tolerance at each point.

    Each channel has its own tolerance, which is its unit here. A channel in which
    most curves are all zero has none, and there each reading's own size sets it.
    """

    def __init__(self, X: Floats, index: RowIndex) -> None:
        order = row_order(X)
        curves = with_channels(X)
        self._center = zero_gaps(column_medians(curves[thin(order, _CENTER_CURVES)]))
        offsets = curves[order]
        offsets -= self._center
        channels = zip(offsets.swapaxes(0, 1), self._center, strict=True)
        tolerances = np.array([_tolerance(*channel) for channel in channels])
        self._has_tolerance = np.repeat(tolerances > 0, X.shape[-1])
        self._unit = tolerances[:, None]
        if not tolerances.all():
            # Any power of two will do, unless a code makes it huge.
            self._unit[tolerances == 0] = min(1.0, exact_unit(X))
        is_first = order == index.distinct[index.groups[order]]
        self._rows = order[is_first]
        self._table = self._in_units(offsets)[is_first]

    def _in_units(self, offsets: Floats) -> Array:
        """Scale offsets from the centre in place, and return them as a table."""
        with np.errstate(over="ignore"):
            offsets /= self._unit
        return side_by_side(offsets.clip(-_FAR, _FAR, out=offsets)).astype(np.float32)

    def find(self, X: Floats) -> Integers:
        """Find a candidate among a few random projections, and check it in full."""
        weights = _projection(self._table.shape[1])
        tree = KDTree(zero_gaps(self._table) @ weights)
        found = np.full(len(X), -1)
        for start in range(0, len(X), _BLOCK_ROWS):
            curves = with_channels(X[start : start + _BLOCK_ROWS])
            block = self._in_units(curves - self._center)
            projected = zero_gaps(block) @ weights
            _, candidates = tree.query(projected, p=np.inf, distance_upper_bound=1)
            near = np.flatnonzero(candidates < tree.n)
            copies = near[self._are_close(self._table[candidates[near]], block[near])]
            found[start + copies] = self._rows[candidates[copies]]
        return found

    def _are_close(self, known: Array, queries: Array) -> Booleans:
        relative = _ROUNDING * _SPACING_OF_COPIES * np.abs(known)
        close = np.abs(known - queries) <= np.where(self._has_tolerance, 1, relative)
        both_missing = np.isnan(known) & np.isnan(queries)
        return np.asarray((close | both_missing).all(axis=1))


def _tolerance(offsets: Floats, center: Floats) -> float:
    """Return how far rounding may move a reading of this channel.

    The spacing is the lower quartile of the Chebyshev distances from curves to their
    nearest others. Copies count, or among equal curves a single code would set it.
    """
    offsets = zero_gaps(offsets)
    between = np.sort(cdist(thin(offsets, _PROBES), offsets, "chebyshev"))
    to_nearest = between[:, min(1, len(offsets) - 1)]  # the first is the curve itself
    spacing = np.sort(to_nearest)[len(to_nearest) // 4]
    # The swing of the usual curve, or the level of a flat one.
    size = np.ptp(center) or np.abs(center).max()
    return float(_ROUNDING * (spacing or _SPACING_OF_COPIES * size))


def _projection(n_values: int) -> Floats:
    """Return weights for means under fixed, pseudo-random signs.

    Such means of two curves differ by no more than the curves do.
    """
    hashes = fingerprints(np.arange(float(n_values))[:, None])[:, :1]
    bits = (hashes >> np.arange(_PROJECTIONS, dtype=np.uint64)) & np.uint64(1)
    return np.asarray((2.0 * bits - 1) / n_values)
