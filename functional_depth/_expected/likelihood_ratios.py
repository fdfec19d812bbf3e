"""The evidence that a stretch of a residual is a fault that starts and stops abruptly.

A *gain* is a penalised log likelihood ratio: of a fault on the stretch, against the
AR(1) process of `autoregression` all along. A *loss* is minus a log likelihood.

The stretch ``start:stop`` changes the innovations from ``start`` to ``stop`` inclusive.
The first and last of them are its *boundaries*, and the others are its *interior*.
"""

from functools import cache

import numpy as np

from .._typing import Floats, Integers
from .autoregression import ResidualScale, innovations, t_loss

# Tried as boundaries in one pass. A search repeats, so this limits no faults.
_N_LARGEST_INNOVATIONS = 8
_CUSUM_MAX_LOSS = 6  # so that one spike does not make a long stretch look rough
_CUSUM_ALLOWANCE = 1.8  # about three times the mean loss of a sound innovation
_NOISE_LOSS_PER_POINT = 0.8  # 0.5 for normal noise, and more to keep a stretch short
_MAX_INTERIOR_Z = 30  # so that a spike within a stretch does not set its offset


class CandidateStretches:
    """The stretches between any two likely boundaries, in residuals with a row each.

    Attributes
    ----------
    start, stop, length : ndarray of shape (n_rows, n_candidates)
        The gains have this shape too. A boundary that was proposed twice gives an empty
        stretch, whose ``length`` is given as 1, and whose gains mean nothing.
    """

    def __init__(self, residuals: Floats, scale: ResidualScale) -> None:
        self._residuals = residuals
        self._scale = scale
        self._z = innovations(residuals, scale.autocorrelation) / scale.innovation_sd
        losses = t_loss(self._z)

        self._rows = np.arange(len(residuals))[:, None]
        self._boundaries = np.sort(_likely_boundaries(losses), axis=1)
        self._first, self._second = _pairs(self._boundaries.shape[1])
        self.start = self._boundaries[:, self._first]
        self.stop = self._boundaries[:, self._second]
        self.length = (self.stop - self.start).clip(min=1)

        self._z_in, self._z_out = self._at_boundaries(self._z)
        self._sd_in, self._sd_out = self._at_boundaries(scale.innovation_sd)
        # The loss of each stretch if it is sound, which a fault has to improve on.
        self._boundary_loss = self._at_start(losses) + self._at_stop(losses)
        self._interior_loss = self._interior_sum(losses)

    def noise_gain(self) -> Floats:
        """Return the gain if noise replaces the stretch. A spike is the shortest case.

        The noise has the variance that the stretch shows, and the sound process goes on
        unobserved beneath it.
        """
        interior_squares = self._interior_sum(self._z * self._z).clip(min=0)
        squares = self._z_in**2 + self._z_out**2 + interior_squares
        variance = squares / (self.length + 1)
        noise_loss = self.length * (np.log1p(variance) / 2 + _NOISE_LOSS_PER_POINT)
        sound_loss = self._boundary_loss + self._interior_loss
        return np.asarray(sound_loss - self._loss_across() - noise_loss)

    def _loss_across(self) -> Floats:
        """Return the loss of predicting the point after a stretch from that before."""
        n_rows, n_points = self._residuals.shape
        padded = np.column_stack([np.zeros(n_rows), self._residuals, np.zeros(n_rows)])
        before = self._at_start(padded)
        after = self._at_stop(padded[:, 1:])
        error = after - self._scale.autocorrelation ** (self.length + 1) * before

        # The variance grows with each point skipped, up to that of the difference of
        # two independent residuals.
        sd_after = self._scale.residual_sd[self._rows, self.stop.clip(max=n_points - 1)]
        skipped = self._interior_sum(self._scale.innovation_sd**2)
        skipped = np.minimum(skipped, 2 * sd_after**2).clip(min=0)
        variance = self._sd_in**2 + self._sd_out**2 + skipped
        return t_loss(error / np.sqrt(variance))

    def offset_gain(self) -> Floats:
        """Return the gain if a constant, fitted by least squares, is added to it."""
        z_in, z_out = self._z_in, self._z_out
        autocorrelation = self._scale.autocorrelation

        # The regressor x is what an offset of 1 adds to each standardised innovation.
        x_in = 1 / self._sd_in
        x_out = -autocorrelation / self._sd_out
        x_interior = (1 - autocorrelation) / self._scale.innovation_sd
        z_interior = self._z.clip(-_MAX_INTERIOR_Z, _MAX_INTERIOR_Z)
        interior_xz = self._interior_sum(x_interior * z_interior)
        interior_xx = self._interior_sum(x_interior**2).clip(min=0)
        sum_xz = x_in * z_in + x_out * z_out + interior_xz
        sum_xx = x_in**2 + x_out**2 + interior_xx
        offset = sum_xz / sum_xx

        loss_left = t_loss(z_in - offset * x_in) + t_loss(z_out - offset * x_out)
        boundary_gain = self._boundary_loss - loss_left

        # The interior's gain is that for normal innovations, so that sums suffice. It
        # cannot be more than its loss above the usual half for each innovation.
        interior_gain = offset * (interior_xz - offset * interior_xx / 2)
        excess_loss = self._interior_loss - (self.length - 1) / 2
        interior_gain = np.minimum(interior_gain, excess_loss)
        # Sound curves often swing slowly, so the interior only supports the boundaries.
        interior_gain = np.minimum(interior_gain, boundary_gain / 2)

        penalty = np.log1p(np.abs(offset * x_in))  # for the fitted parameter
        return np.asarray(boundary_gain + interior_gain - penalty)

    def _at_start(self, values: Floats) -> Floats:
        return values[self._rows, self._boundaries][:, self._first]

    def _at_stop(self, values: Floats) -> Floats:
        return values[self._rows, self._boundaries][:, self._second]

    def _at_boundaries(self, values: Floats) -> tuple[Floats, Floats]:
        return self._at_start(values), self._at_stop(values)

    def _interior_sum(self, values: Floats) -> Floats:
        """Sum ``values[start + 1 : stop]``. Rounding may take a sum below zero."""
        sums = _running_sums(values)
        return self._at_stop(sums) - self._at_start(sums[:, 1:])


def _likely_boundaries(losses: Floats) -> Integers:
    """Return the largest innovations, and the ends of the roughest run and the row."""
    n_rows, n_innovations = losses.shape
    count = min(_N_LARGEST_INNOVATIONS, n_innovations)
    largest = np.argpartition(-losses, count - 1)[:, :count]
    start, stop = _roughest_run(losses)
    row_ends = np.tile([0, n_innovations - 1], (n_rows, 1))
    boundaries = np.column_stack([largest, start, stop - 1, row_ends])
    return boundaries.clip(0, n_innovations - 1)


def _roughest_run(losses: Floats) -> tuple[Integers, Integers]:
    """Return the start and stop of the highest rise in a CUSUM chart (Page 1954)."""
    cusum = _running_sums(losses.clip(max=_CUSUM_MAX_LOSS) - _CUSUM_ALLOWANCE)
    rise = cusum - np.minimum.accumulate(cusum, axis=1)
    stop = rise.argmax(axis=1)
    up_to_stop = np.arange(cusum.shape[1]) <= stop[:, None]
    start = np.where(up_to_stop, cusum, np.inf).argmin(axis=1)
    return start, stop


def _running_sums(values: Floats) -> Floats:
    """Return sums along each row: column k holds that of the first k values."""
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    return sums


@cache
def _pairs(n: int) -> tuple[Integers, ...]:
    return np.triu_indices(n, 1)
