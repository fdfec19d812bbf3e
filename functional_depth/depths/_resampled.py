"""The fast approximation of any depth by folds."""

from functools import partial
from typing import Any

import numpy as np

from .._scheduling import run_tasks
from .._typing import DepthLike, Floats, Seed
from .._validation import as_generator, check_integer
from . import _traits
from ._base import BaseDepth
from ._names import make_depth


class ResampledDepth(BaseDepth):
    """The mean of a depth over random, disjoint folds of the sample.

    Equation (4.1) of López-Pintado and Jörnsten (2007). A depth that visits every pair
    of curves has ``n_splits`` times fewer pairs to visit, and ranks almost alike.

    Parameters
    ----------
    depth : str or estimator, default="gbd"
        A short name, or any estimator with ``fit`` and ``score_samples``.
    n_splits : int, default=10
        Number of folds. A clone of the depth is fitted on each fold itself.
    max_samples : int, default=None
        Draw only this many reference curves, which makes the cost linear in the number
        of curves scored.
    random_state : int, RandomState, Generator or None, default=None
        Seeds the shuffle.
    n_jobs, verbose
        See :class:`BaseDepth`.

    Attributes
    ----------
    folds_ : list of ndarray
        The training rows in each fold.
    estimators_ : list
        The depth fitted on each fold.

    Examples
    --------
    >>> import numpy as np
    >>> from functional_depth import CorrectedBandDepth, ResampledDepth, datasets
    >>> X = datasets.make_contaminated_curves(0, n_samples=500, random_state=0).data
    >>> fast = ResampledDepth("cbd", random_state=0).fit(X).score_samples(X)
    >>> exact = CorrectedBandDepth().fit(X).score_samples(X)
    >>> print(np.corrcoef(fast, exact)[0, 1] > 0.99)
    True
    """

    _min_block_rows = 512  # a block pays a fixed cost in every fold
    _faster_way = "Give ResampledDepth more n_splits or a smaller max_samples"

    def __init__(
        self,
        depth: DepthLike = "gbd",
        *,
        n_splits: int = 10,
        max_samples: int | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.n_splits = n_splits
        self.max_samples = max_samples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _fit(self, X: Floats) -> None:
        template = make_depth(self.depth, self._grid)
        rows = as_generator(self.random_state).permutation(len(X))[: self.max_samples]
        self.folds_ = np.array_split(rows, self.n_splits)
        ours = isinstance(template, BaseDepth)
        self.estimators_ = run_tasks(
            partial(_traits.fit, template),
            [X[fold] for fold in self.folds_],
            seconds=1e-7 * len(rows) * X.shape[1] if ours else None,
            n_jobs=self.n_jobs,
            verbose=self.verbose,
        )

    def _score_by_fold(self, X: Floats) -> Floats:
        return np.column_stack([_traits.score(depth, X) for depth in self.estimators_])

    def _score(self, X: Floats) -> Floats:
        return np.asarray(self._score_by_fold(X).mean(axis=1))

    def _held_out_depths(self, X: Floats) -> Floats | None:
        scores = self._map(self._score_by_fold, X, self._seconds_per_curve())
        for k, fold in enumerate(self.folds_):
            own = _traits.closed_form_held_out(self.estimators_[k], X[fold])
            if own is None and len(self.folds_) == 1:
                return None
            # Without a closed form, the other folds are an honest sample by themselves.
            scores[fold, k] = np.nan if own is None else own
        return np.asarray(np.nanmean(scores, axis=1))

    def _min_curves(self, n_points: int) -> int:
        per_fold = _traits.min_curves(make_depth(self.depth), n_points)
        return per_fold * check_integer(self.n_splits, "n_splits", 1)

    def _require_curves(self, n_curves: int, minimum: int) -> None:
        if self.max_samples is not None:
            n_curves = min(n_curves, check_integer(self.max_samples, "max_samples", 1))
        if n_curves < minimum:
            per_fold = minimum // self.n_splits
            remedy = f"The largest usable n_splits is {n_curves // per_fold}"
            raise ValueError(
                f"n_samples={n_curves} reference curves cannot fill {self.n_splits} "
                f"folds with the {per_fold} that the depth needs in each. "
                f"{remedy if n_curves >= per_fold else 'Pass more curves'}."
            )

    def _seconds_per_curve(self) -> float | None:
        return _traits.total_seconds_per_curve(self.estimators_)

    def _bytes_per_curve(self) -> int:
        return 16 * len(self.estimators_)

    def _cost_limit(self) -> float | None:
        depth = _traits.last_step(self.estimators_[0])
        return depth._cost_limit() if isinstance(depth, BaseDepth) else None

    def _shared_settings(self, X: Floats) -> dict[str, Any]:
        return {"depth": _traits.on_shared_scale(make_depth(self.depth), X)}

    def _crowds_at_zero(self) -> bool:
        return _traits.crowds_at_zero(self.estimators_[0])

    def _allows_nan(self) -> bool:
        return _traits.allows_nan(self.depth)
