"""The base class of all depths, and the view of it that the layers above get."""

import copy
from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import clone
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from ..._base import CurveEstimator, all_or_nothing
from ..._numerics.training_curves import TrainingCurves
from ..._scheduling import map_rows, run_tasks
from ..._typing import Array, CurvesLike, Floats, GridLike, Integers, Shape
from ..._validation import (
    Layout,
    check_n_jobs,
    check_number,
    count_channels,
    point_weights,
)
from ._interface import (
    Cost,
    Depth,
    Facts,
    MemberScores,
    ResampleScorer,
    SelfHoldingOut,
    check_scores,
)


class BaseDepth(CurveEstimator, metaclass=ABCMeta):
    """Base class of the depths: subclass it and write ``_score``.

    ``_score(X)`` gets a block of valid float64 curves and returns one depth for each.
    It finds the training curves in ``self.reference_``, unless you override
    ``_fit(X)`` to store something else. Both always get two-dimensional arrays: the
    depth of a curve with several channels is the mean of its depths in each.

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

    # Whether the hooks get all channels at once. If not, each has its own fitted copy.
    _joins_channels: ClassVar[bool] = False
    _channel_depths: Sequence["BaseDepth"] = ()
    _learnt: tuple[str, ...] = ()  # the attributes that `_fit` has set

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

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Take ``X`` as the reference sample.

        Parameters
        ----------
        X : array-like of shape (n_curves, n_points)
            One curve in each row, or (n_curves, n_channels, n_points).
        y : None
            Ignored.

        Returns
        -------
        self : object
            The fitted depth.
        """
        self._take_reference(self._check_fit_input(X, y))
        return self

    def score_samples(self, X: CurvesLike) -> Floats:
        """Compute the depth of curves in the reference sample.

        Parameters
        ----------
        X : array-like of shape (n_queries, n_points)
            Curves with the points and channels seen in ``fit``.

        Returns
        -------
        depths : ndarray of shape (n_queries,)
            Higher is more central.
        """
        return self._score_curves(self._check_input(X))

    # Hooks. A depth needs `_score`, and the others have defaults.

    def _fit(self, X: Floats) -> None:
        """Store what scoring needs. ``X`` may be the caller's: never keep it."""
        self.reference_ = X.copy()

    @abstractmethod
    def _score(self, X: Floats) -> Floats:
        """Return the depths of a block of curves.

        If the facts promise a closed form, this takes ``held_out`` too, and then leaves
        one copy of each row out of the sample.
        """

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts()

    def _scoring_cost(self) -> Cost:
        return Cost()

    def _share_scale(self, X: Floats) -> None:
        """Fix whatever would put fits to parts of ``X`` on different scales."""

    def _score_members(self, X: Floats, rows: Integers) -> MemberScores | None:
        """See `Depth.score_members`."""
        return None

    def _resample_scorer(self, X: Floats) -> ResampleScorer | None:
        """Return a quicker way to score resamples of ``X`` than refitting, if any."""
        return None

    def _self_holding_out(self) -> SelfHoldingOut | None:
        """Return the depth's look-up of its training curves, if it has one."""
        return None

    # What calls the hooks.

    def _take_reference(self, X: Floats) -> None:
        check_n_jobs(self.n_jobs)
        if self.max_core_hours is not None:
            check_number(self.max_core_hours, "max_core_hours", 0, ends="(]")
        self._require_curves(len(X), self._depth_facts(X.shape).min_curves)
        self._grid = self._check_grid(self.grid_points, X)
        self.n_curves_ = len(X)
        self.n_features_in_ = X.shape[-1]
        self.point_weights_ = point_weights(self._grid, X.shape[-1])
        self._channel_depths = ()
        if X.ndim == 2 or self._joins_channels:
            before = set(vars(self))
            self._fit(_read_only(X))
            self._learnt = tuple(sorted({*self._learnt, *vars(self).keys() - before}))
        else:
            # Each channel's copy would otherwise carry an earlier fit along.
            for name in self._learnt:
                self.__dict__.pop(name, None)
            self._channel_depths = self._for_each_channel(partial(self._fit_channel, X))

    def _fit_channel(self, X: Floats, channel: int) -> Self:
        depth = copy.deepcopy(self)
        depth._layout = Layout(self._layout.grid)
        depth._take_reference(np.ascontiguousarray(X[:, channel]))
        return depth

    def _for_each_channel(self, function: Callable[[int], Any]) -> list[Any]:
        # One job, for one progress bar. The work on each channel is the parallel part.
        channels = range(self._layout.n_channels)
        return run_tasks(function, channels, seconds=0, n_jobs=1, verbose=self.verbose)

    def _score_curves(self, X: Floats, held_out: bool = False) -> Floats:
        if not self._channel_depths:
            return self._score_in_blocks(X, held_out)
        with self._whole_cost().allow(self._name_job(X), len(X)):
            depths = self._for_each_channel(partial(self._score_channel, X, held_out))
        # The mean is over the channels of which a curve has a reading.
        seen = ~np.isnan(X).all(axis=2).T
        return np.asarray(sum(np.array(depths) * seen) / seen.sum(axis=0))

    def _score_channel(self, X: Floats, held_out: bool, channel: int) -> Floats:
        curves = np.ascontiguousarray(X[:, channel])
        return self._channel_depths[channel]._score_curves(curves, held_out)

    def _score_in_blocks(self, X: Floats, held_out: bool) -> Floats:
        score: Callable[..., Floats] = self._score
        function = partial(score, held_out=True) if held_out else score
        return self._map(function, X, self._scoring_cost())

    def _map(self, function: Callable[[Array], Array], X: Array, cost: Cost) -> Array:
        """Run a row-wise function in blocks, within the limit on long work."""
        with self._limited(cost).allow(self._name_job(X), len(X)):
            return map_rows(
                function,
                _read_only(X),
                seconds_per_row=cost.seconds,
                n_jobs=self.n_jobs,
                verbose=self.verbose,
                min_rows=cost.min_rows,
                row_bytes=cost.row_bytes,
            )

    def _whole_cost(self) -> Cost:
        depths = self._channel_depths or [self]
        return self._limited(Cost.of_all(depth._scoring_cost() for depth in depths))

    def _limited(self, cost: Cost) -> Cost:
        """Set this depth's limit, unless it has none but that of its members."""
        if self.max_core_hours is None:
            return cost
        return cost._replace(max_core_hours=self.max_core_hours)

    def _compares_points(self, shape: Shape) -> bool:
        return not self._depth_facts(shape).transforms

    def _name_job(self, X: Array) -> str:
        return f"{type(self).__name__} on {len(X):,} curves"


