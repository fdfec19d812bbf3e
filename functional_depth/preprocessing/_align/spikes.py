"""Spikes, which must neither steer a warp nor be lost between its places."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._numerics.robust import column_medians
from ..._typing import Floats, Integers

# A warp squeezes fourfold at most, so it cannot step over anything wider.
_WIDEST = 3
_TALL = 6.0  # times a curve's median step: noise does not reach it
_LARGEST = 1e306  # so that no difference overflows


class Spikes:
    """How far each reading stands out from the running median of the seen ones.

    Curves have shape (n_curves, n_channels, n_points), and may have gaps.
    """

    def __init__(self, X: Floats) -> None:
        self._X = X
        X = X.clip(-_LARGEST, _LARGEST)
        self._medians = np.where(np.isnan(X), np.nan, _running_medians(X))
        for at in map(tuple, np.argwhere(np.isnan(X).any(axis=2))):
            seen = ~np.isnan(X[at])
            if seen.any():
                self._medians[at][seen] = _running_medians(X[at][seen])
        self._heights = np.nan_to_num(X - self._medians)
        steps = np.abs(np.diff(X, prepend=np.nan))
        self._noise = _TALL * np.nan_to_num(column_medians(steps.T).T[..., None])

    def usual_height(self) -> Floats:
        """Return the height of a typical curve's tallest, in each channel.

        It is no more than the rest of a curve spans, unless that is mere noise. So
        glitches in most curves do not pass for their main feature.
        """
        tallest = column_medians(np.abs(self._heights).max(axis=2))
        spans = np.fmax.reduce(self._medians, 2) - np.fmin.reduce(self._medians, 2)
        has_shape = column_medians(spans - self._noise[..., 0]) > 0
        bounded = np.minimum(tallest, column_medians(spans))
        return np.where(has_shape, bounded, tallest)[:, None]

    def cut_to(self, height: Floats) -> Floats:
        """Return the curves with no spike above this height, or their own noise."""
        limits = np.maximum(height, self._noise)
        cut = self._medians + self._heights.clip(-limits, limits)
        return np.where(np.abs(self._heights) > limits, cut, self._X)

    def snapped(self, columns: Floats) -> Floats:
        """Move the nearest of each curve's ``columns`` onto each spike's tip."""
        columns = columns.copy()
        if columns.shape[1] < 3:
            return columns
        for row, tip in zip(*self._tips(), strict=True):
            inner = columns[row, 1:-1]  # a warp keeps its ends
            if columns[row, 0] < tip < columns[row, -1]:
                inner[np.abs(inner - tip).argmin()] = tip
        return columns

    def _tips(self) -> tuple[Integers, Integers]:
        """Return rows and columns, the tallest last, as it wins a shared place."""
        at = np.nonzero(np.abs(self._heights) > self._noise)
        heights = np.abs(self._heights[at])
        around = _windows(self._heights, 1)[at] * np.sign(self._heights[at])[:, None]
        beside = around[:, [0, 2]].max(axis=1)
        steps = np.abs(np.diff(_windows(self._medians, _WIDEST)[at]))
        flank = np.fmax.reduce(steps, axis=1, initial=0)
        # A smooth peak's top is blunt, and stands out by about a step of its flank.
        sharp = heights > np.where(beside < heights / 3, flank, 2 * flank)
        tips = np.flatnonzero(sharp & (heights >= beside))
        tips = tips[np.argsort(heights[tips], kind="stable")]
        return at[0][tips], at[2][tips]


def _windows(X: Floats, radius: int) -> Floats:
    margins = [(0, 0)] * (X.ndim - 1) + [(radius, radius)]
    return sliding_window_view(np.pad(X, margins, "reflect"), 2 * radius + 1, axis=-1)


def _running_medians(X: Floats) -> Floats:
    return np.sort(_windows(X, _WIDEST))[..., _WIDEST].copy()
