"""Scores where most curves agree exactly, as in a setting or a dry day's rain.

The usual distance is then zero, and gives no scale: beside it, any departure would be
infinitely odd. So the evidence is how seldom the sample departs. A departure scores the
log of that share, and less if it is larger than the sample's, or large beside the
channel's own range.
"""

import math

import numpy as np

from ..._numerics.rows import REGIME
from ..._typing import Booleans, Floats, Integers
from . import _constants as c
from ._calibration import quantile_without


def mostly_agree(departs: Booleans) -> Booleans:
    """Tell in which columns the curves that depart are too few to set a scale.

    That takes a regime of them, with two to spare: a quantile lies between two curves,
    and a curve is judged without itself.
    """
    n_curves, n_departing = len(departs), departs.sum(axis=0)
    few = n_departing <= REGIME * n_curves + 2
    return np.asarray(few & (2 * n_departing < n_curves))


def log_of_large(agreeing: Floats, resolution: float) -> float:
    """Return the log of the distance from these curves that is large, however common.

    It is a share of their swing. Flat curves, such as a setting's, have none: then it
    is the range of their levels, or infinity if they have only one.
    """
    swing, extent = np.ptp(agreeing, axis=1).max(), np.ptp(agreeing)
    if swing > resolution:
        return math.log(c.LARGE_DEPARTURE * swing)
    return math.log(extent) if extent > resolution else math.inf


class ZeroInflation:
    """Rescores the columns of log distances in which most curves are at none.

    ``zeros`` has each column's log of no distance, and ``large`` that of a distance
    which is large however often it occurs, or infinity.
    """

    def __init__(self, logs: Floats, zeros: Floats, large: Floats) -> None:
        self._columns = np.flatnonzero(mostly_agree(logs > zeros))
        self._zeros, self._large = zeros[self._columns], large[self._columns]
        self._n_curves = len(logs)
        descending = np.sort(-logs[:, self._columns], axis=0)
        self._share, self._typical = self._fit(descending, len(logs))

    @classmethod
    def nowhere(cls) -> "ZeroInflation":
        return cls(np.zeros((1, 0)), np.zeros(0), np.zeros(0))

    def _fit(
        self, descending: Floats, left_out: Integers | int
    ) -> tuple[Floats, Floats]:
        """Return the share that departs, counting the query, and a typical departure.

        They are learnt from minus the logs, sorted, without the entries of these ranks.
        """
        counts = (-descending > self._zeros).sum(axis=0)
        counts = counts - (left_out < counts)
        n_others = self._n_curves - (left_out < self._n_curves)
        median, quartile = (
            -quantile_without(descending, np.maximum(1, counts), left_out, share)
            for share in (0.5, 0.75)
        )
        # Half of the departures may well be gross faults, which must not set the size.
        typical = np.minimum(median, quartile + c.MOST_SPREAD)
        # Nor does a lone one, or a single fault would vouch for all that are like it.
        typical = np.where(counts > 1, typical, self._zeros)
        return (1 + counts) / (1 + n_others), typical

    def rescore(self, standard: Floats, logs: Floats) -> Floats:
        return self._rescored(standard, logs, self._share, self._typical)

    def held_out(self, standard: Floats, logs: Floats) -> Floats:
        """Rescore the very rows that were learnt from, each without itself."""
        negated = -logs[:, self._columns]
        ranks = np.argsort(np.argsort(negated, axis=0), axis=0)
        share, typical = self._fit(np.sort(negated, axis=0), ranks)
        return self._rescored(standard, logs, share, typical)

    def _rescored(
        self, standard: Floats, logs: Floats, share: Floats, typical: Floats
    ) -> Floats:
        own = logs[:, self._columns]
        beyond_sample = (own - typical) / c.MOST_SPREAD
        beyond_range = (own - self._large) / c.USUAL_SPREAD
        scores = np.log(share) - np.maximum(beyond_sample, beyond_range).clip(0)
        standard = standard.copy()
        standard[:, self._columns] = np.where(own > self._zeros, scores, 0)
        return standard
