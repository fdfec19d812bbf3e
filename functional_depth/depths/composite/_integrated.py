"""Any depth of the channels' vector, averaged along the curves."""

from functools import partial

import numpy as np

from ..._kernels import ranks
from ..._numerics.channels import with_channels
from ..._numerics.rows import canonical_rows
from ..._scheduling import run_tasks
from ..._typing import DepthLike, Floats, GridLike, Shape
from ..._validation import count_channels
from ..adapter import as_depth
from ..base import Cost, Depth, Facts, JointDepth
from ._base import CompositeDepth

_POOLED_VECTORS = 2000  # from which a scale that classes share is learnt
_FIT_SECONDS_PER_VALUE = 1e-7


class IntegratedDepth(CompositeDepth, JointDepth):
    """The depth of the vector of channels at each point, averaged over the points.

    It sees how channels go together, which a mean over the channels cannot. Each
    channel is first divided by its robust spread; one that never varies is left out.
    Where classes must share a bandwidth, it is learnt from 2,000 vectors at most.

    Parameters
    ----------
    depth : str or estimator, default="spatial"
        The depth of a vector. ``"spatial"``, ``"projection"`` and ``"simplicial"`` give
        the integrated depths of those names.
    grid_points, n_jobs, verbose
        See :class:`BaseDepth`.

    Attributes
    ----------
    estimators_ : list
        The depth fitted at each point.

    Examples
    --------
    >>> from functional_depth import IntegratedDepth
    >>> corners = [[[x] * 5, [y] * 5] for x in (0, 4) for y in (0, 4)]
    >>> middle, outside = [[2] * 5, [2] * 5], [[2] * 5, [2, 2, 2, 9, 9]]
    >>> IntegratedDepth("simplicial").fit(corners).score_samples([middle, outside])
    array([1. , 0.6])
    """

    def __init__(
        self,
        depth: DepthLike = "spatial",
        *,
        grid_points: GridLike = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.grid_points = grid_points
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _vectors(self, X: Floats) -> Floats:
        """Return the curves as (n_points, n_curves, n_channels)."""
        scale = self._channel_scale
        varying = with_channels(scale.select(scale.apply(X)))
        return np.ascontiguousarray(varying.transpose(2, 0, 1))

    def _fit(self, X: Floats) -> None:
        self._learn_channels(X)
        self._depths = run_tasks(
            as_depth(self.depth).fit,
            list(self._vectors(X)),
            seconds=_FIT_SECONDS_PER_VALUE * X.size,
            n_jobs=self.n_jobs,
            verbose=self.verbose,
        )
        self.estimators_ = [depth.estimator for depth in self._depths]

    def _score_in_blocks(self, X: Floats, held_out: bool) -> Floats:
        return self._score(X, held_out)  # the tasks are points, not blocks of curves

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        cost = self._scoring_cost()
        with cost.allow(self._name_job(X), len(X)):
            depths = run_tasks(
                partial(_score_point, held_out),
                list(zip(self._depths, self._vectors(X), strict=True)),
                seconds=cost.total(len(X)),
                n_jobs=self.n_jobs,
                verbose=self.verbose,
            )
        return ranks.integrate(np.array(depths), self.point_weights_) / len(depths)

    def _depth_facts(self, shape: Shape) -> Facts:
        facts = as_depth(self.depth).facts((shape[0], count_channels(shape)))
        return Facts(facts.min_curves, facts.closed_form, facts.crowds_at_zero)

    def _scoring_cost(self) -> Cost:
        return Cost.of_all(depth.cost() for depth in self._depths)

    def _share_scale(self, X: Floats) -> None:
        super()._share_scale(X)
        self._learn_channels(X)
        pooled = canonical_rows(np.concatenate(self._vectors(X)), _POOLED_VECTORS)
        self.depth = as_depth(self.depth).on_shared_scale(pooled).estimator


def _score_point(held_out: bool, task: tuple[Depth, Floats]) -> Floats:
    depth, vectors = task
    return depth.held_out(vectors) if held_out else depth.score(vectors)