class NativeDepth(Depth):
    """A subclass of `BaseDepth`, which need not check its curves a second time."""

    estimator: BaseDepth

    def _inherits(self, method: str) -> bool:
        """Tell whether a public method is the base's, so that it may be bypassed."""
        return getattr(type(self.estimator), method) is getattr(BaseDepth, method)

    def fit(self, X: Floats) -> Depth:
        estimator = clone(self.estimator)
        if self._inherits("fit"):
            estimator._layout = Layout(n_channels=count_channels(X.shape))
            estimator._take_reference(X)
        else:
            estimator.fit(X.copy())
        return NativeDepth(estimator)

    def score(self, X: Floats) -> Floats:
        if self._inherits("score_samples"):
            return self._score(X, held_out=False)
        return check_scores(
            self.estimator, self.estimator.score_samples(X.copy()), len(X)
        )

    def training_curves(self, X: Floats) -> TrainingCurves:
        own = self.estimator._self_holding_out()
        return super().training_curves(X) if own is None else own.training

    def score_new(self, X: Floats) -> Floats:
        own = self.estimator._self_holding_out()
        if own is None:
            return self.score(X)
        return self.estimator._map(own.score_new, X, self.estimator._scoring_cost())

    def held_out_exactly(self, X: Floats) -> Floats | None:
        facts = self.facts(X.shape)
        exact = facts.closed_form and self._inherits("score_samples")
        return self._score(X, held_out=True) if exact else None

    def _score(self, X: Floats, held_out: bool) -> Floats:
        depth = self.estimator
        if not hasattr(depth, "n_curves_"):
            check_is_fitted(depth, "n_curves_")
        depth._check_channels(X.shape)
        if np.isnan(X.min()):
            depth._describe(X)  # raises the usual error if this depth takes no gaps
        if X.shape[-1] != depth.n_features_in_:
            raise ValueError(
                f"X has {X.shape[-1]} points, but {type(depth).__name__} was fitted on "
                f"{depth.n_features_in_}. Put all curves on one grid."
            )
        return check_scores(depth, depth._score_curves(X, held_out), len(X))

    def score_members(self, X: Floats, rows: Integers) -> MemberScores | None:
        return self.estimator._score_members(X, rows)

    def resample_scorer(self, X: Floats) -> ResampleScorer:
        return self.estimator._resample_scorer(X) or super().resample_scorer(X)

    def allows_nan(self) -> bool:
        return bool(get_tags(self.estimator).input_tags.allow_nan)

    def accept(self, X: CurvesLike) -> Floats:
        return self.estimator._describe(X).values

    def facts(self, shape: Shape) -> Facts:
        return self.estimator._depth_facts(shape)

    def cost(self) -> Cost:
        return self.estimator._whole_cost()

    def on_shared_scale(self, X: Floats) -> Depth:
        estimator = clone(self.estimator)
        estimator._share_scale(X)
        return NativeDepth(estimator)


def _read_only(X: Array) -> Array:
    view = X.view()
    view.flags.writeable = False
    return view
