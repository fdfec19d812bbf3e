"""Find the faults of curves with any number of channels, and fill their holes.

``X`` is in the user's shape and units. ``curves`` have a channel axis, and are in the
model's units, in which each channel's range runs from 0 to 1.
"""

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.empty import are_empty
from .._numerics.robust import divide
from .._numerics.training_curves import TrainingCurves
from .._sample import (
    REFERENCE_CURVES,
    Channel,
    counted_once,
    extremes,
    nearest_level,
    snap_channels,
    sparse_points,
)
from .._typing import Array, Booleans, Floats, Integers
from .between_channels import BetweenChannels, limit_of_wrong, spread_of
from .expected import ExpectedCurves
from .kinds import MAX_FAULT_SHARE, FaultKind
from .one_channel import ChannelFaults

_MAX_VALUE = 1e9  # in the model's units, so that sums keep their precision


class FaultModel:
    """Learns what a curve should be, from curves of which many may have a fault.

    Attributes
    ----------
    channels : list of Channel
        Their descriptions, in the user's units.
    by_channel : list of ChannelFaults
    expected : list of ExpectedCurves
        For each channel. Their reference is the sample with its faults repaired.
    between : BetweenChannels or None
    is_sparse : ndarray of shape (n_channels, n_points)
        The points at which too few curves are seen to judge.
    """

    def __init__(self, X: Floats, channels: list[Channel]) -> None:
        self.channels = channels
        low = np.nan_to_num([channel.low for channel in channels])[:, None]
        width = np.array([channel.width for channel in channels])[:, None]
        unit_if_constant = np.where(low, np.abs(low), 1.0)
        self._origin = low
        self._unit = np.where(width > 0, width, unit_if_constant)

        sample = counted_once(snap_channels(X, channels), REFERENCE_CURVES)
        self._training = TrainingCurves.of(*sample)
        curves = self._without_codes(sample.curves)
        self.is_sparse = sparse_points(curves)
        self.by_channel = [
            ChannelFaults(curves[:, c], channel.in_units(low[c, 0], self._unit[c, 0]))
            for c, channel in enumerate(channels)
        ]

        kinds, _, roughness = self._find_alone(curves, sensitivity=1.0)
        self._max_roughness = limit_of_wrong(spread_of(roughness))
        curves[kinds > 0] = np.nan
        normal = np.where(np.isnan(curves), np.nan, with_channels(sample.curves))
        self.expected = list(map(ExpectedCurves, curves.swapaxes(0, 1)))
        filled = np.stack([part.reference for part in self.expected], axis=1)
        self.between = None
        if len(channels) > 1:
            scaled = [part.channel for part in self.by_channel]
            self.between = BetweenChannels(curves, filled, scaled)
        self._extremes = extremes(np.hstack(list(normal)))

    def in_units(self, X: Floats) -> Floats:
        curves = with_channels(snap_channels(X, self.channels))
        with np.errstate(over="ignore"):
            scaled = divide(curves - self._origin, self._unit)
        return scaled.clip(-_MAX_VALUE, _MAX_VALUE, out=scaled)

    def from_units(self, curves: Floats) -> Floats:
        return np.asarray(curves * self._unit + self._origin)

    def own_rows(self, X: Floats) -> Integers:
        """Return the row of the reference that each curve is, or -1."""
        return self._training.find(snap_channels(X, self.channels))

    def find(self, X: Floats, sensitivity: float = 1.0) -> Array:
        """Return the `FaultKind` of each reading, with a channel axis."""
        curves = self._without_codes(X)
        is_code = np.isnan(curves) & ~np.isnan(with_channels(X))
        kinds, is_odd, roughness = self._find_alone(curves, sensitivity)
        if self.between is not None:
            rest = np.where(kinds > 0, np.nan, curves)
            is_odd |= roughness * sensitivity > self._max_roughness
            is_wrong = self.between.wrong_channels(rest, is_odd, sensitivity)
            kinds[is_wrong[..., None] & ~np.isnan(curves)] = FaultKind.CHANNEL
            rest[is_wrong] = np.nan
            kinds = np.where(kinds, kinds, self.between.find(rest, sensitivity))
        kinds[is_code] = FaultKind.CODE
        return kinds

    def fill(self, curves: Floats, own: Integers) -> Floats:
        """Fill each channel's holes by itself, and then by the others if they help."""
        parts = zip(self.expected, curves.swapaxes(0, 1), strict=True)
        filled = np.stack([part.fill(values, own) for part, values in parts], axis=1)
        return filled if self.between is None else self.between.refill(curves, filled)

    def repair(self, X: Floats, faulty: Booleans) -> Floats:
        """Return the curves, with a channel axis, and new values where ``faulty``.

        These are NaN in a curve that has no other reading. A channel that had none in
        the sample stays as it is.
        """
        repaired = with_channels(X).copy()
        rows = faulty.any(axis=(1, 2))
        if not rows.any():
            return repaired
        normal = np.where(faulty[rows], np.nan, repaired[rows])
        filled = self.fill(self.in_units(normal), self.own_rows(X[rows]))
        values = self.make_possible(self.from_units(filled), normal)
        values[are_empty(normal)] = np.nan
        is_unknown = np.isnan(self._extremes[0])[:, None]
        values = np.where(is_unknown, repaired[rows], values)
        repaired[faulty] = values[faulty[rows]]
        return repaired

    def make_possible(self, values: Floats, normal: Floats) -> Floats:
        """Keep values, in the user's units, to what the sample or ``normal`` shows.

        That is their range, and in a switch its levels.
        """
        values = values.copy()
        for c, channel in enumerate(self.channels):
            if len(channel.levels) > 1 and channel.noise >= channel.width / 2:
                values[:, c] = nearest_level(values[:, c], channel.levels)
        low, high = extremes(normal)
        low, high = np.fmin(low, self._extremes[0]), np.fmax(high, self._extremes[1])
        return np.asarray(np.fmin(np.fmax(values, low[..., None]), high[..., None]))

    def _without_codes(self, X: Floats) -> Floats:
        curves = self.in_units(X)
        for c, channel in enumerate(self.channels):
            curves[:, c][channel.find_codes(with_channels(X)[:, c])] = np.nan
        return curves

    def _find_alone(
        self, curves: Floats, sensitivity: float
    ) -> tuple[Array, Booleans, Floats]:
        """Return the kinds, the channels that are odd as a whole, and the roughness.

        A channel that would be mostly faulty is odd, and has no local faults.
        """
        parts = zip(self.by_channel, curves.swapaxes(0, 1), strict=True)
        found = [part.find(values, sensitivity) for part, values in parts]
        kinds, roughness = (
            np.stack(arrays, axis=1) for arrays in zip(*found, strict=True)
        )
        is_odd = (kinds > 0).sum(axis=2) > max(1, MAX_FAULT_SHARE * curves.shape[2])
        kinds[is_odd] = FaultKind.NONE
        return kinds, is_odd, roughness
