"""The fast approximation of any depth by folds."""

import numpy as np

from ..._scheduling import run_tasks
from ..._typing import DepthLike, Floats, Seed, Shape
from ..._validation import as_generator, check_integer
from ..adapter import allows_nan, as_depth
from ..base import Cost, Facts
from ._base import CompositeDepth

_MIN_BLOCK_ROWS = 512  # a block pays a fixed cost in every fold


class ResampledDepth(CompositeDepth):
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
        template = as_depth(self.depth, self._layout._replace(grid=self._grid))
        rows = as_generator(self.random_state).permutation(len(X))[: self.max_samples]
        self.folds_ = np.array_split(rows, self.n_splits)
        first = template.fit(X[self.folds_[0]])  # it tells what the others will cost
        others = run_tasks(
            template.fit,
            [X[fold] for fold in self.folds_[1:]],
            seconds=first.cost().total(0, self.n_splits - 1),
            n_jobs=self.n_jobs,
        )
        self._depths = [first, *others]
        self.estimators_ = [depth.estimator for depth in self._depths]

    def _score_by_fold(self, X: Floats) -> Floats:
        return np.column_stack([depth.score(X) for depth in self._depths])

    def _score(self, X: Floats) -> Floats:
        return np.asarray(self._score_by_fold(X).mean(axis=1))

    def _score_in_blocks(self, X: Floats, held_out: bool) -> Floats:
        if not held_out:
            return super()._score_in_blocks(X, held_out)
        scores = self._map(self._score_by_fold, X, self._scoring_cost())
        for k, (depth, fold) in enumerate(zip(self._depths, self.folds_, strict=True)):
            own = depth.held_out_exactly(X[fold])
            if own is None and len(self.folds_) == 1:
                own = depth.held_out(X[fold])
            # Without a closed form, a curve gets the mean over the other folds.
            scores[fold, k] = np.nan if own is None else own
        return np.asarray(np.nanmean(scores, axis=1))

    def _depth_facts(self, shape: Shape) -> Facts:
        n_splits = check_integer(self.n_splits, "n_splits", 1)
        facts = as_depth(self.depth).facts(shape)
        return facts._replace(
            min_curves=facts.min_curves * n_splits,
            closed_form=facts.closed_form or n_splits > 1,
            compares_slopes=False,
            fence=None,
        )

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

    def _scoring_cost(self) -> Cost:
        return Cost.of_all(depth.cost() for depth in self._depths)._replace(
            row_bytes=16 * len(self._depths),
            min_rows=_MIN_BLOCK_ROWS,
            remedy="Give ResampledDepth more n_splits or a smaller max_samples",
        )

    def _share_scale(self, X: Floats) -> None:
        self.depth = as_depth(self.depth).on_shared_scale(X).estimator

    def _allows_nan(self) -> bool:
        return allows_nan(self.depth)
