"""A curve's residuals from the median of its neighbours, and the search for faults."""

import numpy as np

from .._numerics.robust import (
    MAD_TO_SD,
    column_medians,
    median_of_positive,
    sorted_quantile,
)
from .._numerics.rows import thin
from .._typing import Array, Booleans, Floats, Integers
from .autoregression import ResidualScale, innovations
from .estimation import MIN_SD, innovation_sds, lag_one_autocorrelation, residual_sds
from .medians import median_of, row_medians
from .stretches import MIN_GAIN, FaultKind, best_stretches, bridged

_CALIBRATION_CURVES = 48  # enough for a quantile of the gains that sound curves reach
_SOUND_QUANTILE = 0.25  # of those gains: a low one, as most curves may be faulty
_TIMES_SOUND_GAIN = 3  # the margin that a fault must have over that quantile
_BASE_GAIN = MIN_GAIN / 2  # added to that, so that a poor fit soon raises the threshold
_FILLED_INFLATION = 1e3  # of the SDs at a filled reading, which then counts for nothing
# To save time, a channel is searched only if some point is out by a number of SDs:
_SCREEN_SDS_PER_GAIN = 0.25  # so many for each unit of the gain that a fault needs,
_MAX_SCREEN_SDS = 4  # or so many, if that is fewer


