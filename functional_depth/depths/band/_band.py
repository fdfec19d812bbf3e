"""The band depth."""

import math

import numpy as np

from ..._kernels import band, numpy_bands
from ..._kernels.twins import Job, with_twin
from ..._scheduling import parts
from ..._typing import Array, Floats, GridLike, Shape
from ..._validation import check_integer
from ..base import BaseDepth, Cost, Facts
from ._codes import RankCodes

_MOST_TO_SIEVE = 30_000  # curves, which one query gets through between two Ctrl-Cs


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
        self._codes = RankCodes(X, keep_order=False)
        self._band_size = int(self.max_band_size)
        # Only curves that touch need the pairwise test, so ties decide the cost.
        self._touching_share = self._codes.touching_share()

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        n, size = self.n_curves_ - held_out, self._band_size
        counts = self._count_bands(self._codes.encode(X), held_out)
        shares = [counts[j - 2] / float(math.comb(n, j)) for j in range(2, size + 1)]
        return np.asarray(sum(shares))

    def _count_in_numpy(self, queries: Array, held_out: bool) -> list[Floats]:
        rows, sizes = self._codes.rows, range(2, self._band_size + 1)
        return [numpy_bands.count_bands(rows, queries, j, held_out) for j in sizes]

    def _job(self, queries: Array, held_out: bool) -> Job:
        rows, sizes = self._codes.rows, range(2, self._band_size + 1)
        seconds = sum(numpy_bands.seconds_for_bands(rows, queries, j) for j in sizes)
        return Job(len(rows), seconds)

    @with_twin(_count_in_numpy, _job)
    def _count_bands(self, queries: Array, held_out: bool) -> list[Floats]:
        """Count the bands that hold each query, for each size from two up."""
        rows, size = self._codes.rows, self._band_size
        steps = parts(self._seconds_per_curve())
        if size > 2:
            counts = (
                band.count_subsets(rows, queries, size, held_out, p) for p in steps
            )
            return list(np.transpose(sum(counts))[2:])
        long_and_tied = self._touching_share > 0.5 and self.n_features_in_ > 128
        if long_and_tied and len(rows) - held_out <= _MOST_TO_SIEVE:
            return [band.count_tied_pairs(rows, queries, held_out)]
        held, touched = band.count_plain_pairs(rows, queries, held_out)
        for part in steps if touched.any() else ():
            held[touched] += band.count_touching_pairs(rows, queries[touched], part)
        return [held]

    def _scoring_cost(self) -> Cost:
        return Cost(self._seconds_per_curve())

    def _seconds_per_curve(self) -> float:
        n, n_points, size = self.n_curves_, self.n_features_in_, self._band_size
        masks = n * (2e-10 * n_points + 1e-8)
        tests = 1e-10 * math.ceil(n_points / 64) * min(math.comb(n, size), 1e200)
        if size == 2:
            return float(masks + tests * self._touching_share)
        visits = sum(math.comb(n, j) for j in range(1, size))
        return float(masks + tests + 1e-8 * min(visits, 1e200))
