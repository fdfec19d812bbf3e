"""Explain curves with any number of channels."""

from typing import NamedTuple, Protocol

import numpy as np

from ..._expected import Diagnosis, ExpectedCurveModel, FaultKind
from ..._expected.stretches import MAX_FAULT_SHARE
from ..._numerics.channels import with_channels
from ..._typing import Array, Booleans, Floats, Integers
from ...depths.base import MemberScores
from . import seen
from .choice import choose
from .local import FLAT, main_fault
from .peers import Peers

_BLOCK_ROWS = 512
_MISFIT, _GROSS_MISFIT = 2.5, 10.0  # times the usual residual: clearly, grossly wrong


class Explanation(NamedTuple):
    """The last three have shape (n_curves, n_channels, n_points)."""

    reason: Array
    channel: Integers
    expected: Floats
    departure: Floats
    region: Booleans


class Explainer(Protocol):
    def explain(self, X: Floats, members: MemberScores) -> Explanation: ...


class _Learnt:
    """The expected curve, and the peers in each channel that has been blamed."""

    def __init__(self, sample: Floats) -> None:
        self.model = ExpectedCurveModel(sample)
        self._peers: dict[int, Peers] = {}

    def peers(self, channel: int) -> Peers:
        if channel not in self._peers:
            self._peers[channel] = Peers(self.model.reference[:, channel])
        return self._peers[channel]


class ExpectedCurveExplainer:
    """Explains curves by what a sample of sound ones leads one to expect of them.

    It learns at the first call, which most fits never get, and stores only the sample.
    Threads that call at once may each learn. They learn the same, so there is no lock.
    """

    _learnt: _Learnt | None = None

    def __init__(self, sample: Floats) -> None:
        self._sample = sample

    def __getstate__(self) -> dict[str, Floats]:
        return {"_sample": self._sample}

    def explain(self, X: Floats, members: MemberScores) -> Explanation:
        if self._learnt is None:
            self._learnt = _Learnt(members.on_time(self._sample))
        judged = members.on_time(X)
        blocks = [slice(i, i + _BLOCK_ROWS) for i in range(0, len(X), _BLOCK_ROWS)]
        parts = (
            _explain(self._learnt, judged[b], members.channels[b], members.agreeing)
            for b in blocks
        )
        why = Explanation(*map(np.concatenate, zip(*parts, strict=True)))
        # An edge that the depth forgives is expected where the curve has it.
        X, judged = with_channels(X), with_channels(judged)
        expected = why.expected + np.nan_to_num(X - judged)
        return why._replace(expected=np.where(why.expected == judged, X, expected))


def _explain(
    learnt: _Learnt, X: Floats, blamed: Integers, agreeing: tuple[int, ...]
) -> Explanation:
    model = learnt.model
    found = model.inspect(X)
    gaps = model.gaps(X)
    holed = np.where(gaps, np.nan, found.curves)
    missing = np.isnan(with_channels(X))
    unseen = np.asarray(missing.all(axis=2))
    channel, apart = _blame(model, found, gaps, unseen, blamed, agreeing)
    at = np.arange(len(X)), channel
    reason, region = np.empty(len(X), object), np.zeros(found.curves.shape, bool)
    expected, sizes = (
        found.repaired.copy(),
        model.residual_models[0].sizes(found.neighbors),
    )
    kinds, mended = main_fault(model, found, channel, gaps[at])
    for c in np.unique(channel):
        rows = np.flatnonzero(channel == c)
        peers, curves = learnt.peers(c).without(found.own[rows]), holed[rows, c]
        choice = choose(peers, curves, mended[rows], kinds[rows], sizes[rows, c])
        reason[rows], expected[rows, c], region[rows, c], _ = choice

    # What is wrong with all of a channel, the other channels may know best.
    n_faulty = (kinds > 0).sum(axis=1)
    local = (n_faulty > 0) & (n_faulty <= MAX_FAULT_SHARE * seen.count(holed[at]))
    apart &= ~local & (reason != FLAT)
    reason[apart] = "out of step with the other channels"
    rows = np.flatnonzero(apart | (found.kinds[at] == FaultKind.CHANNEL).all(axis=1))
    if len(rows):
        region[rows, channel[rows]] = True
        expected[rows] = model.fill(
            found.repaired[rows], region[rows], found.neighbors[rows]
        )

    # Where the sample is hardly ever seen, a reading has nothing to depart from.
    departure = np.where(gaps, 0, np.abs(found.curves - expected) / sizes)
    departure[missing] = np.nan
    kept = (expected == found.curves) & ~missing  # to the last bit
    expected = np.where(kept, with_channels(X), model.from_units(expected))
    return Explanation(reason, channel, expected, departure, region & ~gaps)


def _blame(
    model: ExpectedCurveModel,
    found: Diagnosis,
    gaps: Booleans,
    unseen: Booleans,
    blamed: Integers,
    agreeing: tuple[int, ...],
) -> tuple[Integers, Booleans]:
    """Choose each curve's channel, and tell if it is wrong only beside the others.

    The depth also sees faults of texture. So its choice stands, if it has one, unless a
    channel is plainly far from what the others predict.
    """
    if gaps.shape[1] == 1:
        return np.zeros(len(blamed), int), np.zeros(len(blamed), bool)
    first, last = model.residual_models[0], model.residual_models[-1]
    alone, mixed = (
        lens.misfits(found.curves, lens.expect(found.neighbors), ~gaps)
        for lens in (first, last)
    )
    rows = np.arange(len(blamed))
    blamed = np.where(unseen[rows, blamed], -1, blamed)
    # Where most curves agree exactly, any residual is huge, so the depth knows best.
    channels = np.arange(gaps.shape[1])
    may_be_blamed = ~np.isin(channels, agreeing) | (channels == blamed[:, None])
    mixed = np.where(unseen, -1, mixed * may_be_blamed)
    worst = mixed.argmax(axis=1)
    plain = mixed.max(axis=1) > _MISFIT * np.exp(last.spread[worst])
    apart = mixed > np.maximum(_MISFIT, 1.5 * alone)
    # A channel that is worse by itself spoils the predictions of the others.
    spoils = alone[rows, blamed] > alone[rows, worst].clip(max=_GROSS_MISFIT)
    overruled = plain & apart.any(axis=1) & ~spoils
    channel = np.where(overruled | (blamed < 0), worst, blamed)
    return channel, apart[rows, channel]
