"""Find the curve that is far from every one of many recipes.

With five recipes or more, the nearest tenth of the sample spans several of them, and a
curve between two recipes is no farther from it than any other. But a normal curve is
*close* to a few others, those of its own recipe. So in such a sample, a curve whose
close radius is over a limit counts as out of range.

All features and radii here are those of the level view.
"""

import numpy as np

from ..._numerics.robust import sorted_quantile
from ..._numerics.rows import REGIME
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
        # A gap may have been filled from other recipes. So a point is left out where
        # most curves have one, and also where the curve at hand has.
        self._compared = gaps.mean(axis=0) <= 1 / 2
        close = found[-1]
        among_all = close
        if len(sample) > len(in_reference) or not self._compared.all():
            compared = sample if self._compared.all() else sample * self._compared
            among_all = close_radii(compared, compared[in_reference], joined, OWN)

        limits = c.CLOSE_FACTOR * _quantile(
            among_all.clip(resolution), c.CLOSE_QUANTILE
        )
        usual = np.exp(_quantile(log_distances(found), 1 - REGIME))
        least = c.NEGLIGIBLE * usual
        self.limits = np.where(limits < usual, np.maximum(limits, least), np.inf)

        is_uncovered = (close > c.COVERED * self.limits).any(axis=1)
        is_uncovered[in_reference] = False
        self._uncovered = sample[is_uncovered]

    def excess(
        self,
        reference: Floats,
        features: Floats,
        gaps: Booleans,
        close: Floats,
        own: float,
    ) -> Floats:
        """Return the close radii over their limits, given those among the reference."""
        close = close.copy()
        rows = np.flatnonzero((close > self.limits).any(axis=1))
        if len(rows):
            neighbors = np.concatenate([reference, self._uncovered]) * self._compared
            curves = features[rows] * self._compared
            close[rows] = close_radii(neighbors, curves, self._joined, own)
            for k in np.flatnonzero((gaps[rows] & self._compared).any(axis=(1, 2))):
                seen = ~gaps[rows[k]]
                alone = curves[[k]] * seen
                close[rows[k]] = close_radii(neighbors * seen, alone, self._joined, own)
        return np.asarray(close / self.limits)


def _quantile(values: Floats, share: float) -> Floats:
    return sorted_quantile(np.sort(values, axis=0), share)
