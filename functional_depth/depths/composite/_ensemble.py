"""Several depths combined into one."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._typing import DepthLike, Floats, GridLike, Integers, Shape
from ..._validation import check_number
from ..adapter import HeldOutScorer, allows_nan, as_depth, name_of
from ..base import Cost, Depth, DepthCalibration, Facts, MemberScores
from ..default import DefaultEnsemble, fence
from ._base import CompositeDepth
from ._user_ensemble import UserEnsemble


class EnsembleDepth(CompositeDepth):
    """The lowest of several depths, each on the scale of its own training scores.

    Each member's depth is expressed in robust standard deviations from the median of
    its leave-one-out training scores. So a typical curve scores near 0, and an outlier
    far below. With its defaults this is ``depth="auto"``.

    Parameters
    ----------
    depths : list, default=None
        Short names, estimators, or (label, depth) pairs. None takes the distance to the
        nearest curves under five views, ``"level"``, ``"slope"``, ``"shape"``,
        ``"texture"`` and ``"local"``, and under ``"correlation"`` too if there are
        channels. These accept gaps, and are joined by a soft minimum.
    margin : float, default=None
        The first member leads: another one overrules it only by being lower by more
        than this. None means 0 for your own members; the default ones have a handicap
        each.
    grid_points, n_jobs, verbose
        See :class:`BaseDepth`. They are handed to members that have none set.

    Attributes
    ----------
    estimators_ : list
        The fitted members.
    names_ : list of str
        Their labels.

    Examples
    --------
    >>> from functional_depth import EnsembleDepth, datasets
    >>> curves = datasets.make_contaminated_curves(6, random_state=0)
    >>> depths = EnsembleDepth().fit(curves.data).score_samples(curves.data)
    >>> curves.target[depths.argsort()[:5]]
    array([-1, -1, -1, -1, -1])
    """

    def __init__(
        self,
        depths: Sequence[DepthLike] | None = None,
        *,
        margin: float | None = None,
        grid_points: GridLike = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depths = depths
        self.margin = margin
        self.grid_points = grid_points
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _members(self) -> list[tuple[str, DepthLike]]:
        if not isinstance(self.depths, list | tuple) or not self.depths:
            raise ValueError(
                "depths must be a non-empty list of names, estimators or (label, "
                f"depth) pairs, not {self.depths!r}."
            )
        return [
            member if isinstance(member, tuple) else (name_of(member), member)
            for member in self.depths
        ]

    def _fit(self, X: Floats) -> None:
        margin = None if self.margin is None else check_number(self.margin, "margin", 0)
        self._ensemble: UserEnsemble | DefaultEnsemble
        if self.depths is None:
            self._ensemble = DefaultEnsemble(X, self._grid, margin)
        else:
            names, depths = zip(*self._members(), strict=True)
            settings = self._layout._replace(grid=self._grid), self.n_jobs, self.verbose
            templates = [as_depth(depth, *settings) for depth in depths]
            handicaps = np.where(np.arange(len(names)) > 0, margin or 0.0, 0.0)
            self._ensemble = UserEnsemble.fit(list(names), templates, handicaps, X)
        self.names_ = list(self._ensemble.names)
        self.estimators_ = self._ensemble.estimators(self)

    def _score(self, X: Floats) -> Floats:
        return self._ensemble.combine(self._ensemble.scores(X))

    def _score_in_blocks(self, X: Floats, held_out: bool) -> Floats:
        if isinstance(self._ensemble, DefaultEnsemble) or self._ensemble.holds_out:
            return super()._score_in_blocks(X, held_out=False)
        if held_out:
            return self._ensemble.combine(self._ensemble.training_scores)
        with self._scoring_cost().allow(self._name_job(X), len(X)):
            return self._score(X)  # the members cut their own blocks

    def _depth_facts(self, shape: Shape) -> Facts:
        if self.depths is None:
            return Facts(min_curves=2, closed_form=True, fence=fence(shape[0]))
        facts = [as_depth(member).facts(shape) for _, member in self._members()]
        return Facts(
            min_curves=1 + max(each.min_curves for each in facts),
            closed_form=True,
            transforms=all(each.transforms for each in facts),
        )

    def _scoring_cost(self) -> Cost:
        return self._ensemble.cost()

    def _allows_nan(self) -> bool:
        if self.depths is None:
            return True
        try:
            return all(allows_nan(member) for _, member in self._members())
        except ValueError:
            return False  # tags must not raise: fit reports the bad list


def resampling(depth: Depth, X: Floats) -> Callable[[Integers], Floats]:
    """Return a function that scores ``X[rows]`` in itself, for a depth fitted to X."""
    estimator = depth.estimator
    if type(estimator) is EnsembleDepth and isinstance(
        estimator._ensemble, DefaultEnsemble
    ):
        return estimator._ensemble.resampling(X)
    return partial(_refit_and_score, depth, X)


def _refit_and_score(depth: Depth, X: Floats, rows: Integers) -> Floats:
    sample = X[rows]
    return depth.fit(sample).score(sample)


def consult(
    scorer: HeldOutScorer,
    calibration: DepthCalibration,
    X: Floats,
    rows: Integers,
    label: str,
) -> tuple[MemberScores, Floats]:
    """Ask a depth's members about curves. A single depth is its own only member.

    ``rows`` is ``scorer.find(X)``. Also return the depths, at no further cost.
    """
    estimator = scorer.depth.estimator
    if isinstance(estimator, EnsembleDepth):
        members = estimator._ensemble.consult(X, rows)
        if type(estimator) is not EnsembleDepth:  # it may score in its own way
            return members, scorer.score(X, rows)
        return members, estimator._ensemble.combine(members.scores)
    depths = scorer.score(X, rows)
    scores = calibration.standardise(depths)[:, None]
    only_member = np.zeros(len(X), np.intp)
    return MemberScores([label], scores, only_member, np.full(len(X), -1)), depths
