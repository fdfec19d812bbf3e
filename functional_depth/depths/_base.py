"""The base class of all depths."""

from abc import ABCMeta, abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from .._base import CurveEstimator
from .._scheduling import check_cost, map_rows
from .._typing import Array, CurvesLike, Floats, GridLike
from .._validation import check_integer, check_number, point_weights


class BaseDepth(CurveEstimator, metaclass=ABCMeta):
    """Base class of the depths: subclass it and write ``_score``.

    ``_score(X)`` gets a block of clean float64 curves and returns one depth for each.
    It finds the training curves in ``self.reference_``, unless you override
    ``_fit(X)`` to store something else.

    Parameters
    ----------
    grid_points : array-like of shape (n_points,), default=None
        Where the curves are sampled: numbers, dates or time deltas, increasing or
        decreasing. Each point weighs the width of its cell. None means even spacing.
    n_jobs : int, default=None
        Number of joblib workers, which are threads unless you configure another
        backend. -1 uses every core.
    verbose : bool, default=False
        Whether to show a progress bar.
    max_core_hours : float or None, default=24.0
        Work estimated at more hours of one core is refused. None lifts the limit.

    Attributes
    ----------
    n_curves_ : int
        Number of training curves.
    point_weights_ : ndarray of shape (n_points,)
        Weight of each point, with a mean of one.

    Examples
    --------
    >>> import numpy as np
    >>> from functional_depth import BaseDepth
    >>> class MedianDistanceDepth(BaseDepth):
    ...     def _score(self, X):
    ...         gaps = np.abs(X - np.median(self.reference_, axis=0))
    ...         return 1 / (1 + np.average(gaps, axis=1, weights=self.point_weights_))
    >>> MedianDistanceDepth().fit([[0, 0], [1, 1], [4, 4]]).score_samples([[2, 2]])
    array([0.5])
    """

    # Defaults for subclasses whose constructor does not take these.
    grid_points: GridLike = None
    n_jobs: int | None = None
    verbose: bool = False
    max_core_hours: float | None = 24.0

    _min_block_rows = 1
    _faster_way = "Approximate it with ResampledDepth(depth, max_samples=...)"

    def __init__(
        self,
        *,
        grid_points: GridLike = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        max_core_hours: float | None = 24.0,
    ) -> None:
        self.grid_points = grid_points
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.max_core_hours = max_core_hours

    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Take ``X`` as the reference sample.

        Parameters
        ----------
        X : array-like of shape (n_curves, n_points)
            One curve in each row.
        y : None
            Ignored.

        Returns
        -------
        self : object
            The fitted depth.
        """
        self._check_parameters()
        curves = self._check_fit_input(X)
        self._require_curves(len(curves), self._min_curves(curves.shape[1]))
        self._grid = self._check_grid(self.grid_points, curves)
        self.n_curves_ = len(curves)
        self.point_weights_ = point_weights(self._grid, curves.shape[1])
        self._fit(_read_only(curves))
        return self

    def score_samples(self, X: CurvesLike) -> Floats:
        """Compute the depth of curves in the reference sample.

        Parameters
        ----------
        X : array-like of shape (n_queries, n_points)
            Curves at the points seen in ``fit``.

        Returns
        -------
        depths : ndarray of shape (n_queries,)
            Higher is more central.
        """
        return self._score_all(self._check_input(X))

    def _fit(self, X: Floats) -> None:
        """Store what scoring needs. ``X`` may be the caller's: never keep it."""
        self.reference_ = X.copy()

    @abstractmethod
    def _score(self, X: Floats) -> Floats:
        """Return the depths of a block of curves."""

    def _held_out_depths(self, X: Floats) -> Floats | None:
        """Score each training curve without itself, if that needs no refitting."""
        return None

    def _check_parameters(self) -> None:
        if self.n_jobs is not None and not (
            isinstance(self.n_jobs, int | np.integer) and self.n_jobs < 0
        ):
            check_integer(self.n_jobs, "n_jobs (unless negative or None)", 1)
        if self.max_core_hours is not None:
            check_number(self.max_core_hours, "max_core_hours", 0, ends="(]")

    def _min_curves(self, n_points: int) -> int:
        return 1

    def _crowds_at_zero(self) -> bool:
        """Tell whether outlying curves approach a depth of zero, not minus infinity."""
        return False

    def _shared_settings(self, X: Floats) -> dict[str, Any]:
        """Return parameters that put fits to different parts of ``X`` on one scale."""
        return {}

    def _seconds_per_curve(self) -> float | None:
        """Estimate the time that one core needs for a query, to size blocks by."""
        return None

    def _bytes_per_curve(self) -> int:
        return 0

    def _score_all(self, X: Floats) -> Floats:
        return self._map(self._score, X, self._seconds_per_curve())

    def _map(
        self, function: Callable[[Array], Array], X: Array, seconds: float | None
    ) -> Array:
        """Run a row-wise function that takes ``seconds`` for each row, in blocks."""
        if seconds is not None:
            what = f"{type(self).__name__} on {len(X):,} curves"
            check_cost(seconds * len(X), self._cost_limit(), what, self._faster_way)
        return map_rows(
            function,
            _read_only(X),
            seconds_per_row=seconds,
            n_jobs=self.n_jobs,
            verbose=self.verbose,
            min_rows=self._min_block_rows,
            row_bytes=self._bytes_per_curve(),
        )

    def _cost_limit(self) -> float | None:
        return self.max_core_hours


class ClosedFormDepth(BaseDepth):
    """A depth that can leave a training curve out of its own score without a refit."""

    @abstractmethod
    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        """Return depths; ``held_out`` takes one copy of each row out of the sample."""

    def _held_out_depths(self, X: Floats) -> Floats | None:
        if self.n_curves_ <= self._min_curves(X.shape[1]):
            return None
        return self._map(self._score_held_out, X, self._seconds_per_curve())

    def _score_held_out(self, X: Floats) -> Floats:
        return self._score(X, held_out=True)

    def _crowds_at_zero(self) -> bool:
        return True


def _read_only(X: Array) -> Array:
    view = X.view()
    view.flags.writeable = False
    return view
