"""Explain curves with any number of channels.

1. The expected-curve model finds and repairs the local faults of every channel.
2. One channel is blamed (`channels`), and its main fault is picked out (`local`).
3. That fault competes with descriptions of the whole curve (`selection`).
4. A channel that is at odds with the others, and is neither stuck nor locally faulty,
   is "out of step" instead. The other channels then give its expected values.
5. A channel that is constant along every curve can only be higher or lower than usual.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ..._expected import Diagnosis, ExpectedCurveModel, FaultKind
from ..._expected.stretches import MAX_FAULT_SHARE
from ..._numerics.channels import is_constant, with_channels
from ..._typing import Array, Booleans, Floats, Integers
from ...depths.base import MemberScores
from .channels import blame_channel
from .local import LocalFault, main_fault
from .naming import FLAT
from .neighbors import ChannelNeighbors
from .selection import explain_channel
from .whole_curve import name_offset

_BLOCK_ROWS = 512  # explained at a time, to bound memory: it changes no result


class Explanation(NamedTuple):
    """The last three have shape (n_curves, n_channels, n_points)."""

    reason: Array
    channel: Integers
    expected: Floats
    departure: Floats  # the distance from `expected`, in residual SDs
    region: Booleans  # where the reason applies


class Explainer(Protocol):
    def explain(self, X: Floats, members: MemberScores) -> Explanation: ...


class ExpectedCurveExplainer:
    """Explains curves by what a sample of sound ones leads one to expect of them.

    It fits its models at the first call, which most detectors never get, and pickles
    only the sample. Threads that call at once may each fit them. They all get the same,
    so there is no lock.
    """

    _fitted: "_FittedExplainer | None" = None

    def __init__(self, sample: Floats) -> None:
        self._sample = sample

    def __getstate__(self) -> dict[str, Floats]:
        return {"_sample": self._sample}

    def explain(self, X: Floats, members: MemberScores) -> Explanation:
        """Explain curves as the depth scored them: with moving edges put on time."""
        if self._fitted is None:
            self._fitted = _FittedExplainer(members.on_time(self._sample))
        on_time = members.on_time(X)
        blocks = [slice(i, i + _BLOCK_ROWS) for i in range(0, len(X), _BLOCK_ROWS)]
        parts = (
            self._fitted.explain(on_time[b], members.channels[b], members.zero_inflated)
            for b in blocks
        )
        result = Explanation(*map(np.concatenate, zip(*parts, strict=True)))
        expected = _with_own_edges(result.expected, X, on_time)
        return result._replace(expected=expected)


class _FittedExplainer:
    """The expected-curve model of a sample, and the neighbours in each channel."""

    def __init__(self, sample: Floats) -> None:
        self._model = ExpectedCurveModel(sample)
        self._is_one_number = np.asarray(is_constant(with_channels(sample)).all(axis=0))
        self._neighbors: dict[int, ChannelNeighbors] = {}

    def _neighbors_in(self, channel: int) -> ChannelNeighbors:
        """Return those of a channel, which are fitted when it is first blamed."""
        if channel not in self._neighbors:
            reference = self._model.reference[:, channel]
            self._neighbors[channel] = ChannelNeighbors(reference)
        return self._neighbors[channel]

    def explain(
        self, X: Floats, by_depth: Integers, zero_inflated: tuple[int, ...]
    ) -> Explanation:
        """Follow the module's steps. See `blame_channel` for the parameters."""
        model = self._model
        found = model.inspect(X)
        gaps = model.gaps(X)
        is_empty = np.asarray(np.isnan(with_channels(X)).all(axis=2))
        channel, out_of_step = blame_channel(
            model, found, gaps, is_empty, by_depth, zero_inflated, self._is_one_number
        )
        blamed = np.arange(len(X)), channel
        fault = main_fault(model, found, channel, gaps[blamed])

        residual_sd = model.residual_models[0].sizes(found.neighbors)
        reason, expected, region = self._explain_blamed_channels(
            found, gaps, channel, fault, residual_sd
        )

        out_of_step &= ~_is_local(fault, gaps[blamed]) & (reason != FLAT)
        reason[out_of_step] = "out of step with the other channels"
        # What is wrong with all of a channel, the other channels may know best.
        is_bad_channel = (found.kinds[blamed] == FaultKind.CHANNEL).all(axis=1)
        rows = np.flatnonzero(out_of_step | is_bad_channel)
        if len(rows):
            region[rows, channel[rows]] = True
            expected[rows] = model.fill(
                found.repaired[rows], region[rows], found.neighbors[rows]
            )

        self._explain_numbers(X, found.curves, channel, reason, expected, region)
        departure = _departure(X, found.curves - expected, residual_sd, gaps)
        expected = self._in_user_units(expected, X, found.curves)
        return Explanation(reason, channel, expected, departure, region & ~gaps)

    def _explain_numbers(
        self,
        X: Floats,
        curves: Floats,
        channel: Integers,
        reason: Array,
        expected: Floats,
        region: Booleans,
    ) -> None:
        """Compare a channel of one number, such as a duration, with its median."""
        blamed = np.arange(len(X)), channel
        is_number = self._is_one_number[channel] & is_constant(with_channels(X)[blamed])
        for row in np.flatnonzero(is_number):
            at = row, channel[row]
            usual = np.median(self._model.reference[:, channel[row]])
            if offset := np.median(curves[at]) - usual:
                reason[row] = name_offset(offset).item()
                expected[at] = usual
                region[at] = True

    def _explain_blamed_channels(
        self,
        found: Diagnosis,
        gaps: Booleans,
        channel: Integers,
        fault: LocalFault,
        residual_sd: Floats,
    ) -> tuple[Array, Floats, Booleans]:
        """Return reasons, expected curves and regions. Other channels are repaired."""
        reason = np.empty(len(channel), object)
        expected = found.repaired.copy()
        region = np.zeros(expected.shape, bool)
        for c in np.unique(channel):
            rows = np.flatnonzero(channel == c)
            neighbors = self._neighbors_in(c).excluding(found.own[rows])
            curves = np.where(gaps[rows, c], np.nan, found.curves[rows, c])
            part = explain_channel(
                neighbors, curves, fault.take(rows), residual_sd[rows, c]
            )
            reason[rows] = part.reason
            expected[rows, c] = part.expected
            region[rows, c] = part.region
        return reason, expected, region

    def _in_user_units(self, expected: Floats, X: Floats, curves: Floats) -> Floats:
        """Convert expected values. A reading that is as expected keeps every bit."""
        X = with_channels(X)
        as_expected = (expected == curves) & ~np.isnan(X)
        return np.where(as_expected, X, self._model.from_units(expected))


def _is_local(fault: LocalFault, gaps: Booleans) -> Booleans:
    """Tell which curves have a definite fault, on a minor part of what is observed."""
    n_faulty = (fault.kinds > 0).sum(axis=1)
    is_short = n_faulty <= MAX_FAULT_SHARE * (~gaps).sum(axis=1)
    return np.asarray(~fault.is_tentative & (n_faulty > 0) & is_short)


def _departure(
    X: Floats, residuals: Floats, residual_sd: Floats, gaps: Booleans
) -> Floats:
    """Return the absolute standardised residuals, with NaN where ``X`` has it.

    Where the sample has hardly any readings there is nothing to depart from, so zero.
    """
    departure = np.where(gaps, 0, np.abs(residuals) / residual_sd)
    departure[np.isnan(with_channels(X))] = np.nan
    return departure


def _with_own_edges(expected: Floats, X: Floats, on_time: Floats) -> Floats:
    """Move back the edges that were put on time: such an edge is no fault."""
    X, on_time = with_channels(X), with_channels(on_time)
    moved_back = expected + np.nan_to_num(X - on_time)
    return np.where(expected == on_time, X, moved_back)
