"""Explain curves with any number of channels, beside a sample of normal ones."""

from typing import NamedTuple, Protocol

import numpy as np

from ..._numerics.channels import is_constant, with_channels
from ..._numerics.robust import RESOLUTION
from ..._sample import describe_channels
from ..._typing import Array, Booleans, Floats, Integers
from ...depths.base import MemberScores
from .. import nanstats
from ..finder import FaultModel
from ..kinds import FaultKind
from .blame import blame_channel
from .choice import choose_account
from .naming import FLAT
from .whole_curve import name_offset
from .yardstick import Yardstick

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
    """Explains curves by what a sample of normal ones leads one to expect of them.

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
            self._fitted = _FittedExplainer(self._on_time_within_range(members))
        on_time = members.on_time(X)
        blocks = [slice(i, i + _BLOCK_ROWS) for i in range(0, len(X), _BLOCK_ROWS)]
        parts = (self._fitted.explain(on_time[b], members.channels[b]) for b in blocks)
        result = Explanation(*map(np.concatenate, zip(*parts, strict=True)))

        X, on_time = with_channels(X), with_channels(on_time)
        # An edge that is merely early or late is no fault, so it is moved back.
        moved_back = result.expected + np.nan_to_num(X - on_time)
        normal = np.where(result.expected == on_time, X, np.nan)
        expected = self._fitted.model.make_possible(moved_back, normal)
        return result._replace(expected=np.where(np.isnan(normal), expected, X))

    def _on_time_within_range(self, members: MemberScores) -> Floats:
        """Return the sample with its edges on time, which may overshoot its range."""
        low = np.fmin.reduce(self._sample, axis=(0, -1), keepdims=True)
        high = np.fmax.reduce(self._sample, axis=(0, -1), keepdims=True)
        return members.on_time(self._sample).clip(low, high)


class _FittedExplainer:
    """The fault model of a sample, and a yardstick for each channel."""

    def __init__(self, sample: Floats) -> None:
        self.model = FaultModel(sample, describe_channels(sample))
        self._yardsticks = [
            Yardstick(expected, part.channel.resolution or RESOLUTION)
            for expected, part in zip(
                self.model.expected, self.model.by_channel, strict=True
            )
        ]

    def explain(self, X: Floats, by_depth: Integers) -> Explanation:
        """``by_depth`` has the channel that the depth blames in each curve, or -1."""
        model = self.model
        readings = model.in_units(X)
        # Where the sample has hardly any readings, there is nothing to depart from.
        curves = np.where(model.is_sparse, np.nan, readings)
        kinds = np.where(np.isnan(curves), 0, model.find(X))
        own = model.own_rows(X)
        channel, out_of_step = blame_channel(model.between, curves, by_depth)
        blamed = np.arange(len(X)), channel
        is_wrong = (kinds[blamed] == FaultKind.CHANNEL).any(axis=1)
        is_local = (kinds[blamed] > 0).any(axis=1) & ~is_wrong

        reason = np.empty(len(X), object)
        expected = model.fill(np.where(kinds > 0, np.nan, curves), own)
        region = np.zeros(curves.shape, bool)
        for c in np.unique(channel).tolist():
            at = np.flatnonzero(channel == c), c
            local_kinds = np.where(kinds[at] == FaultKind.CHANNEL, 0, kinds[at])
            account = choose_account(
                self._yardsticks[c], curves[at], local_kinds, own[at[0]]
            )
            reason[at[0]], expected[at], region[at], _ = account
            if model.channels[c].is_one_number:
                self._compare_numbers(curves, at, reason, expected, region)

        out_of_step &= ~is_local & (reason != FLAT)
        reason[out_of_step] = "out of step with the other channels"
        # What is wrong with all of a channel, the other channels may know best.
        rows = np.flatnonzero(out_of_step | is_wrong)
        if len(rows):
            region[rows, channel[rows]] = True
            expected[rows] = model.fill(
                np.where(region[rows], np.nan, expected[rows]), own[rows]
            )

        residual_sd = np.array([part.residual_sd for part in self._yardsticks])
        departure = np.nan_to_num(np.abs(curves - expected) / residual_sd)
        departure[np.isnan(readings)] = np.nan
        # A reading that is as expected keeps every bit.
        as_expected = (expected == readings) | (model.is_sparse & ~np.isnan(readings))
        expected = np.where(as_expected, with_channels(X), model.from_units(expected))
        region &= ~np.isnan(curves)
        return Explanation(reason, channel, expected, departure, region)

    def _compare_numbers(
        self,
        curves: Floats,
        at: tuple[Integers, int],
        reason: Array,
        expected: Floats,
        region: Booleans,
    ) -> None:
        """Compare a channel of one number, such as a duration, with its median."""
        rows, c = at
        usual = np.median(self.model.expected[c].reference)
        offsets = nanstats.median(curves[at]) - usual
        differs = is_constant(curves[at]) & (np.abs(offsets) > 0)
        reason[rows[differs]] = name_offset(offsets[differs])
        expected[rows[differs], c] = usual
        region[rows[differs], c] = True
