"""The modal depth."""

import numpy as np
from scipy.spatial.distance import pdist

from ..._numerics.robust import divide
from ..._numerics.rows import canonical_rows, thin
from ..._typing import Floats, GridLike, Shape
from ..._validation import check_number
from ..base import Facts, NativeDepth
from ._metric import MetricDepth

_BANDWIDTH_QUANTILE = 0.15  # of the distances: the customary bandwidth for this depth
_BANDWIDTH_CURVES = 2000  # at most, as the number of distances is quadratic


class ModalDepth(MetricDepth):
    """Modal depth (Cuevas, Febrero and Fraiman 2007): a kernel density of curves.

    It is the mean over the sample of ``exp(-(d / bandwidth)**2 / 2)``, with d the
    root-mean-square distance. A query costs one pass over the sample.

    Parameters
    ----------
    bandwidth : float, default=None
        In the data's units. None takes the 15th percentile of the non-zero distances
        between training curves (2,000 of them at most).
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Attributes
    ----------
    bandwidth_ : float
        The bandwidth in use.

    Examples
    --------
    >>> from functional_depth import ModalDepth
    >>> depth = ModalDepth(bandwidth=1).fit([[0, 0], [0, 0], [9, 9]])
    >>> depth.score_samples([[0, 0], [9, 9]]).round(2)
    array([0.67, 0.33])
    """

    def __init__(
        self,
        *,
        bandwidth: float | None = None,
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
        self.bandwidth: float | None = bandwidth

    def _fit(self, X: Floats) -> None:
        self._learn_channels(X)
        ordered = canonical_rows(X)
        self._set_reference(ordered)
        if self.bandwidth is not None:
            self.bandwidth_ = check_number(self.bandwidth, "bandwidth", 0, ends="()")
            return
        distances = pdist(self._embed(thin(ordered, _BANDWIDTH_CURVES)))
        distances = distances[distances > 0]
        typical = np.quantile(distances, _BANDWIDTH_QUANTILE) if len(distances) else 1.0
        self.bandwidth_ = float(typical * self._unit)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        scaled = divide(self._distances(X), self.bandwidth_ / self._unit)
        heights = np.exp(-0.5 * scaled**2)
        if held_out:  # the nearest reference curve is the query itself
            heights[np.arange(len(X)), scaled.argmin(axis=1)] = 0.0
        return np.asarray(heights.sum(axis=1) / (self.n_curves_ - held_out))

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape)

    def _share_scale(self, X: Floats) -> None:
        super()._share_scale(X)
        self.bandwidth = NativeDepth(self).fit(X).estimator.bandwidth_
