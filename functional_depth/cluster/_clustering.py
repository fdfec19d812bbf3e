"""Clustering around robust centres."""

import math
from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.base import ClusterMixin
from sklearn.exceptions import ConvergenceWarning

from .._base import all_or_nothing
from .._numerics.robust import column_medians, rms_distance
from .._numerics.rows import canonical_rows
from .._numerics.trimming import count_trimmed, deepest_curve, trimmed_mean
from .._sample import GapFiller, MovingEdges
from .._scheduling import run_tasks
from .._typing import CurvesLike, DepthLike, Floats, Integers, Seed
from .._validation import as_generator, check_choice, check_integer, check_n_jobs, warn
from ..depths.adapter import DepthMetaEstimator, HeldOutScorer, as_depth
from ..depths.base import Cost, Depth
from ._channels import scale_within_groups
from ._groups import MOST_CURVES, separate_groups

_USUAL_ROUNDS = 5  # of one start, for the estimate of its time


class DepthClustering(ClusterMixin, DepthMetaEstimator):
    """Cluster curves around depth-based centres, after Jörnsten (2004).

    Two steps alternate: each curve joins its nearest centre, and each centre moves to
    the middle of its curves, as the depth ranks them. Distances are capped, so that
    gross outliers neither move a centre nor win a cluster of their own. A group that
    is plainly apart from the rest, and holds a twentieth of the curves or more, gets a
    centre first.

    Parameters
    ----------
    depth : str or estimator, default="auto"
        A short name, or any estimator with ``fit`` and ``score_samples``. Jörnsten used
        ``"spatial"``.
    n_clusters : int or "auto", default=3
        Number of clusters. ``"auto"`` counts the groups that are plainly apart, each
        on its own scale, among 1,000 of the curves at most. There may be one.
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
    n_jobs, verbose
        See :class:`BaseDepth`. The starts run side by side, with the same result.

    Attributes
    ----------
    n_clusters_ : int
        The number of clusters in use.
    cluster_centers_ : ndarray of shape (n_clusters, n_points)
        The centres, with an axis for the channels if there are any. Distances divide
        each channel by its robust spread, which leaves out a wide gap between groups.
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
        n_clusters: int | str = 3,
        center: str = "trimmed_mean",
        trim_fraction: float = 0.2,
        n_init: int = 10,
        max_iter: int = 30,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.n_clusters = n_clusters
        self.center = center
        self.trim_fraction = trim_fraction
        self.n_init = n_init
        self.max_iter = max_iter
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Cluster the curves ``X``, of shape (n_curves, n_points)."""
        wanted = None
        if self.n_clusters != "auto":
            wanted = check_integer(self.n_clusters, "n_clusters, unless 'auto',", 1)
        for name in ("n_init", "max_iter"):
            check_integer(getattr(self, name), name, 1)
        check_choice(self.center, "center", ("trimmed_mean", "deepest"))
        check_n_jobs(self.n_jobs)
        curves = self._check_fit_input(X, y, min_curves=wanted or 1)
        template = as_depth(self.depth, self._layout)
        sample = _complete_sample(curves)
        self._channel_scale = scale_within_groups(curves, sample)
        table = self._channel_scale.table(curves)
        spread = rms_distance(table, column_medians(table))
        cap = self._trimmed_reach(spread) or spread.max() or 1.0
        rng = as_generator(self.random_state)
        known = self._centers_of_groups(sample)
        self.n_clusters_ = wanted or len(known)
        starts = [known]
        if len(known) != self.n_clusters_:
            known = known[: len(known) * (1 < len(known) < self.n_clusters_)]
            costs, count = np.ones(len(table)), self.n_clusters_ - len(known)
            if len(known):
                costs = (
                    self._distances_to(known, table).min(axis=1).clip(max=cap) / cap
                ) ** 2
            seeds = [_seed(table, costs, count, cap, rng) for _ in range(self.n_init)]
            starts = [np.concatenate([known, curves[rows]]) for rows in seeds]

        outcomes = self._run_starts(template, curves, starts, cap)
        self.inertia_, self.cluster_centers_, self.n_iter_ = min(
            outcomes, key=lambda o: o[0]
        )
        distances = self._distances_to(self.cluster_centers_, table)
        self.labels_ = distances.argmin(axis=1)
        self.relative_depths_ = _relative_depths(template, curves, distances)
        n_used = len(np.unique(self.labels_))
        if n_used < self.n_clusters_:
            warn(
                f"Only {n_used} of the {self.n_clusters_} clusters hold curves, "
                "perhaps because many curves are equal. Lower n_clusters.",
                ConvergenceWarning,
            )
        return self

    def predict(self, X: CurvesLike) -> Integers:
        """Return the index of each curve's nearest centre."""
        curves = self._check_input(X)
        table = self._channel_scale.table(curves)
        return np.asarray(
            self._distances_to(self.cluster_centers_, table).argmin(axis=1)
        )

    def _centers_of_groups(self, sample: Floats) -> Floats:
        # A switch that is a sample late makes no group, however exact its copies are.
        on_time = MovingEdges.of(sample).on_time(sample)
        groups = separate_groups(np.nan_to_num(self._channel_scale.table(on_time)))
        return np.array([column_medians(sample[rows]) for rows in groups])

    def _distances_to(self, centers: Floats, table: Floats) -> Floats:
        return _distances(table, self._channel_scale.table(centers))

    def _trimmed_reach(self, distances: Floats) -> float:
        """Return the distance that only the trimmed share of curves exceeds."""
        n_trimmed = count_trimmed(len(distances), self.trim_fraction)
        return float(np.sort(distances)[-1 - n_trimmed])

    def _run_starts(
        self, template: Depth, X: Floats, starts: list[Floats], cap: float
    ) -> list[tuple[float, Floats, int]]:
        cluster, cost = X[:: self.n_clusters_], Cost()
        if len(cluster) >= template.facts(cluster.shape).min_curves:
            cost = template.fit(cluster).cost()
        n_rounds = len(starts) * min(self.max_iter, _USUAL_ROUNDS)
        work = n_rounds * len(X), n_rounds * self.n_clusters_
        with cost.allow(
            f"Clustering {len(X):,} curves from {len(starts)} starts", *work
        ):
            return run_tasks(
                partial(self._alternate, template, X, cap),
                starts,
                seconds=cost.total(*work),
                n_jobs=self.n_jobs,
                verbose=self.verbose,
            )

    def _alternate(
        self, template: Depth, X: Floats, cap: float, start: Floats
    ) -> tuple[float, Floats, int]:
        """Return the inertia, the centres and the rounds of one start."""
        table, centers = self._channel_scale.table(X), start.copy()
        # Depth centres need not lower any objective, so the labels can cycle.
        visited: set[bytes] = set()
        while True:
            distances = self._distances_to(centers, table)
            nearest = distances.min(axis=1)
            # A noisy seed is farther from its own group than the median is from anyone.
            reach = max(cap, self._trimmed_reach(nearest))
            labels = np.where(nearest <= reach, distances.argmin(axis=1), -1)
            if labels.tobytes() in visited or len(visited) == self.max_iter:
                return float(nearest.clip(max=cap).mean()), centers, len(visited)
            visited.add(labels.tobytes())
            for k in np.unique(labels[labels >= 0]):
                centers[k] = self._center_of(template, X[labels == k])

    def _center_of(self, template: Depth, members: Floats) -> Floats:
        if len(members) < template.facts(members.shape).min_curves:
            return column_medians(members)
        depths = template.fit(members).score(members)
        if self.center == "deepest":
            return deepest_curve(members, depths)
        return trimmed_mean(members, depths, self.trim_fraction)