class ResidualModel:
    """An AR(1) process with Student-t innovations, for the residuals of sound curves.

    A residual is a curve less the pointwise median of its neighbours. Curves have shape
    (n_curves, n_channels, n_points). ``neighbors`` are rows of the reference, of shape
    (n_curves, n_neighbors).

    Attributes
    ----------
    _mixing : ndarray of shape (n_channels, n_channels), or None
        The regression of each channel on the others at the same point. Row c holds 1
        for channel c and minus the coefficients of the others, so ``mixing @ curve``
        is the regressions' errors. The model then describes those errors in place of
        the channels. With None it takes each channel by itself.
    _reference : ndarray of shape (n_reference, n_channels, n_points)
        The reference curves, mixed.
    _misfit : ndarray of shape (n_channels,)
        The mean absolute residual of a typical curve.
    log_misfit_sd : ndarray of shape (n_channels,)
        The robust SD, over curves, of the log of the mean absolute residual.
    _autocorrelation : ndarray of shape (n_channels, 1)
        The autocorrelation at lag one.
    _innovation_sds : ndarray of shape (n_reference, n_channels, n_points + 1)
        The SD of the innovations, for curves like each reference curve.
    _residual_sds : ndarray of shape (n_reference, n_channels, n_points)
        The SD of the residuals, likewise.
    """

    def __init__(
        self, reference: Floats, neighbors: Integers, mixing: Floats | None
    ) -> None:
        self._mixing = mixing
        self._reference = self.mix(reference)
        residuals = self._reference - self.expect(neighbors)
        self._misfit, self.log_misfit_sd = _typical_misfit_and_spread(residuals)

        residuals -= row_medians(residuals)
        self._autocorrelation = lag_one_autocorrelation(residuals)
        self._innovation_sds = innovation_sds(
            residuals, self._autocorrelation, self._reference
        )
        self._residual_sds = residual_sds(residuals)

    def mix(self, curves: Floats) -> Floats:
        """Return each channel less what the others predict, if the model mixes them."""
        return curves if self._mixing is None else np.asarray(self._mixing @ curves)

    def expect(self, neighbors: Integers) -> Floats:
        """Return the expected value of the mixed curves that have these neighbours."""
        return median_of(self._reference, neighbors)

    def sizes(self, neighbors: Integers) -> Floats:
        """Return the SD of the residuals of curves that have these neighbours."""
        return median_of(self._residual_sds, neighbors)

    def misfits(
        self, curves: Floats, expected: Floats, observed: Booleans | bool = True
    ) -> Floats:
        """Return each channel's mean absolute residual, over that of a typical one."""
        observed = np.broadcast_to(observed, curves.shape)
        sums = np.abs(self.mix(curves) - expected).sum(axis=2, where=observed)
        counts = np.maximum(1, observed.sum(axis=2))
        return np.asarray(sums / counts / self._misfit)

    def residuals(
        self, curves: Floats, expected: Floats, neighbors: Integers
    ) -> tuple[Floats, ResidualScale]:
        """Return the residuals less their median, and the parameters of their process.

        The neighbours' SDs are scaled up for a curve that is rough or far all along, so
        that only what stands out from the rest of that curve is a local fault.
        """
        residuals = self.mix(curves) - expected
        residuals -= row_medians(residuals)
        innovation_sd = median_of(self._innovation_sds, neighbors)
        residual_sd = self.sizes(neighbors)

        steps = innovations(residuals, self._autocorrelation)
        roughness = _robust_sd(steps, innovation_sd)
        distance = _robust_sd(residuals, residual_sd).clip(min=1)
        innovation_sd *= np.maximum(roughness, distance)
        residual_sd *= distance
        autocorrelation = np.broadcast_to(self._autocorrelation, distance.shape)
        return residuals, ResidualScale(innovation_sd, residual_sd, autocorrelation)

    def min_gains(self, reference: Floats, neighbors: Integers) -> Floats:
        """Return the log likelihood ratio that a fault must reach, in each channel.

        It is above `MIN_GAIN` where the process fits so badly that even sound reference
        curves have stretches with a high gain.
        """
        subset = thin(np.arange(len(reference)), _CALIBRATION_CURVES)
        curves = reference[subset]
        neighbors = neighbors[subset]
        residuals, scale = self.residuals(curves, self.expect(neighbors), neighbors)

        rows, channels = np.indices(curves.shape[:2]).reshape(2, -1)
        found = best_stretches(residuals[rows, channels], scale.take(rows, channels), 0)
        gains = found.gain.clip(min=0).reshape(curves.shape[:2])
        sound_gain = sorted_quantile(np.sort(gains, axis=0), _SOUND_QUANTILE)
        return np.maximum(MIN_GAIN, _BASE_GAIN + _TIMES_SOUND_GAIN * sound_gain)

    def search(
        self,
        curves: Floats,
        kinds: Array,
        gaps: Booleans,
        expected: Floats,
        neighbors: Integers,
        min_gains: Floats,
    ) -> None:
        """Mark faults in ``kinds`` and repair them in ``curves``, both in place.

        The search is greedy. Each pass takes a channel's best stretch and, if that
        gains enough, bridges it. A channel is done when a pass marks nothing new.
        """
        self.refill(curves, expected, kinds > 0)
        residuals, scale = self.residuals(curves, expected, neighbors)
        if self._mixing is not None:
            _discount_filled_points(scale, kinds, gaps)

        rows, channels = np.nonzero(_worth_searching(residuals, scale, min_gains))
        while len(rows):
            needed = min_gains[channels]
            found = best_stretches(
                residuals[rows, channels], scale.take(rows, channels), needed
            )
            is_fault = found.gain >= needed
            chosen = is_fault
            if self._mixing is not None:
                # A fault shows in the regression errors of other channels too, and
                # its repair may clear them. So those wait for the next pass.
                fault_gains = np.where(is_fault, found.gain, 0)
                chosen = is_fault & _is_highest_of_its_curve(fault_gains, rows)

            at = rows[chosen], channels[chosen]
            stretch = found.mask(curves.shape[2])[chosen]
            newly_marked = stretch & (kinds[at] == FaultKind.SOUND)
            kinds[at] = np.where(newly_marked, found.kind[chosen, None], kinds[at])
            self._bridge(curves, residuals, at, stretch)

            unfinished = is_fault.copy()
            unfinished[chosen] = newly_marked.any(axis=1)
            rows, channels = rows[unfinished], channels[unfinished]

    def _bridge(
        self,
        curves: Floats,
        residuals: Floats,
        at: tuple[Integers, Integers],
        stretch: Booleans,
    ) -> None:
        """Repair a stretch of each given curve and channel, and update residuals."""
        rows, channels = at
        autocorrelation = self._autocorrelation[channels]
        change = bridged(residuals[at], stretch, autocorrelation) - residuals[at]
        curves[at] += change
        if self._mixing is None:
            residuals[at] += change
        else:
            effect_on_channels = self._mixing.T[channels, :, None]
            residuals[rows] += effect_on_channels * change[:, None]

    def refill(self, curves: Floats, expected: Floats, faulty: Booleans) -> None:
        """Replace faulty readings in place, one channel after another.

        The new value is the expected one, plus the curve's median residual, plus the
        conditional mean of what is left, given the sound readings on either side.
        """
        for channel in np.flatnonzero(faulty.any(axis=(0, 2))).tolist():
            rows = np.flatnonzero(faulty[:, channel].any(axis=1))
            readings = curves[rows, channel]
            holes = faulty[rows, channel]
            others = self._term_of_other_channels(curves, rows, channel)
            residuals = readings + others - expected[rows, channel]

            level = column_medians(np.where(holes, np.nan, residuals).T)[:, None]
            level[np.isnan(level)] = 0  # the whole channel is faulty
            autocorrelation = self._autocorrelation[channel]
            residuals = bridged(residuals - level, holes, autocorrelation) + level
            refilled = residuals + expected[rows, channel] - others
            curves[rows, channel] = np.where(holes, refilled, readings)

    def _term_of_other_channels(
        self, curves: Floats, rows: Integers, channel: int
    ) -> Floats | float:
        """Return what `mix` adds to a channel: minus its prediction from the others."""
        if self._mixing is None:
            return 0.0
        is_other = np.arange(len(self._mixing)) != channel
        return np.asarray((self._mixing[channel] * is_other) @ curves[rows])


