"""The corrected band depths, whose bands keep one curve on top."""

import numpy as np

from ..._kernels import corrected, corrected_generalized, numpy_bands, ranks
from ..._kernels.twins import Job, with_twin
from ..._scheduling import parts
from ..._typing import Array, Floats, Integers, Shape
from ..base import Cost, Facts, RankedDepth
from ._ordinals import narrow_type
from ._pairs import PairDepth

# The memory for cBD's sets of queries. Points beyond it are tested more slowly, with
# the same result.
_SET_BYTES = 2**24

# Estimates of time, by which work is split and long work foreseen.
_SECONDS_PER_PAIR = 1e-10  # of cBD, for one query
_SECONDS_PER_PAIR_AND_POINT = 6e-13
_SECONDS_PER_POINT = 3e-8  # to encode the query
_OVERHEAD_CURVES = 100  # the fixed costs equal those of so many more curves
_SECONDS_PER_COMPARISON = 1.2e-10  # of two values, in cGBD's fit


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
        ordinals, queries = self._unpadded_ordinals(X)
        return numpy_bands.sum_holding_lengths(ordinals, queries, held_out)

    def _job(self, X: Floats, held_out: bool) -> Job:
        return self._job_if_even(
            numpy_bands.seconds_for_lengths(self._ordinals.rows, X)
        )

    @with_twin(_sum_in_numpy, _job)
    def _sum_holding_lengths(self, X: Floats, held_out: bool) -> Floats:
        """Return twice the total length of the corrected bands that hold each curve."""
        n_points = self.n_features_in_
        sets = _empty_sets(self.n_curves_, n_points)
        rows = self._ordinals.rows
        weights = self.point_weights_[self._ordinals.points]
        twice = np.zeros(len(X))
        for start in range(0, len(X), corrected.N_QUERIES):
            batch = slice(start, start + corrected.N_QUERIES)
            queries = self._ordinals.encode(X[batch])
            corrected.find_sets(rows, queries, n_points, held_out, out=sets)
            # The parts do not depend on the batch, so neither does the rounding.
            for part in parts(self._seconds_per_curve() * corrected.N_QUERIES):
                twice[batch] += corrected.sum_holding_lengths(
                    rows, queries, weights, sets, part
                )
        return twice

    def _seconds_per_curve(self) -> float:
        n_points = self.n_features_in_
        n_pairs = self.n_curves_ * (self.n_curves_ + _OVERHEAD_CURVES)
        per_pair = _SECONDS_PER_PAIR + _SECONDS_PER_PAIR_AND_POINT * n_points
        return float(n_pairs * per_pair + _SECONDS_PER_POINT * n_points)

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
        below = [slab_below for slab_below, _ in slabs]
        self._ranks = np.vstack(below, dtype=narrow_type(2 * len(X)))
        counts = self._count_edges_in_blocks(self._ranks.T)
        # At [t, k], how many bands have one of the k lowest curves at point t as their
        # lower edge (floor), and as their upper edge (roof).
        self._floors, self._roofs = corrected_generalized.running_totals(
            self._ranks, counts
        )

    def _count_edges_in_blocks(self, curves: Integers) -> Array:
        return self._map(self._count_edges, curves, Cost(self._seconds_per_edges()))

    def _count_edges(self, curves: Integers) -> Integers:
        weights = self.point_weights_
        if (weights == 1).all():
            weights = weights.astype(narrow_type(len(weights)))
        return corrected_generalized.count_edges(
            self._ranks, curves.astype(self._ranks.dtype), weights
        )

    def _depth_facts(self, shape: Shape) -> Facts:
        return PairDepth._depth_facts(self, shape)

    def _scoring_cost(self) -> Cost:
        fit_seconds = self._seconds_per_edges() * self.n_curves_
        return super()._scoring_cost()._replace(fit_seconds=fit_seconds)

    def _seconds_per_edges(self) -> float:
        """Estimate the time to count the bands that one curve bounds."""
        return _SECONDS_PER_COMPARISON * self._ranks.size

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        below, above = self._count_sides(X)
        twice = corrected_generalized.count_holding(
            self._floors, self._roofs, below, above
        )
        if held_out:  # leave out the bands that the curve itself bounds
            twice -= self._count_edges_in_blocks(below.T).sum(axis=1).T
        total = ranks.integrate(twice, self.point_weights_)
        return total / (2 * self._whole_length(held_out))


def _empty_sets(n_curves: int, n_points: int) -> Array:
    """Make the table for `find_sets`, with as many words of 64 points as fit."""
    bytes_per_value = 2 * corrected.N_QUERIES // 8  # two sets, of a bit for each query
    n_words = max(1, _SET_BYTES // (64 * bytes_per_value * n_curves))
    n_tabled = min(n_points, 64 * n_words)
    return np.empty((n_curves, n_tabled + 1, 2, corrected.N_QUERIES // 64), np.uint64)
