"""Find the curve that is far from every one of many recipes.

With five recipes or more, the nearest tenth of the sample spans several of them, and a
curve between two recipes is no farther from it than any other. But a normal curve is
*close* to a few others, those of its own recipe. So in such a sample, a curve whose
close radius is over a limit counts as out of range.

All features and radii here are those of the level view.
"""

import math

import numpy as np

from ..._numerics.robust import sorted_quantile
from ..._numerics.rows import REGIME, thin
from ..._typing import Booleans, Floats, Integers
from . import _constants as c
from ._neighbors import OWN, close_radii, log_distances


class Recipes:
    """Knows how close a curve must be to a recipe, in each part.

    The reference may lack a rare recipe. So a curve that is not close to it is measured
    again, among the reference and the curves of the sample that it does not cover.

    ``found`` has the sample's radii among the reference, each curve without itself.

    Attributes
    ----------
    limits : ndarray of shape (n_parts,)
        The largest close radius of a normal curve. It is infinite in a part that does
        not have many recipes: one in which it would exceed the usual distance.
    """

    def __init__(
        self,
        sample: Floats,
        gaps: Booleans,
        in_reference: Integers,
        found: Floats,
        joined: Booleans,
        resolution: float,
    ) -> None:
        self._joined = joined
        # A gap may have been filled from other recipes, so gaps are not compared.
        self._compared = gaps.mean(axis=0) <= 1 / 2
        if not self._compared.all():
            sample = sample * self._compared

        # Replicates of one specimen are no recipe: that takes more curves, the larger
        # the sample. So the limit is learnt from more neighbours than are judged by.
        n_peers = max(c.N_CLOSE, round(math.sqrt(len(sample)) / 2))
        probes = sample[thin(in_reference, c.CLOSE_PROBES)]
        to_peers = close_radii(sample, probes, joined, OWN, n_peers).clip(resolution)
        limits = c.CLOSE_FACTOR * _quantile(to_peers, c.CLOSE_QUANTILE)
        usual = np.exp(_quantile(log_distances(found), 1 - REGIME))
        least = c.NEGLIGIBLE * usual
        self.limits = np.where(limits < usual, np.maximum(limits, least), np.inf)

        is_neighbor = (found[-1] > c.COVERED * self.limits).any(axis=1)
        is_neighbor[in_reference] = True
        self._neighbors = sample[is_neighbor]
        self._gaps = gaps[is_neighbor] & self._compared

    def keep_neighbors(self, kept: Booleans) -> None:
        self._neighbors = self._neighbors[kept]
        self._gaps = self._gaps[kept]

    def excess(
        self, features: Floats, gaps: Booleans, close: Floats, own: float
    ) -> Floats:
        """Return the close radii over their limits, given those among the reference."""
        close = close.copy()
        rows = self._far_rows(close)
        if len(rows):
            curves = features[rows] * self._compared
            close[rows] = close_radii(self._neighbors, curves, self._joined, own)
        if self._gaps.any() or (gaps & self._compared).any():
            for row in self._far_rows(close):
                close[row] = self._close_where_seen(features[row], gaps[row], own)
        return np.asarray(close / self.limits)

    def _far_rows(self, close: Floats) -> Integers:
        return np.flatnonzero((close > self.limits).any(axis=1))

    def _close_where_seen(self, curve: Floats, gaps: Booleans, own: float) -> Floats:
        """Compare one curve with each neighbour only where both are seen."""
        differences = self._neighbors - curve
        differences[self._gaps | gaps | ~self._compared] = 0
        origin = np.zeros((1, *curve.shape))
        return np.asarray(close_radii(differences, origin, self._joined, own)[0])


def _quantile(values: Floats, share: float) -> Floats:
    return sorted_quantile(np.sort(values, axis=0), share)
