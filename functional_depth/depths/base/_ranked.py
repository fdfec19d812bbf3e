"""The base of the depths that are built from pointwise ranks."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._kernels import ranks
from ..._scheduling import run_tasks
from ..._typing import Array, Floats, Integers, Shape
from ._depth import BaseDepth
from ._interface import Cost, Facts

_SECONDS_PER_VALUE = 3e-8


class RankedDepth(BaseDepth):
    """A depth that keeps the reference values of each point in order."""

    def _fit(self, X: Floats) -> None:
        self._sort_columns(X, np.ndarray.sort)

    def _sort_columns(self, X: Floats, sort: Callable[[Floats], Any]) -> list[Any]:
        """Let ``sort`` order slabs of columns in place, and return what it returns."""
        self._ordered = ranks.transpose(X)
        # Slabs of about three columns or more, as each may return a column of counts.
        n_slabs = min(math.ceil(X.shape[1] / 3), 1 + X.size // 200_000)
        slabs = np.array_split(self._ordered, n_slabs)
        results = run_tasks(
            partial(_sorted, sort),
            slabs,
            seconds=X.size * _SECONDS_PER_VALUE,
            n_jobs=self.n_jobs,
        )
        for slab, (result, _) in zip(slabs, results, strict=True):
            if result is not slab:  # it was sorted in another process
                slab[:] = result
        self._n_observed = np.full(X.shape[1], len(X))
        for t in np.flatnonzero(np.isnan(self._ordered[:, -1])):
            self._n_observed[t] = np.searchsorted(self._ordered[t], np.nan)
        return [by_product for _, by_product in results]

    def _count_sides(self, X: Floats) -> tuple[Integers, Integers]:
        """Count the curves strictly below and above, as (n_points, n_queries)."""
        return ranks.count_sides(self._ordered, self._n_observed, ranks.transpose(X))

    def _average(self, values: Array) -> Floats:
        """Average values of shape (n_points, n_queries) over the domain."""
        return ranks.integrate(values, self.point_weights_) / len(values)

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape)

    def _scoring_cost(self) -> Cost:
        seconds = self.n_features_in_ * _SECONDS_PER_VALUE
        return Cost(seconds, fit_seconds=seconds * self.n_curves_)


def _sorted(sort: Callable[[Floats], Any], slab: Floats) -> tuple[Floats, Any]:
    slab = slab if slab.flags.writeable else slab.copy()
    return slab, sort(slab)
