"""Depths that compare a curve with the whole sample, by distance or by direction."""

from functools import partial

import numpy as np

from .._kernels import distances, ranks
from .._robust import column_medians, divide, exact_unit
from .._rows import canonical_rows
from .._typing import Floats, GridLike, Seed
from .._validation import as_generator, check_integer
from ._base import ClosedFormDepth
from ._metric import MetricDepth


class SpatialDepth(MetricDepth, ClosedFormDepth):
    """Spatial (L1) depth: one minus the norm of the mean unit vector to the sample.

    A reference curve equal to the query adds a zero vector. A query costs one pass
    over the sample.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import SpatialDepth
    >>> SpatialDepth().fit([[-1, 0], [1, 0]]).score_samples([[0, 0], [0, 1]]).round(2)
    array([1.  , 0.29])
    """

    def _fit(self, X: Floats) -> None:
        super()._fit(X)
        self._rows = ranks.transpose(self._columns)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        pull = distances.pull(self._rows, self._embed(X), self._distances(X))
        return np.maximum(0.0, 1 - pull / (self.n_curves_ - held_out))


class LInfinityDepth(ClosedFormDepth):
    """L-infinity depth: ``1 / (1 + d)``, with d the mean largest gap to the sample.

    Due to Long and Huang (2015). Its values depend on the data's units, though its
    ranks do not. A query costs one pass over the sample.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import LInfinityDepth
    >>> LInfinityDepth().fit([[0, 0], [2, 2]]).score_samples([[1, 1], [1, 5]])
    array([0.5, 0.2])
    """

    def _fit(self, X: Floats) -> None:
        self._columns = ranks.transpose(canonical_rows(X))

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        gaps = distances.chebyshev(self._columns, X) / (self.n_curves_ - held_out)
        return np.asarray(1 / (1 + gaps.sum(axis=1)))

    def _seconds_per_curve(self) -> float:
        return 2e-10 * self._columns.size

    def _bytes_per_curve(self) -> int:
        return 16 * self.n_curves_


class ProjectionDepth(MetricDepth):
    """Projection depth (Zuo 2003): ``1 / (1 + O)``, with O the worst outlyingness.

    Along a direction, the outlyingness is the distance to the median in units of the
    median absolute deviation. The worst is sought among random Gaussian directions. A
    query costs one pass over the directions.

    Parameters
    ----------
    n_directions : int, default=500
        More directions come closer to the supremum over all of them.
    random_state : int, RandomState, Generator or None, default=0
        Seeds the directions.
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Attributes
    ----------
    directions_ : ndarray of shape (n_directions, n_points)
        A curve ``x`` is projected to ``directions_ @ (x * sqrt(point_weights_))``.

    Examples
    --------
    >>> from functional_depth import ProjectionDepth
    >>> ProjectionDepth().fit([[0, 0], [1, 1], [2, 2]]).score_samples([[4, 4]])
    array([0.25])
    """

    def __init__(
        self,
        *,
        n_directions: int = 500,
        random_state: Seed = 0,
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
        self.n_directions = n_directions
        self.random_state = random_state

    def _fit(self, X: Floats) -> None:
        shape = check_integer(self.n_directions, "n_directions", 1), X.shape[1]
        self.directions_ = as_generator(self.random_state).standard_normal(shape)
        self._unit = exact_unit(X)
        embedded = self._embed(X)
        summaries = self._map(
            partial(_summarise, embedded), self.directions_, 5e-10 * X.size
        )
        self._medians, self._deviations = summaries.T.copy()

    def _score(self, X: Floats) -> Floats:
        projected = distances.project(self._embed(X), self.directions_.T)
        outlyingness = divide(np.abs(projected - self._medians), self._deviations)
        return np.asarray(1 / (1 + outlyingness.max(axis=1)))

    def _seconds_per_curve(self) -> float:
        return 3e-10 * self.directions_.size

    def _bytes_per_curve(self) -> int:
        # Covers both maps: queries by directions, and directions by training curves.
        return 32 * max(len(self.directions_), min(self.n_curves_, 2**16))

    def _crowds_at_zero(self) -> bool:
        return True


def _summarise(X: Floats, directions: Floats) -> Floats:
    """Return the median and the median absolute deviation along each direction."""
    projected = distances.project(X, directions.T)
    medians = column_medians(projected)
    return np.column_stack([medians, column_medians(np.abs(projected - medians))])
