"""Log distances in standard deviations, so that views and channels can be compared."""

import math

import numpy as np
from scipy.special import ndtri

from ..._numerics.channels import side_by_side
from ..._numerics.robust import MAD_TO_SD, column_medians, divide, sorted_quantile
from ..._numerics.rows import REGIME
from ..._typing import Floats, Integers
from . import _constants as c

_EDGE = 1 - REGIME
_EDGE_IN_SD = float(ndtri(_EDGE))
_ONE_DIMENSION = math.log(4) ** 2 / 3  # the floor for curves that lie along a line
_FEWEST_CURVES, _ITERATIONS = 10, 4


class DistanceCalibration:
    """The centre and spread of each column of log distances, from their far side.

    That side is the longer one in skewed samples, and in those with two regimes. Scores
    fall as distances rise.
    """

    def __init__(self, logs: Floats, floors: Floats) -> None:
        self._floors, median = floors, column_medians(logs)
        spread = MAD_TO_SD * column_medians(np.abs(logs - median))
        reach = c.GROSS * np.maximum(spread, np.hypot(floors, c.LEAST_SPREAD))
        few = (logs > median + reach).mean(axis=0) <= c.MOST_GROSS
        self._gross = np.where(few, median + reach, np.inf)
        self._center, self._spread = self._fit(np.sort(logs, axis=0), len(logs))

    def _fit(self, ordered: Floats, left_out: Integers | int) -> tuple[Floats, Floats]:
        """Learn from sorted columns, without the entries of these ranks."""
        counts = (ordered <= self._gross).sum(axis=0)
        counts = np.maximum(1, counts - (left_out < counts))
        median = quantile_without(ordered, counts, left_out, 0.5)
        edge = quantile_without(ordered, counts, left_out, _EDGE)
        spread = np.minimum((edge - median) / _EDGE_IN_SD, c.MOST_SPREAD)
        center = edge - _EDGE_IN_SD * spread
        spread = np.hypot(np.maximum(spread, self._floors), c.LEAST_SPREAD)
        doubt = c.PRIOR_CURVES / (c.PRIOR_CURVES + len(ordered))
        return center, spread + doubt * (c.USUAL_SPREAD - spread).clip(min=0)

    def standardise(self, logs: Floats) -> Floats:
        return np.asarray((self._center - logs) / self._spread)

    def held_out(self, logs: Floats) -> Floats:
        """Standardise the very rows that were learnt from, each without itself."""
        order = np.argsort(logs, axis=0)
        ordered, ranks = np.take_along_axis(logs, order, 0), np.argsort(order, axis=0)
        center, spread = self._fit(ordered, ranks)
        return np.asarray((center - logs) / spread)


def quantile_without(
    ordered: Floats, counts: Integers, left_out: Integers | int, share: float
) -> Floats:
    """Return a quantile of each sorted column's first entries, but for one rank."""
    place, rest = np.divmod(share * (counts - 1), 1)
    low, high = (
        ordered[
            np.minimum(k + (k >= left_out), len(ordered) - 1),
            np.arange(ordered.shape[1]),
        ]
        for k in (place.astype(int), place.astype(int) + (rest > 0))
    )
    return np.asarray(low + rest * (high - low))


def least_spreads(features: Floats, near: Floats, far: Floats) -> Floats:
    """Return, for each part, the spread below which a clean sample's edge would be odd.

    In d dimensions, the log distance rises in proportion to 1 / d towards the edge of a
    sample, however even that is. The far radius is about 4^(1/d) times the near mean,
    which reveals d. But noise hides it, so the strongest factor is measured as well.
    """
    by_dimension = np.log(column_medians(far / near)) ** 2 / 3
    offsets = features - column_medians(features)
    along = [_radius_along_main_factor(np.moveaxis(offsets, 1, 0))]
    if features.shape[1] > 1:
        along.append(_radius_along_main_factor(side_by_side(offsets)[None]))
    reach = c.EDGE_RADII * np.concatenate(along) / column_medians(near)
    by_factor = np.log(np.hypot(1, reach)) / c.EDGE_SPREADS
    return np.asarray(np.maximum(by_dimension, by_factor).clip(max=_ONE_DIMENSION))


def _radius_along_main_factor(offsets: Floats) -> Floats:
    """Return the usual radius that holds a regime, for (n_parts, n_curves, n_features).

    Unlike a standard deviation, it grows with neither outliers nor a second regime.
    """
    n_parts, n_curves, _ = offsets.shape
    if n_curves < _FEWEST_CURVES:
        return np.zeros(n_parts)
    units = divide(offsets, np.linalg.norm(offsets, axis=2, keepdims=True))
    cosines = units @ units.swapaxes(1, 2)
    loadings = cosines[
        np.arange(n_parts), np.square(cosines).sum(axis=2).argmax(axis=1)
    ]
    for _ in range(_ITERATIONS):
        direction = loadings[:, None] @ units
        direction = divide(direction, np.linalg.norm(direction, axis=2, keepdims=True))
        loadings = (direction @ units.swapaxes(1, 2))[:, 0]
    places = np.sort((direction @ offsets.swapaxes(1, 2))[:, 0]).T
    # On a line, a curve's nearest are a stretch of the sorted places that holds it.
    count = math.ceil(REGIME * (n_curves - 1))
    starts = (np.arange(n_curves) - np.arange(count + 1)[:, None]).clip(
        0, n_curves - 1 - count
    )
    reaches = np.maximum(places - places[starts], places[starts + count] - places)
    return sorted_quantile(np.sort(reaches.min(axis=0), axis=0), 0.6)
