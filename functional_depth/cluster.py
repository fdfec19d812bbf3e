"""Clustering around robust centres."""

import math
import warnings
from typing import Any, Self

import numpy as np
from sklearn.base import ClusterMixin
from sklearn.exceptions import ConvergenceWarning

from ._base import CurveEstimator
from ._robust import column_medians, rms_distance, weighted_mean
from ._trimming import count_trimmed, deepest_curve, keep_deepest
from ._typing import CurvesLike, DepthLike, Floats, Integers, Seed
from ._validation import as_generator, check_choice, check_integer
from .depths import _traits
from .depths._held_out import HeldOutScorer
from .depths._names import make_depth

__all__ = ["DepthClustering"]


class DepthClustering(ClusterMixin, CurveEstimator):
    """Cluster curves around depth-based centres, after Jörnsten (2004).

    Two steps alternate: each curve joins its nearest centre, and each centre moves to
    the middle of its curves, as the depth ranks them. Distances are capped, so that
    gross outliers neither move a centre nor win a cluster of their own.

    Parameters
    ----------
    depth : str or estimator, default="auto"
        A short name, or any estimator with ``fit`` and ``score_samples``. Jörnsten used
        ``"spatial"``.
    n_clusters : int, default=3
        Number of clusters.
    center : {"trimmed_mean", "deepest"}, default="trimmed_mean"
        The trimmed mean of a cluster, or its deepest curve.
    trim_fraction : float, default=0.2
        The share trimmed from each cluster. It also sets the cap: the distance from the
        sample's pointwise median that this share of all curves exceeds.
    n_init : int, default=10
        Number of starts. The one with the lowest ``inertia_`` is kept.
    max_iter : int, default=30
        Most rounds in one start.
    random_state : int, RandomState, Generator or None, default=None
        Seeds the starts.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (n_clusters, n_points)
        The centres.
    labels_ : ndarray of shape (n_curves,)
        The nearest centre of each training curve, outliers included.
    relative_depths_ : ndarray of shape (n_curves,)
        Each curve's depth in its own cluster, without itself, minus its depth in the
        next nearest. It is high for a clear member, and near or below zero for a
        doubtful one. It is NaN if there is no pair of clusters large enough to tell.
    inertia_ : float
        The mean capped root-mean-square distance to the nearest centre.
    n_iter_ : int
        Rounds run in the best start.

    Examples
    --------
    >>> from functional_depth import DepthClustering
    >>> X = [[0, 1], [1, 0], [1, 1], [0, 0], [8, 9], [9, 8], [9, 9], [8, 8], [500, 500]]
    >>> model = DepthClustering(n_clusters=2, random_state=0).fit(X)
    >>> sorted(model.cluster_centers_.tolist())
    [[0.5, 0.5], [8.5, 8.5]]
    """

    def __init__(
        self,
        depth: DepthLike = "auto",
        *,
        n_clusters: int = 3,
        center: str = "trimmed_mean",
        trim_fraction: float = 0.2,
        n_init: int = 10,
        max_iter: int = 30,
        random_state: Seed = None,
    ) -> None:
        self.depth = depth
        self.n_clusters = n_clusters
        self.center = center
        self.trim_fraction = trim_fraction
        self.n_init = n_init
        self.max_iter = max_iter
        self.random_state = random_state

    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Cluster the curves ``X``, of shape (n_curves, n_points)."""
        for name in ("n_clusters", "n_init", "max_iter"):
            check_integer(getattr(self, name), name, 1)
        check_choice(self.center, "center", ("trimmed_mean", "deepest"))
        curves = self._check_fit_input(X, min_curves=self.n_clusters)
        template = make_depth(self.depth, self._layout.grid)
        rng = as_generator(self.random_state)
        spread = np.sort(rms_distance(curves, column_medians(curves)))
        cap = (
            spread[-1 - count_trimmed(len(curves), self.trim_fraction)]
            or spread[-1]
            or 1.0
        )

        self.inertia_ = math.inf
        for _ in range(self.n_init):
            start = _seed_centers(curves, self.n_clusters, cap, rng)
            centers, n_iter = self._alternate(template, curves, start, cap)
            inertia = float(
                _distances(curves, centers).min(axis=1).clip(max=cap).mean()
            )
            if inertia < self.inertia_:
                self.inertia_, self.cluster_centers_, self.n_iter_ = (
                    inertia,
                    centers,
                    n_iter,
                )

        distances = _distances(curves, self.cluster_centers_)
        self.labels_ = distances.argmin(axis=1)
        self.relative_depths_ = _relative_depths(template, curves, distances)
        n_used = len(np.unique(self.labels_))
        if n_used < self.n_clusters:
            warnings.warn(
                f"Only {n_used} of the {self.n_clusters} clusters "
                "hold curves, perhaps because many curves are equal. Lower n_clusters.",
                ConvergenceWarning,
                stacklevel=2,
            )
        return self

    def predict(self, X: CurvesLike) -> Integers:
        """Return the index of each curve's nearest centre."""
        return np.asarray(
            _distances(self._check_input(X), self.cluster_centers_).argmin(axis=1)
        )

    def _alternate(
        self, template: Any, X: Floats, centers: Floats, cap: float
    ) -> tuple[Floats, int]:
        # Depth centres need not lower any objective, so the labels can cycle.
        visited: set[bytes] = set()
        while len(visited) < self.max_iter:
            distances = _distances(X, centers)
            labels = np.where(
                distances.min(axis=1) <= cap, distances.argmin(axis=1), -1
            )
            if labels.tobytes() in visited:
                break
            visited.add(labels.tobytes())
            for k in np.unique(labels[labels >= 0]):
                centers[k] = self._center_of(template, X[labels == k])
        return centers, len(visited)

    def _center_of(self, template: Any, members: Floats) -> Floats:
        n, n_points = members.shape
        if n < _traits.min_curves(template, n_points):
            return column_medians(members)
        depths = _traits.score(_traits.fit(template, members), members)
        if self.center == "deepest":
            return deepest_curve(members, depths)
        n_kept = n - count_trimmed(n, self.trim_fraction)
        return weighted_mean(members, keep_deepest(depths, n_kept))

    def _allows_nan(self) -> bool:
        return _traits.allows_nan(self.depth)