def _complete_sample(X: Floats) -> Floats:
    """Return the curves among which to look for groups, with their gaps filled."""
    sample = canonical_rows(X, MOST_CURVES)
    return GapFiller(sample).fill(sample) if np.isnan(sample.min()) else sample


def _distances(X: Floats, centers: Floats) -> Floats:
    distances = np.column_stack([rms_distance(X, center) for center in centers])
    return np.where(np.isnan(distances), np.inf, distances)


def _seed(
    X: Floats, costs: Floats, count: int, cap: float, rng: np.random.Generator
) -> Integers:
    """Pick more starting curves by greedy k-means++, on capped distances."""
    chosen = []
    for _ in range(count):
        chances = costs / costs.sum() if costs.any() else None
        trials = rng.choice(len(X), 3 + int(math.log(count)), p=chances)
        capped = (_distances(X, X[trials]).clip(max=cap) / cap) ** 2
        outcomes = np.minimum(costs[:, None], capped)
        best = outcomes.sum(axis=0).argmin()
        costs = outcomes[:, best]
        chosen.append(trials[best])
    return np.array(chosen)


def _relative_depths(template: Depth, X: Floats, distances: Floats) -> Floats:
    labels = distances.argmin(axis=1)
    sizes = np.bincount(labels, minlength=distances.shape[1])
    usable = np.flatnonzero(sizes > template.facts(X.shape).min_curves)
    relative = np.full(len(X), np.nan)
    if len(usable) < 2:
        return relative
    template = template.on_shared_scale(X)
    depths = {k: HeldOutScorer.fit(template, X[labels == k]).score(X) for k in usable}
    for k in usable:
        rows, others = np.flatnonzero(labels == k), usable[usable != k]
        rivals = distances[np.ix_(rows, others)].argmin(axis=1)
        rival_depths = np.array([depths[other] for other in others])[rivals, rows]
        relative[rows] = depths[k][rows] - rival_depths
    return relative
