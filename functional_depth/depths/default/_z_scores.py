"""Log distances as robust z-scores, so that views and channels can be compared.

The centre and the spread are those of the normal distribution that has the sample's
median and its 80% quantile. So they come from the far side alone, which is the longer
one in skewed samples and in those with two regimes.
"""

import numpy as np
from scipy.special import ndtri

from ..._numerics.robust import MAD_TO_SD, column_medians
from ..._numerics.rows import REGIME
from ..._typing import Floats, Integers
from . import _constants as c

_UPPER = 1 - REGIME  # a higher quantile could lie among the outliers
_UPPER_IN_SD = float(ndtri(_UPPER))


class DistanceCalibration:
    """The centre and the spread of each column of log distances.

    ``logs`` has shape (n_curves, n_columns), and ``floors`` has each column's least
    spread. The sign of a z-score is reversed, so that far curves score low.
    """

    def __init__(self, logs: Floats, floors: Floats) -> None:
        self._floors = floors
        self._outlying = _outlying_limits(logs, floors)
        no_rank = len(logs)
        self._center, self._spread = self._fit(np.sort(logs, axis=0), no_rank)

    def standardise(self, logs: Floats) -> Floats:
        return np.asarray((self._center - logs) / self._spread)

    def held_out(self, logs: Floats) -> Floats:
        """Standardise the very rows that were learnt from, each without itself."""
        order = np.argsort(logs, axis=0)
        ranks = np.argsort(order, axis=0)
        center, spread = self._fit(np.take_along_axis(logs, order, 0), ranks)
        return np.asarray((center - logs) / spread)

    def _fit(self, ordered: Floats, left_out: Integers | int) -> tuple[Floats, Floats]:
        """Learn from sorted columns, without their outlying entries and these ranks."""
        counts = (ordered <= self._outlying).sum(axis=0)
        counts = np.maximum(1, counts - (left_out < counts))
        median = quantile_without(ordered, counts, left_out, 0.5)
        upper = quantile_without(ordered, counts, left_out, _UPPER)
        spread = np.minimum((upper - median) / _UPPER_IN_SD, c.MAX_SPREAD)
        center = upper - _UPPER_IN_SD * spread

        spread = np.hypot(np.maximum(spread, self._floors), c.MIN_SPREAD)
        prior_weight = c.PRIOR_CURVES / (c.PRIOR_CURVES + len(ordered))
        shortfall = (c.USUAL_SPREAD - spread).clip(min=0)
        return center, spread + prior_weight * shortfall


def _outlying_limits(logs: Floats, floors: Floats) -> Floats:
    """Return the log distance in each column beyond which curves are not learnt from.

    It is infinite if so many lie beyond it that they are a regime.
    """
    median = column_medians(logs)
    spread = MAD_TO_SD * column_medians(np.abs(logs - median))
    least = np.hypot(floors, c.MIN_SPREAD)
    limits = median + c.OUTLYING * np.maximum(spread, least)
    are_few = (logs > limits).mean(axis=0) <= c.MAX_OUTLYING
    return np.where(are_few, limits, np.inf)


def quantile_without(
    ordered: Floats, counts: Integers, left_out: Integers | int, share: float
) -> Floats:
    """Return a quantile of each sorted column, as if one rank were not there.

    Only the first ``counts`` of the remaining entries are used. ``left_out`` may have
    a row of ranks for each curve, which gives all leave-one-out quantiles at once.
    """
    columns = np.arange(ordered.shape[1])

    def entry(rank: Integers) -> Floats:
        row = rank + (rank >= left_out)
        return np.asarray(ordered[np.minimum(row, len(ordered) - 1), columns])

    rank, fraction = np.divmod(share * (counts - 1), 1)
    rank = rank.astype(int)
    low = entry(rank)
    high = entry(rank + (fraction > 0))
    return np.asarray(low + fraction * (high - low))
