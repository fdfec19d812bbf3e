"""The projection depth."""

from functools import partial

import numpy as np

from ..._kernels import distances
from ..._numerics.robust import column_medians, divide, exact_unit
from ..._typing import Floats, GridLike, Seed, Shape
from ..._validation import as_generator, check_integer
from ..base import Cost, Facts
from ._metric import MetricDepth

# Estimates by which the work is split. They change no result.
_SECONDS_PER_PRODUCT = 3e-10  # of a value with a direction's, in scoring
_FIT_SECONDS_PER_PRODUCT = 5e-10
_BYTES_PER_PROJECTION = 32
_MAX_BUDGETED_CURVES = 2**16  # or a large sample would get too few directions a block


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
        Channels lie side by side.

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
        count = check_integer(self.n_directions, "n_directions", 1)
        self._learn_channels(X)
        self._unit = exact_unit(self._table(X))
        embedded = self._embed(X)
        shape = count, embedded.shape[1]
        self.directions_ = as_generator(self.random_state).standard_normal(shape)
        cost = Cost(  # of one direction
            _FIT_SECONDS_PER_PRODUCT * X.size,
            row_bytes=_BYTES_PER_PROJECTION * min(len(X), _MAX_BUDGETED_CURVES),
        )
        summaries = self._map(
            partial(_median_and_mad, embedded), self.directions_, cost
        )
        self._medians, self._deviations = summaries.T.copy()

    def _in_units(self, X: Floats) -> Floats:
        return self._channel_scale.select(super()._in_units(X))

    def _score(self, X: Floats) -> Floats:
        projected = distances.project(self._embed(X), self.directions_.T)
        outlyingness = divide(np.abs(projected - self._medians), self._deviations)
        # A curve that moves in a constant channel is infinitely outlying.
        matches_constants = self._channel_scale.keeps_still(X)
        return np.asarray(matches_constants / (1 + outlyingness.max(axis=1)))

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts(crowds_at_zero=True)

    def _scoring_cost(self) -> Cost:
        seconds = _SECONDS_PER_PRODUCT * self.directions_.size
        return Cost(
            seconds,
            fit_seconds=2 * seconds * self.n_curves_,
            row_bytes=_BYTES_PER_PROJECTION * len(self.directions_),
        )


def _median_and_mad(X: Floats, directions: Floats) -> Floats:
    """Return the median and the median absolute deviation along each direction."""
    projected = distances.project(X, directions.T)
    medians = column_medians(projected)
    return np.column_stack([medians, column_medians(np.abs(projected - medians))])
