"""The band depth."""

import math

import numpy as np

from ..._kernels import band, numpy_bands, subsets
from ..._kernels.twins import Job, with_twin
from ..._scheduling import parts
from ..._typing import Array, Floats, GridLike, Shape
from ..._validation import check_integer
from ..base import BaseDepth, Cost, Facts
from ._ordinals import Ordinals

# When to use `count_tied_pairs`, which gives the same counts as the other kernels. It
# is faster for long curves that mostly touch, but Ctrl-C cannot stop it within a query.
_MIN_TOUCHING_FOR_TIED_KERNEL = 0.5
_MIN_POINTS_FOR_TIED_KERNEL = 128
_MAX_CURVES_FOR_TIED_KERNEL = 30_000

# Estimates of the time for one query, by which work is split and long work foreseen.
_SECONDS_PER_VALUE = 2e-10  # to compare it with one reference value
_SECONDS_PER_CURVE = 1e-8
_SECONDS_PER_WORD_TEST = 1e-10  # to test one band at 64 points
_SECONDS_PER_SUBSET = 1e-8  # to visit a set of curves on the way to a larger band
_MAX_COUNT = 1e200  # keeps a binomial coefficient within the range of a float


class SizedBandDepth(BaseDepth):
    """A depth that sums over bands of 2 to ``max_band_size`` curves."""

    def __init__(
        self,
        *,
        max_band_size: int = 2,
        grid_points: GridLike = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        max_core_hours: float | None = 24.0,
    ) -> None:
        super().__init__(
            grid_points=grid_points,
            n_jobs=n_jobs,
            verbose=verbose,
            max_core_hours=max_core_hours,
        )
        self.max_band_size = max_band_size

    def _depth_facts(self, shape: Shape) -> Facts:
        size = check_integer(self.max_band_size, "max_band_size", 2)
        return Facts.of_closed_form(shape, min_curves=size)


class BandDepth(SizedBandDepth):
    """Band depth (BD): the share of bands that hold a curve on the whole domain.

    Equation (2.1) of López-Pintado and Jörnsten (2007). It notices any excursion,
    however short, but ties many curves when they cross often.

    Parameters
    ----------
    max_band_size : int, default=2
        The shares for bands of 2 to this many curves are added, so the depth is at
        most ``max_band_size - 1``. Each step up multiplies the cost by about n.
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import BandDepth
    >>> X = [[0, 2], [1, 1], [2, 0], [3, 3]]
    >>> BandDepth().fit(X).score_samples(X).round(2)
    array([0.5 , 0.67, 0.5 , 0.5 ])
    """

    def _fit(self, X: Floats) -> None:
        self._ordinals = Ordinals(X, keep_order=False)
        self._band_size = int(self.max_band_size)
        # Only curves that touch need the pairwise test, so ties decide the cost.
        self._touching_share = self._ordinals.touching_share()

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        n = self.n_curves_ - held_out
        counts = self._count_bands(self._ordinals.encode(X), held_out)
        shares = [
            count / float(math.comb(n, size))
            for size, count in zip(self._band_sizes(), counts, strict=True)
        ]
        return np.asarray(sum(shares))

    def _band_sizes(self) -> range:
        return range(2, self._band_size + 1)

    def _count_in_numpy(self, queries: Array, held_out: bool) -> list[Floats]:
        return [
            numpy_bands.count_bands(self._ordinals.rows, queries, size, held_out)
            for size in self._band_sizes()
        ]

    def _job(self, queries: Array, held_out: bool) -> Job:
        rows = self._ordinals.rows
        seconds = sum(
            numpy_bands.seconds_for_bands(rows, queries, size)
            for size in self._band_sizes()
        )
        return Job(len(rows), seconds)

    @with_twin(_count_in_numpy, _job)
    def _count_bands(self, queries: Array, held_out: bool) -> list[Floats]:
        """Count the bands that hold each query, for each size from two up."""
        if self._band_size == 2:
            return [self._count_pairs(queries, held_out)]
        rows = self._ordinals.rows
        counts = sum(
            subsets.count_subsets(rows, queries, self._band_size, held_out, part)
            for part in parts(self._seconds_per_curve())
        )
        return list(np.transpose(counts)[2:])

    def _count_pairs(self, queries: Array, held_out: bool) -> Floats:
        rows = self._ordinals.rows
        if (
            self._touching_share > _MIN_TOUCHING_FOR_TIED_KERNEL
            and self.n_features_in_ > _MIN_POINTS_FOR_TIED_KERNEL
            and len(rows) - held_out <= _MAX_CURVES_FOR_TIED_KERNEL
        ):
            return band.count_tied_pairs(rows, queries, held_out)
        held, touched = band.count_plain_pairs(rows, queries, held_out)
        if touched.any():
            for part in parts(self._seconds_per_curve()):
                held[touched] += band.count_touching_pairs(rows, queries[touched], part)
        return held

    def _scoring_cost(self) -> Cost:
        return Cost(self._seconds_per_curve())

    def _seconds_per_curve(self) -> float:
        n = self.n_curves_
        n_points = self.n_features_in_
        n_words = math.ceil(n_points / 64)
        n_bands = min(math.comb(n, self._band_size), _MAX_COUNT)
        comparing = n * (_SECONDS_PER_VALUE * n_points + _SECONDS_PER_CURVE)
        testing = _SECONDS_PER_WORD_TEST * n_words * n_bands
        if self._band_size == 2:
            return float(comparing + testing * self._touching_share)
        n_subsets = sum(math.comb(n, size) for size in range(1, self._band_size))
        visiting = _SECONDS_PER_SUBSET * min(n_subsets, _MAX_COUNT)
        return float(comparing + testing + visiting)
