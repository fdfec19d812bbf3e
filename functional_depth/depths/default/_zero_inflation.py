"""Scores where most curves agree exactly, as in a setting or a dry day's rain.

Most distances are then zero, and have no spread: as a z-score, any departure would be
infinite. So these distances are scored as in a hurdle model. A curve that agrees scores
0. One that departs scores the log of the share of the sample that departs, less a
penalty if it departs much farther than those do, or far beside the channel's range.
"""

import math

import numpy as np

from ..._numerics.rows import REGIME
from ..._typing import Booleans, Floats, Integers
from . import _constants as c
from ._z_scores import quantile_without


def mostly_agree(departs: Booleans) -> Booleans:
    """Tell in which columns the curves that depart are too few to give a spread.

    The calibration needs a regime of them, with two to spare: its quantile lies between
    two curves, and a curve is scored without itself.
    """
    n_curves = len(departs)
    n_departing = departs.sum(axis=0)
    few = n_departing <= REGIME * n_curves + 2
    return np.asarray(few & (2 * n_departing < n_curves))


def log_of_large(agreeing: Floats, resolution: float) -> float:
    """Return the log of the distance from these curves that is large, however common.

    It is a share of the range within a curve. Flat curves, such as a setting's, have
    none: then it is the range of their levels, or infinity if they have only one.
    """
    within_a_curve = np.ptp(agreeing, axis=1).max()
    if within_a_curve > resolution:
        return math.log(c.LARGE_DEPARTURE * within_a_curve)
    between_curves = np.ptp(agreeing)
    return math.log(between_curves) if between_curves > resolution else math.inf


class ZeroInflation:
    """Replaces the z-scores in those columns of log distances that are mostly zero.

    ``zeros`` has each column's log distance that counts as zero, and ``large`` the one
    that is large however often it occurs, or infinity.
    """

    def __init__(self, logs: Floats, zeros: Floats, large: Floats) -> None:
        self._columns = np.flatnonzero(mostly_agree(logs > zeros))
        self._zeros = zeros[self._columns]
        self._large = large[self._columns]
        self._n_curves = len(logs)
        negated = np.sort(-logs[:, self._columns], axis=0)
        self._share, self._typical = self._fit(negated, left_out=len(logs))

    @classmethod
    def nowhere(cls) -> "ZeroInflation":
        return cls(np.zeros((1, 0)), np.zeros(0), np.zeros(0))

    def rescore(self, standard: Floats, logs: Floats) -> Floats:
        return self._rescored(standard, logs, self._share, self._typical)

    def held_out(self, standard: Floats, logs: Floats) -> Floats:
        """Rescore the very rows that were learnt from, each without itself."""
        negated = -logs[:, self._columns]
        ranks = np.argsort(np.argsort(negated, axis=0), axis=0)
        share, typical = self._fit(np.sort(negated, axis=0), ranks)
        return self._rescored(standard, logs, share, typical)

    def _fit(self, negated: Floats, left_out: Integers | int) -> tuple[Floats, Floats]:
        """Return the share that departs, counting the query, and a typical departure.

        ``negated`` is minus the logs, sorted, so that the departing curves come first.
        The entries of the ranks ``left_out`` are not used.
        """
        n_departing = (-negated > self._zeros).sum(axis=0)
        n_departing = n_departing - (left_out < n_departing)
        n_others = self._n_curves - (left_out < self._n_curves)
        share = (1 + n_departing) / (1 + n_others)

        counts = np.maximum(1, n_departing)
        median = -quantile_without(negated, counts, left_out, 0.5)
        lower_quartile = -quantile_without(negated, counts, left_out, 0.75)
        # Half of the departures may well be huge faults, which must not set the size.
        typical = np.minimum(median, lower_quartile + c.MAX_SPREAD)
        # Nor does a lone one, or a single fault would make all like it pass as usual.
        typical = np.where(n_departing > 1, typical, self._zeros)
        return share, typical

    def _rescored(
        self, standard: Floats, logs: Floats, share: Floats, typical: Floats
    ) -> Floats:
        logs = logs[:, self._columns]
        beyond_sample = (logs - typical) / c.MAX_SPREAD
        beyond_range = (logs - self._large) / c.USUAL_SPREAD
        penalty = np.maximum(beyond_sample, beyond_range).clip(0)
        departs = logs > self._zeros
        standard = standard.copy()
        standard[:, self._columns] = np.where(departs, np.log(share) - penalty, 0)
        return standard
