"""The depth by distance to the nearest curves."""

import math
from numbers import Integral

import numpy as np

from ..._numerics.robust import RESOLUTION, typical_size
from ..._numerics.rows import canonical_rows
from ..._typing import Floats, GridLike, Shape
from ..._validation import check_integer, check_number, share_of
from ..base import Facts
from ._metric import MetricDepth, join_channels, weighted_slopes


class NeighborDepth(MetricDepth):
    """Neighbour depth: minus the log of the mean distance to the nearest curves.

    Distances are root-mean-square. On the log scale far curves stay apart instead of
    tying at zero. A curve is not its own neighbour: one reference curve equal to the
    query is passed over.

    Parameters
    ----------
    n_neighbors : int or float, default=0.2
        A number of neighbours, or a share in (0, 1] of the other reference curves. A
        tight group of outliers is found only if it is smaller than this.
    on_slopes : bool, default=False
        Whether to compare the slopes between adjacent points instead of the values.
    max_samples : int or None, default=500
        A larger sample is sorted and thinned to this many reference curves, so
        that the cost is linear beyond it. None keeps all.
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Attributes
    ----------
    n_neighbors_ : int
        The number of neighbours in use.

    Examples
    --------
    >>> from functional_depth import NeighborDepth
    >>> X = [[0, 0], [2, 2], [4, 4], [104, 104]]
    >>> NeighborDepth().fit(X).score_samples(X).round(1)
    array([-0.7, -0.7, -0.7, -4.6])
    """

    def __init__(
        self,
        *,
        n_neighbors: float = 0.2,
        on_slopes: bool = False,
        max_samples: int | None = 500,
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
        self.n_neighbors = n_neighbors
        self.on_slopes = on_slopes
        self.max_samples = max_samples

    def _fit(self, X: Floats) -> None:
        if self.max_samples is not None:
            check_integer(self.max_samples, "max_samples", 2)
        self._learn_channels(X)
        reference = canonical_rows(X, self.max_samples)
        self._set_reference(reference)
        # The least distance that counts, which keeps the log finite.
        self._floor = RESOLUTION * typical_size(self._in_units(reference))
        n_others = max(1, len(reference) - 1)
        if isinstance(self.n_neighbors, Integral):
            wanted = check_integer(self.n_neighbors, "n_neighbors", 1)
        else:
            share = check_number(self.n_neighbors, "A float n_neighbors", 0, 1, "(]")
            wanted = math.ceil(share_of(n_others, share))
        self.n_neighbors_ = min(wanted, n_others)

    def _embed(self, X: Floats) -> Floats:
        if not self.on_slopes:
            return super()._embed(X)
        return join_channels(weighted_slopes(self._in_units(X), self._grid))

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        distances = self._distances(X)
        if distances.shape[1] > 1:
            distances.partition(self.n_neighbors_)
            nearest = np.sort(distances[:, : self.n_neighbors_ + 1])
            is_in_reference = nearest[:, :1] == 0
            distances = np.where(is_in_reference, nearest[:, 1:], nearest[:, :-1])
        mean = np.maximum(distances.mean(axis=1), self._floor)
        return np.asarray(-np.log(mean) - np.log(self._unit))

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts(closed_form=shape[0] > 1, compares_slopes=bool(self.on_slopes))
