"""Spikes, which must neither steer a warp nor be lost when a curve is resampled.

A spike is a departure from the running median. Warps are found on a copy in which tall
spikes are clipped, and are then adjusted to pass through each spike's tip.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._numerics.robust import column_medians
from ..._typing import Floats, Integers

# In points. A warp squeezes fourfold at most, so it cannot step over anything wider.
_MAX_WIDTH = 3
_NOISE_FACTOR = 6.0  # times a curve's median absolute step: noise does not reach it
_MAX_VALUE = 1e306  # readings are clipped to it, so that no difference overflows
# A smooth peak's top stands out from the running median too, by about one step of its
# flank. So a tip must exceed that step, and a blunt one must do so by a margin.
_SHARPNESS = 3  # a tip is blunt unless it is so many times as tall as its neighbours
_BLUNT_MARGIN = 2


class Spikes:
    """How far each reading stands out from the running median of the observed ones.

    Curves have shape (n_curves, n_channels, n_points), and may have gaps.
    """

    def __init__(self, X: Floats) -> None:
        self._curves = X
        X = X.clip(-_MAX_VALUE, _MAX_VALUE)
        self._medians = _running_medians_across_gaps(X)
        self._heights = np.nan_to_num(X - self._medians)  # signed, and 0 in a gap
        steps = np.abs(np.diff(X, prepend=np.nan))
        median_steps = column_medians(steps.T).T  # (n_curves, n_channels)
        self._noise_limits = _NOISE_FACTOR * np.nan_to_num(median_steps[..., None])

    def typical_height(self) -> Floats:
        """Return the median height of the curves' tallest spikes, as (n_channels, 1).

        It is no more than the range of the running median, unless that is mere noise.
        So glitches in most curves do not pass for their main feature.
        """
        tallest = column_medians(np.abs(self._heights).max(axis=2))
        highs = np.fmax.reduce(self._medians, axis=2)
        lows = np.fmin.reduce(self._medians, axis=2)
        ranges = highs - lows
        exceeds_noise = column_medians(ranges - self._noise_limits[..., 0]) > 0
        bounded = np.minimum(tallest, column_medians(ranges))
        return np.where(exceeds_noise, bounded, tallest)[:, None]

    def clipped(self, max_height: Floats) -> Floats:
        """Return the curves with no spike above this height, or their own noise."""
        limits = np.maximum(max_height, self._noise_limits)
        clipped = self._medians + self._heights.clip(-limits, limits)
        return np.where(np.abs(self._heights) > limits, clipped, self._curves)

    def snap_to_tips(self, columns: Floats) -> Floats:
        """Return each curve's ``columns``, with the nearest moved onto each tip."""
        columns = columns.copy()
        if columns.shape[1] < 3:
            return columns
        rows, tips = self._tips()
        for row, tip in zip(rows, tips, strict=True):
            inner = columns[row, 1:-1]  # a warp keeps its ends
            if columns[row, 0] < tip < columns[row, -1]:
                inner[np.abs(inner - tip).argmin()] = tip
        return columns

    def _tips(self) -> tuple[Integers, Integers]:
        """Return the row and the column of each spike's tip, in any channel.

        The tallest come last, so that they win where two tips are near one column.
        """
        candidates = np.nonzero(np.abs(self._heights) > self._noise_limits)
        rows, _, columns = candidates
        heights = np.abs(self._heights[candidates])
        signs = np.sign(self._heights[candidates])
        before, _, after = _windows(self._heights, 1)[candidates].T
        neighbor_heights = np.maximum(signs * before, signs * after)

        nearby_medians = _windows(self._medians, _MAX_WIDTH)[candidates]
        flank_steps = np.fmax.reduce(np.abs(np.diff(nearby_medians)), axis=1, initial=0)
        is_sharp = neighbor_heights < heights / _SHARPNESS
        min_heights = np.where(is_sharp, flank_steps, _BLUNT_MARGIN * flank_steps)

        tips = np.flatnonzero((heights > min_heights) & (heights >= neighbor_heights))
        tips = tips[np.argsort(heights[tips], kind="stable")]
        return rows[tips], columns[tips]


def _windows(X: Floats, radius: int) -> Floats:
    """Return each point's window along a new last axis, reflected at a curve's ends."""
    margins = [(0, 0)] * (X.ndim - 1) + [(radius, radius)]
    return sliding_window_view(np.pad(X, margins, "reflect"), 2 * radius + 1, axis=-1)


def _running_medians(X: Floats) -> Floats:
    """Return the medians of windows just long enough to ignore the widest spike."""
    return np.sort(_windows(X, _MAX_WIDTH))[..., _MAX_WIDTH].copy()


def _running_medians_across_gaps(X: Floats) -> Floats:
    """Return the running medians of the observed readings, and NaN in the gaps."""
    medians = np.where(np.isnan(X), np.nan, _running_medians(X))
    for row, channel in np.argwhere(np.isnan(X).any(axis=2)):
        values = X[row, channel]
        observed = ~np.isnan(values)
        if observed.any():
            medians[row, channel, observed] = _running_medians(values[observed])
    return medians
