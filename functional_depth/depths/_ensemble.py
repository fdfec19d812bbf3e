"""Several depths combined into one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._typing import DepthLike, Floats, GridLike, Integers
from .._validation import check_number
from . import _traits
from ._base import BaseDepth
from ._held_out import Calibration, HeldOutScorer, held_out_depths
from ._names import make_depth, name_of
from ._neighbor import NeighborDepth

_DEFAULT_MARGIN = 2.0


class EnsembleDepth(BaseDepth):
    """The lowest of several depths, each on the scale of its own training scores.

    Each member's depth is expressed in robust standard deviations from the median of
    its leave-one-out training scores. So a typical curve scores about 0, and an
    outlier far below. With its defaults this is ``depth="auto"``.

    Parameters
    ----------
    depths : list, default=None
        Short names, estimators, or (label, depth) pairs. None takes ``"level"``, a
        :class:`NeighborDepth`, and ``"slope"``, the same on the curves' slopes.
    margin : float, default=None
        The first member leads: another one overrules it only by being lower by more
        than this. None means 2 for the default members, and 0 for your own.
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
        if self.depths is None:
            return [
                ("level", NeighborDepth()),
                ("slope", NeighborDepth(on_slopes=True)),
            ]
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
        margin = _DEFAULT_MARGIN if self.depths is None else 0.0
        if self.margin is not None:
            margin = check_number(self.margin, "margin", 0)
        members = self._members()
        self.names_ = [name for name, _ in members]
        self._handicaps = margin * (np.arange(len(members)) > 0)
        self.estimators_, self._calibrations, columns = [], [], []
        for _, member in members:
            template = self._configure(member)
            fitted = _traits.fit(template, X)
            held_out = held_out_depths(template, fitted, X)
            self.estimators_.append(fitted)
            self._calibrations.append(Calibration(fitted, held_out))
            columns.append(self._calibrations[-1].standardise(held_out))
        self._training_scores = np.column_stack(columns)

    def _configure(self, member: DepthLike) -> Any:
        depth = make_depth(member, self._grid)
        if isinstance(depth, BaseDepth):
            depth.n_jobs = self.n_jobs if depth.n_jobs is None else depth.n_jobs
            depth.verbose = depth.verbose or self.verbose
        return depth

    def _member_scores(self, X: Floats) -> Floats:
        pairs = zip(self.estimators_, self._calibrations, strict=True)
        return np.column_stack([c.standardise(_traits.score(d, X)) for d, c in pairs])

    def _score(self, X: Floats) -> Floats:
        return np.asarray((self._member_scores(X) + self._handicaps).min(axis=1))

    def _score_all(self, X: Floats) -> Floats:
        return self._score(X)  # the members cut their own blocks

    def _held_out_depths(self, X: Floats) -> Floats:
        return np.asarray((self._training_scores + self._handicaps).min(axis=1))

    def _min_curves(self, n_points: int) -> int:
        members = (make_depth(member) for _, member in self._members())
        return 1 + max(_traits.min_curves(member, n_points) for member in members)

    def _seconds_per_curve(self) -> float | None:
        return _traits.total_seconds_per_curve(self.estimators_)

    def _allows_nan(self) -> bool:
        try:
            return all(_traits.allows_nan(member) for _, member in self._members())
        except ValueError:
            return False  # tags must not raise: fit reports the bad list


def consult_members(
    scorer: HeldOutScorer, X: Floats, label: str
) -> tuple[list[tuple[str, Any]], Floats, Integers]:
    """Return the (name, depth) members, their standard scores, and which one decides.

    Any depth but an ensemble is its own single member, called ``label``.
    """
    depth = scorer.depth
    if not isinstance(depth, EnsembleDepth):
        scores = Calibration(depth, scorer.training_depths).standardise(scorer.score(X))
        return [(label, depth)], scores[:, None], np.zeros(len(X), int)
    rows = scorer.find(X)
    scores = depth._training_scores[rows]
    if (rows < 0).any():
        scores[rows < 0] = depth._member_scores(X[rows < 0])
    members = list(zip(depth.names_, depth.estimators_, strict=True))
    return members, scores, (scores + depth._handicaps).argmin(axis=1)