def _distances(X: Floats, centers: Floats) -> Floats:
    distances = np.column_stack([rms_distance(X, center) for center in centers])
    return np.where(np.isnan(distances), np.inf, distances)


def _seed_centers(
    X: Floats, count: int, cap: float, rng: np.random.Generator
) -> Floats:
    """Pick starting curves by greedy k-means++, on capped distances."""
    costs, chosen = np.ones(len(X)), []
    for _ in range(count):
        chances = costs / costs.sum() if costs.any() else None
        trials = rng.choice(len(X), 3 + int(math.log(count)), p=chances)
        capped = (_distances(X, X[trials]).clip(max=cap) / cap) ** 2
        outcomes = np.minimum(costs[:, None], capped)
        best = outcomes.sum(axis=0).argmin()
        costs = outcomes[:, best]
        chosen.append(trials[best])
    return X[chosen]


def _relative_depths(template: Any, X: Floats, distances: Floats) -> Floats:
    labels = distances.argmin(axis=1)
    sizes = np.bincount(labels, minlength=distances.shape[1])
    usable = np.flatnonzero(sizes > _traits.min_curves(template, X.shape[1]))
    relative = np.full(len(X), np.nan)
    if len(usable) < 2:
        return relative
    template = _traits.on_shared_scale(template, X)
    depths = {k: HeldOutScorer(template, X[labels == k]).score(X) for k in usable}
    for k in usable:
        rows, others = np.flatnonzero(labels == k), usable[usable != k]
        rivals = distances[np.ix_(rows, others)].argmin(axis=1)
        rival_depths = np.array([depths[other] for other in others])[rivals, rows]
        relative[rows] = depths[k][rows] - rival_depths
    return relative
