"""An ensemble of depths that the user chose."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._typing import DepthLike, Floats, Integers, Shape
from ..._validation import Layout
from ..adapter import allows_nan, as_depth, name_of
from ..base import (
    BaseDepth,
    Cost,
    Depth,
    DepthCalibration,
    Ensemble,
    EnsembleTemplate,
    Facts,
    MapBlocks,
    MemberScores,
    Score,
    margin_handicaps,
)


class UserTemplate(EnsembleTemplate):
    """The ``depths`` argument of an `EnsembleDepth`, as labels and depths."""

    def __init__(self, depths: Sequence[DepthLike]) -> None:
        if not isinstance(depths, list | tuple) or not depths:
            raise ValueError(
                "depths must be a non-empty list of names, estimators or (label, "
                f"depth) pairs, not {depths!r}."
            )
        pairs = [
            each if isinstance(each, tuple) else (name_of(each), each)
            for each in depths
        ]
        self._names = [name for name, _ in pairs]
        self._depths = [depth for _, depth in pairs]

    def facts(self, shape: Shape) -> Facts:
        facts = [as_depth(depth).facts(shape) for depth in self._depths]
        return Facts(
            min_curves=1 + max(each.min_curves for each in facts),  # one is held out
            closed_form=True,
            transforms=all(each.transforms for each in facts),
        )

    def allows_nan(self) -> bool:
        return all(map(allows_nan, self._depths))

    def fit(
        self,
        X: Floats,
        margin: float | None,
        layout: Layout,
        n_jobs: int | None,
        verbose: bool,
    ) -> "UserEnsemble":
        unfitted = [as_depth(depth, layout, n_jobs, verbose) for depth in self._depths]
        members = [depth.fit(X) for depth in unfitted]
        cost = Cost.of_all(member.cost() for member in members)
        with cost.allow(_name_job(X), len(X)):
            held_out = [member.held_out(X) for member in members]
        calibrations = [
            DepthCalibration.by_deviation(depths, member.facts(X.shape).crowds_at_zero)
            for member, depths in zip(members, held_out, strict=True)
        ]
        return UserEnsemble(
            self._names,
            members,
            calibrations,
            handicaps=margin_handicaps(margin or 0.0, len(members)),
            training_scores=standardise(calibrations, np.column_stack(held_out)),
        )


class UserEnsemble(Ensemble):
    """Any fitted depths. The lowest standard score, after its handicap, is the depth.

    ``training_scores`` has the standard scores of each training curve without itself.
    """

    def __init__(
        self,
        names: list[str],
        members: list[Depth],
        calibrations: list[DepthCalibration],
        handicaps: Floats,
        training_scores: Floats,
    ) -> None:
        self.names = names
        self.members = members
        self.calibrations = calibrations
        self.handicaps = handicaps
        self.training_scores = training_scores

    def scores(self, X: Floats) -> Floats:
        depths = np.column_stack([member.score(X) for member in self.members])
        return standardise(self.calibrations, depths)

    def combine(self, scores: Floats) -> Floats:
        return np.asarray((scores + self.handicaps).min(axis=1))

    def score_all(
        self, score: Score, X: Floats, held_out: bool, map_blocks: MapBlocks
    ) -> Floats:
        if held_out:
            return self.combine(self.training_scores)
        with self.cost().allow(_name_job(X), len(X)):
            return score(X)  # each member cuts its own blocks

    def score_members(self, X: Floats, rows: Integers) -> MemberScores:
        scores = self.training_scores[rows]
        new = rows < 0
        if new.any():
            scores[new] = self.scores(X[new])
        return MemberScores(
            self.names,
            scores,
            depths=self.combine(scores),
            deciding=self.deciding_members(scores),
            channels=np.full(len(X), -1),
        )

    def cost(self) -> Cost:
        cost = Cost.of_all(member.cost() for member in self.members)
        # A fit of the ensemble fits each member, and scores the training curves.
        fit_seconds = cost.total(n_queries=len(self.training_scores), n_fits=1)
        return cost._replace(fit_seconds=fit_seconds or 0)

    def estimators(self, owner: BaseDepth) -> list[Any]:
        return [member.estimator for member in self.members]


def standardise(calibrations: Sequence[DepthCalibration], depths: Floats) -> Floats:
    """Apply each member's calibration to its column of depths."""
    pairs = zip(calibrations, depths.T, strict=True)
    return np.column_stack([scale.standardise(column) for scale, column in pairs])


def _name_job(X: Floats) -> str:
    return f"EnsembleDepth on {len(X):,} curves"
