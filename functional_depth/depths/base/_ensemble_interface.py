"""What the default ensemble and a user's own have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._typing import Floats, Integers, Shape
from ..._validation import Layout
from ._depth import BaseDepth
from ._interface import Cost, Facts, MemberScores, ResampleScorer, SelfHoldingOut

Score = Callable[[Floats], Floats]
MapBlocks = Callable[[Score, Floats, Cost], Floats]


class EnsembleTemplate(ABC):
    """The members of an ensemble, before they are fitted."""

    @abstractmethod
    def facts(self, shape: Shape) -> Facts: ...

    @abstractmethod
    def allows_nan(self) -> bool: ...

    @abstractmethod
    def fit(
        self,
        X: Floats,
        margin: float | None,
        layout: Layout,
        n_jobs: int | None,
        verbose: bool,
    ) -> "Ensemble":
        """Fit the members. They take these settings where they have none."""


class Ensemble(ABC):
    """Fitted members, whose standard scores are combined into one depth.

    A standard score is in robust standard deviations from that of a typical training
    curve, and is lower for odder curves.

    Attributes
    ----------
    names : list of str
        The members' labels.
    handicaps : ndarray of shape (n_members,)
        Added to each member's score. The larger it is, the less that member counts.
    """

    names: list[str]
    handicaps: Floats

    @abstractmethod
    def scores(self, X: Floats) -> Floats:
        """Return the members' standard scores, of shape (n_curves, n_members)."""

    @abstractmethod
    def combine(self, scores: Floats) -> Floats:
        """Return each curve's depth, given its members' standard scores."""

    @abstractmethod
    def score_members(self, X: Floats, rows: Integers) -> MemberScores:
        """See `Depth.score_members`."""

    @abstractmethod
    def cost(self) -> Cost: ...

    @abstractmethod
    def estimators(self, owner: BaseDepth) -> list[Any]:
        """Return the members as estimators, for ``owner.estimators_``."""

    def score_all(
        self, score: Score, X: Floats, held_out: bool, map_blocks: MapBlocks
    ) -> Floats:
        """Apply ``score`` to any number of curves, in blocks that suit the members.

        With ``held_out``, ``X`` is the training sample, and each curve is scored
        without itself. This version is for members that always do so.
        """
        return map_blocks(score, X, self.cost())

    def resample_scorer(self, X: Floats) -> ResampleScorer | None:
        """Return a quicker way to score resamples of ``X`` than refitting, if any."""
        return None

    def self_holding_out(self) -> SelfHoldingOut | None:
        """Return the ensemble's look-up of its training curves, if it has one."""
        return None

    def deciding_members(self, scores: Floats) -> Integers:
        """Return each curve's member with the lowest score after its handicap."""
        return np.asarray((scores + self.handicaps).argmin(axis=1))


def margin_handicaps(margin: float, n_members: int) -> Floats:
    """Let the first member lead: each other one must be lower by ``margin``."""
    return np.where(np.arange(n_members) > 0, margin, 0.0)
