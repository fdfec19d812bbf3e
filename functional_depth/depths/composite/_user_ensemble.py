"""Depths that judge a curve together, each on the scale of its own training scores."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from ..._typing import Floats, Integers
from ..base import BaseDepth, Cost, Depth, DepthCalibration, MemberScores


class UserEnsemble:
    """Members that the user chose. The lowest one decides, after its handicap."""

    holds_out = False  # whether `scores` leaves a training curve out by itself

    def __init__(
        self,
        names: list[str],
        members: list[Depth],
        calibrations: list[DepthCalibration],
        handicaps: Floats,
        training_scores: Floats,
    ) -> None:
        self.names, self.members, self.handicaps = names, members, handicaps
        self.calibrations, self.training_scores = calibrations, training_scores

    @classmethod
    def fit(
        cls, names: list[str], templates: Sequence[Depth], handicaps: Floats, X: Floats
    ) -> Self:
        members = [template.fit(X) for template in templates]
        cost = Cost.of_all(member.cost() for member in members)
        with cost.allow(f"EnsembleDepth on {len(X):,} curves", len(X)):
            held_out = [member.held_out(X) for member in members]
        calibrations = [
            DepthCalibration.by_deviation(depths, member.facts(X.shape).crowds_at_zero)
            for member, depths in zip(members, held_out, strict=True)
        ]
        scores = standardise(calibrations, np.column_stack(held_out))
        return cls(names, members, calibrations, handicaps, scores)

    def scores(self, X: Floats) -> Floats:
        """Return the members' standard scores, of shape (n_curves, n_members)."""
        depths = np.column_stack([member.score(X) for member in self.members])
        return standardise(self.calibrations, depths)

    def combine(self, scores: Floats) -> Floats:
        return np.asarray((scores + self.handicaps).min(axis=1))

    def cost(self) -> Cost:
        cost = Cost.of_all(member.cost() for member in self.members)
        return cost._replace(fit_seconds=cost.total(len(self.training_scores), 1) or 0)

    def consult(self, X: Floats, rows: Integers) -> MemberScores:
        """Judge curves, given the training row of each, or -1 for a new one."""
        scores = self.training_scores[rows]
        if (rows < 0).any():
            scores[rows < 0] = self.scores(X[rows < 0])
        return self.opinions_of(scores)

    def opinions_of(self, scores: Floats) -> MemberScores:
        deciding = (scores + self.handicaps).argmin(axis=1)
        return MemberScores(self.names, scores, deciding, np.full(len(scores), -1))

    def estimators(self, owner: BaseDepth) -> list[Any]:
        return [member.estimator for member in self.members]


def standardise(calibrations: Sequence[DepthCalibration], depths: Floats) -> Floats:
    pairs = zip(calibrations, depths.T, strict=True)
    return np.column_stack([scale.standardise(column) for scale, column in pairs])