def _typical_misfit_and_spread(residuals: Floats) -> tuple[Floats, Floats]:
    """Return each channel's median misfit over curves, and the robust SD of its log."""
    misfits = np.abs(residuals).mean(axis=2)
    typical_misfit = median_of_positive(misfits).clip(min=MIN_SD)
    log_ratios = np.log(misfits.clip(min=MIN_SD) / typical_misfit)
    return typical_misfit, MAD_TO_SD * column_medians(np.abs(log_ratios))


def _robust_sd(errors: Floats, unit: Floats) -> Floats:
    """Return the SD about zero of ``errors / unit``, along the last axis."""
    return MAD_TO_SD * row_medians(np.abs(errors) / unit)


def _discount_filled_points(scale: ResidualScale, kinds: Array, gaps: Booleans) -> None:
    """Inflate all channels' SDs, in place, at points where one channel was filled in.

    A filled reading is a guess, by which the other channels must not be judged.
    """
    refilled = (kinds > 0) & (kinds != FaultKind.CHANNEL)
    filled = (gaps | refilled).any(axis=1, keepdims=True)
    scale.residual_sd[...] *= 1 + _FILLED_INFLATION * filled
    # Each innovation involves two points. This counts how many of them are filled.
    padded = np.pad(filled.astype(float), [(0, 0), (0, 0), (1, 1)])
    n_filled = padded[..., :-1] + padded[..., 1:]
    scale.innovation_sd[...] *= 1 + _FILLED_INFLATION * n_filled


def _worth_searching(
    residuals: Floats, scale: ResidualScale, min_gains: Floats
) -> Booleans:
    """Tell which channels of each curve have a large innovation or residual."""
    steps = innovations(residuals, scale.autocorrelation)
    largest_innovation = (np.abs(steps) / scale.innovation_sd).max(axis=2)
    largest_residual = (np.abs(residuals) / scale.residual_sd).max(axis=2)
    limit = (_SCREEN_SDS_PER_GAIN * min_gains).clip(max=_MAX_SCREEN_SDS)
    return np.asarray(np.maximum(largest_innovation, largest_residual) > limit)


def _is_highest_of_its_curve(gains: Floats, rows: Integers) -> Booleans:
    """Tell which gains, none of them negative, are the highest of their row."""
    highest = np.zeros(rows.max() + 1)
    np.maximum.at(highest, rows, gains)
    return np.asarray(gains == highest[rows])
