"""The simplicial depth, for points in a few dimensions."""

import math
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from ..._kernels import simplicial
from ..._numerics.channels import side_by_side
from ..._numerics.robust import center_and_spread, divide
from ..._numerics.rows import canonical_rows
from ..._scheduling import parts
from ..._typing import Floats, Integers, Seed, Shape
from ..._validation import as_generator, check_integer
from ..base import Cost, Facts, JointDepth

# Estimates of time, by which work is split and long work foreseen.
_SECONDS_PER_POINT = 1e-7  # of one query's angular sweep, or of its search on a line
_SECONDS_PER_TABLEAU_ENTRY = 5e-9  # to test one simplex for one query
_SECONDS_TO_LIST_SIMPLEX = 3e-7
_MAX_COUNT = 1e200  # keeps a binomial coefficient within the range of a float
_MIN_BLOCK_QUERIES = 64  # as the simplices are listed anew for each block


class SimplicialDepth(JointDepth):
    """Simplicial depth (Liu 1990): the share of closed simplices that hold a point.

    Each row is a point in d dimensions, and a simplex has d + 1 reference points as
    corners; flat ones count too. A query costs n log n for d up to 2, and
    C(n, d + 1) tests beyond. It suits a few features of curves, not whole curves.

    Parameters
    ----------
    n_simplices : int, default=None
        Estimate the depth from this many random simplices. None is exact.
    random_state : int, RandomState, Generator or None, default=None
        Seeds the simplices, which are drawn in ``fit``.
    n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import SimplicialDepth
    >>> square = [[0, 0], [4, 0], [4, 4], [0, 4]]
    >>> SimplicialDepth().fit(square).score_samples([[2, 2], [2, 1], [5, 5]])
    array([1. , 0.5, 0. ])
    """

    def __init__(
        self,
        *,
        n_simplices: int | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        max_core_hours: float | None = 24.0,
    ) -> None:
        self.n_simplices = n_simplices
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.max_core_hours = max_core_hours

    def _fit(self, X: Floats) -> None:
        self._learn_channels(X)
        X = self._coordinates(X)
        # The depth is affine invariant, and the kernels' tolerance wants like scales.
        _, spreads = center_and_spread(X)
        self._units = np.ldexp(0.5, np.frexp(spreads)[1])  # powers of two round nothing
        self._points = divide(canonical_rows(X), self._units)
        self._sampled: Integers | None = None
        if self.n_simplices is not None:
            count = check_integer(self.n_simplices, "n_simplices", 1)
            rng = as_generator(self.random_state)
            self._sampled = _draw_subsets(rng, count, len(X), X.shape[1] + 1)

    def _coordinates(self, X: Floats) -> Floats:
        scale = self._channel_scale
        return side_by_side(scale.select(scale.apply(X)))

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        n, dimension = self._points.shape
        held = self._count_holding(divide(self._coordinates(X), self._units))
        held *= self._channel_scale.keeps_still(X)
        if self._sampled is not None:
            return held / len(self._sampled)
        n_as_corner = math.comb(n - 1, dimension) if held_out else 0
        return (held - n_as_corner) / float(math.comb(n - held_out, dimension + 1))

    def _count_holding(self, X: Floats) -> Floats:
        """Count the simplices that hold each point."""
        n, dimension = self._points.shape
        if self._sampled is None and dimension == 1:
            below = np.searchsorted(self._points[:, 0], X[:, 0], side="left")
            above = n - np.searchsorted(self._points[:, 0], X[:, 0], side="right")
            missing = below * (below - 1) + above * (above - 1)
            return np.asarray((n * (n - 1) - missing) / 2)
        if self._sampled is None and dimension == 2:
            return simplicial.count_triangles(self._points, X)
        held = np.zeros(len(X))
        for simplices in self._batches(self._seconds_per_curve() * len(X)):
            held += simplicial.count_simplices(self._points, X, simplices)
        return held

    def _batches(self, seconds: float) -> Iterator[Integers]:
        """Yield the simplices as rows of indices, in parts that Ctrl-C can end."""
        n, dimension = self._points.shape
        n_simplices = self._count_simplices()
        every_simplex = combinations(range(n), dimension + 1)
        row = np.dtype((np.int64, dimension + 1))
        for index, n_parts in parts(seconds + _SECONDS_TO_LIST_SIMPLEX * n_simplices):
            if self._sampled is None:
                batch_size = n_simplices // n_parts + 1
                yield np.fromiter(islice(every_simplex, batch_size), row)
            else:
                yield self._sampled[index::n_parts]

    def _count_simplices(self) -> int:
        if self._sampled is not None:
            return len(self._sampled)
        n, dimension = self._points.shape
        return math.comb(n, dimension + 1)

    def _depth_facts(self, shape: Shape) -> Facts:
        facts = Facts.of_closed_form(shape, min_curves=math.prod(shape[1:]) + 1)
        return facts if self.n_simplices is None else facts._replace(closed_form=False)

    def _scoring_cost(self) -> Cost:
        remedy = "Sample simplices with n_simplices, or use ResampledDepth"
        seconds = self._seconds_per_curve()
        return Cost(seconds, min_rows=_MIN_BLOCK_QUERIES, remedy=remedy)

    def _seconds_per_curve(self) -> float:
        n, dimension = self._points.shape
        if self._sampled is None and dimension <= 2:
            return _SECONDS_PER_POINT * (n if dimension == 2 else 1)
        n_simplices = min(self._count_simplices(), _MAX_COUNT)
        return float(_SECONDS_PER_TABLEAU_ENTRY * dimension**2 * n_simplices)


def _draw_subsets(rng: np.random.Generator, count: int, n: int, size: int) -> Integers:
    """Draw ``count`` uniform subsets of ``range(n)`` at once, by Floyd's method."""
    subsets = np.empty((count, size), np.int64)
    for column, top in enumerate(range(n - size, n)):
        picks = rng.integers(top + 1, size=count)
        taken = (subsets[:, :column] == picks[:, None]).any(axis=1)
        subsets[:, column] = np.where(taken, top, picks)
    return subsets
