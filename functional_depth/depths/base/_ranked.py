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

# These decide how the sorting is shared out, and change no result.
_SECONDS_PER_VALUE = 3e-8
_VALUES_PER_TASK = 2**20
_MIN_VALUES_TO_SHARE = 2**15


class RankedDepth(BaseDepth):
    """A depth that keeps the reference values of each point in order."""

    def _fit(self, X: Floats) -> None:
        self._sort_columns(X, np.ndarray.sort)

    def _sort_columns(
        self, X: Floats, sort: Callable[[Floats], Any], copy: Floats | None = None
    ) -> list[Any]:
        """Let ``sort`` order slabs of columns in place, and return what it returns.

        ``copy`` is filled with the curves on the way.
        """
        X = np.ascontiguousarray(X)
        self._ordered = np.empty(X.shape[::-1])
        self._n_observed = np.full(X.shape[1], len(X))
        if X.size <= _MIN_VALUES_TO_SHARE:
            self._ordered[:] = X.T
            if copy is not None:
                copy[:] = X
            results = [sort(self._ordered)]
        else:
            results = self._sort_in_slabs(X, sort, copy)
        for t in np.flatnonzero(np.isnan(self._ordered[:, -1])):  # gaps sort last
            self._n_observed[t] = np.searchsorted(self._ordered[t], np.nan)
        return results

    def _sort_in_slabs(
        self, X: Floats, sort: Callable[[Floats], Any], copy: Floats | None
    ) -> list[Any]:
        run = partial(
            run_tasks,
            seconds=X.size * _SECONDS_PER_VALUE,
            n_jobs=self.n_jobs,
            shares_memory=True,
        )
        step = 1 + _VALUES_PER_TASK // X.shape[1]

        def read(start: int) -> None:
            stop = min(start + step, len(X))
            ranks.transpose_rows(X, start, stop, out=self._ordered)
            if copy is not None:
                copy[start:stop] = X[start:stop]

        run(read, range(0, len(X), step), n_jobs=self.n_jobs if len(X) > step else 1)
        # Slabs of about three columns or more, as each may return a column of counts.
        n_slabs = min(math.ceil(X.shape[1] / 3), 1 + 4 * X.size // _VALUES_PER_TASK)
        return run(sort, np.array_split(self._ordered, n_slabs))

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
