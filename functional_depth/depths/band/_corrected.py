"""The corrected band depths, whose bands keep one curve on top."""

import numpy as np

from ..._kernels import corrected, edges, numpy_bands, ranks
from ..._kernels.twins import Job, with_twin
from ..._scheduling import parts
from ..._typing import Floats, Integers, Shape
from ..base import Cost, Facts, RankedDepth
from ._codes import narrow_type
from ._pairs import PairDepth

_SET_BYTES = 2**24  # for the sets of queries, which cover as many points as fit


class CorrectedBandDepth(PairDepth):
    """Corrected band depth (cBD): BD on the part of a band with one curve on top.

    Equation (3.1) of López-Pintado and Jörnsten (2007). A pair that crosses still
    counts, by the length of its longer side. It is the paper's best depth for spikes
    and peaks. Scoring n curves against themselves costs n³.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import CorrectedBandDepth
    >>> X = [[0, 0, 3], [2, 2, 2]]
    >>> CorrectedBandDepth().fit(X).score_samples([[1, 1, 9]]).round(2)
    array([0.67])
    """

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        twice = self._sum_holding_lengths(X, held_out)
        return twice / (2 * self._whole_length(held_out))

    def _sum_in_numpy(self, X: Floats, held_out: bool) -> Floats:
        return numpy_bands.sum_holding_lengths(*self._unpadded_codes(X), held_out)

    def _job(self, X: Floats, held_out: bool) -> Job:
        return self._job_if_even(numpy_bands.seconds_for_lengths(self._codes.rows, X))

    @with_twin(_sum_in_numpy, _job)
    def _sum_holding_lengths(self, X: Floats, held_out: bool) -> Floats:
        n, n_points = self.n_curves_, self.n_features_in_
        n_tabled = min(n_points, 64 * max(1, _SET_BYTES // (64 * 128 * n)))
        sets = np.empty((n, n_tabled + 1, 2, corrected.N_QUERIES // 64), np.uint64)
        rows, weights = self._codes.rows, self.point_weights_[self._codes.points]
        twice = np.zeros(len(X))
        for start in range(0, len(X), corrected.N_QUERIES):
            batch = slice(start, start + corrected.N_QUERIES)
            queries = self._codes.encode(X[batch])
            corrected.find_sets(rows, queries, n_points, held_out, out=sets)
            # The parts do not depend on the batch, so neither does the rounding.
            for part in parts(self._seconds_per_curve() * corrected.N_QUERIES):
                twice[batch] += corrected.sum_holding_lengths(
                    rows, queries, weights, sets, part
                )
        return twice

    def _seconds_per_curve(self) -> float:
        n, n_points = self.n_curves_, self.n_features_in_
        return float(n * (n + 100) * (1e-10 + 6e-13 * n_points) + 3e-8 * n_points)

    def _scoring_cost(self) -> Cost:
        return Cost(self._seconds_per_curve(), min_rows=corrected.N_QUERIES)


class CorrectedGeneralizedBandDepth(RankedDepth, PairDepth):
    """Corrected generalized band depth (cGBD): GBD on the corrected bands.

    Equation (3.2) of López-Pintado and Jörnsten (2007). Fitting costs n², after which
    a query is one look-up at each point.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import CorrectedGeneralizedBandDepth
    >>> X = [[0, 0, 3], [2, 2, 2]]
    >>> CorrectedGeneralizedBandDepth().fit(X).score_samples([[1, 9, 2.5]]).round(2)
    array([0.33])
    """

    def _fit(self, X: Floats) -> None:
        slabs = self._sort_columns(X, ranks.sort_and_count_sides)
        self._ranks = np.vstack(
            [below for below, _ in slabs], dtype=narrow_type(2 * len(X))
        )
        counts = self._map(
            self._count_edges, self._ranks.T, Cost(self._seconds_per_edges())
        )
        self._floors, self._roofs = edges.running_totals(self._ranks, counts)

    def _count_edges(self, curves: Integers) -> Integers:
        weights = self.point_weights_
        if (weights == 1).all():
            weights = weights.astype(narrow_type(len(weights)))
        return edges.count_edges(self._ranks, curves.astype(self._ranks.dtype), weights)

    def _depth_facts(self, shape: Shape) -> Facts:
        return PairDepth._depth_facts(self, shape)

    def _scoring_cost(self) -> Cost:
        return (
            super()
            ._scoring_cost()
            ._replace(fit_seconds=self._seconds_per_edges() * self.n_curves_)
        )

    def _seconds_per_edges(self) -> float:
        return 1.2e-10 * self._ranks.size

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        below, above = self._count_sides(X)
        twice = edges.count_holding(self._floors, self._roofs, below, above)
        if held_out:
            own = self._map(self._count_edges, below.T, Cost(self._seconds_per_edges()))
            twice -= own.sum(axis=1).T
        total = ranks.integrate(twice, self.point_weights_)
        return total / (2 * self._whole_length(held_out))
