"""How steeply sound curves rise and fall, nearby in time."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..._numerics.robust import column_medians, divide
from ..._typing import Array, Booleans, Floats, Integers

UNUSUAL = 2  # the grade of a step that few curves exceed; 1 is steep, and 0 is neither
_NEARBY = 16  # steps count within this part of the curve, on either side
_COMMON = 0.1  # what this share of the curves do there is usual
_MARGIN = 1.25  # times a usual step
_WIDEST_MARGIN = 3.0  # where the curves' steps differ widely, as at a sharp peak
_ROUGH = 0.1  # of a channel's steps: with more unusual ones, it is rough all along
_TINY = 1e-6  # in units of a channel's spread


class StepLimits:
    """Limits for the step into each point.

    Curves have shape (n_curves, n_channels, n_points). Steps come in rows, each with
    the number of its channel.
    """

    def __init__(self, reference: Floats, repaired: Booleans, least: Floats) -> None:
        """Learn from a reference, away from its ``repaired`` readings.

        What is left of a fault beside its repair must not pass for a usual step.
        """
        steps = np.diff(reference, prepend=reference[..., :1])
        unsound = _nearby(repaired)
        unsound[:, unsound.all(axis=0)] = False
        self._steep_rises, self._rises = _limits(steps, unsound).clip(least)
        self._steep_falls, self._falls = _limits(-steps, unsound).clip(least)

    def excess(self, steps: Floats, channels: Integers) -> Floats:
        """Return each step over its limit."""
        limits = np.where(steps > 0, self._rises[channels], self._falls[channels])
        return np.asarray(np.abs(steps) / limits)

    def surplus(self, steps: Floats, channels: Integers) -> Floats:
        """Return by how much each step is larger than half of the curves take there."""
        rises, falls = self._steep_rises[channels], self._steep_falls[channels]
        return np.asarray(np.abs(steps) - np.where(steps > 0, rises, falls))

    def grades(self, steps: Floats, channels: Integers) -> tuple[Integers, Integers]:
        """Grade each step as a rise, and as a fall."""
        rises = 1 * (steps > self._steep_rises[channels])
        falls = 1 * (-steps > self._steep_falls[channels])
        unusual = self.excess(steps, channels) > 1
        return rises + rises * unusual, falls + falls * unusual

    def smooth(self, curves: Floats, idle: Booleans) -> Booleans:
        """Tell in which channels each curve is neither rough nor dead.

        A channel that stands still at an ``idle`` value is not dead.
        """
        steps = np.diff(curves, prepend=np.nan)
        unusual = self.excess(steps, np.arange(curves.shape[1])) > 1
        rough = unusual.mean(axis=2) > _ROUGH
        still = curves == column_medians(curves.T).T[..., None]
        dead = (still & ~idle).mean(axis=2) > 0.5
        return np.asarray(~rough & ~dead)


def least_limits(sample: Floats) -> Floats:
    """Return a limit for each channel, which allows one step of a rounded scale."""
    sizes = np.abs(np.diff(sample)).swapaxes(0, 1)
    moves = [channel[channel > _TINY] for channel in sizes]
    small = [np.quantile(each, _COMMON) if len(each) else _TINY for each in moves]
    return np.asarray(_MARGIN * np.array(small)[:, None])


def _nearby(values: Array) -> Array:
    """Return the largest value near each point."""
    width = 1 + 2 * max(2, values.shape[2] // _NEARBY)
    return np.asarray(maximum_filter1d(values, width, mode="nearest"))


def _limits(steps: Floats, unsound: Booleans) -> Floats:
    """Return what half of the curves reach near each point, and what few exceed."""
    ordered = np.sort(np.where(unsound, np.nan, _nearby(steps).clip(0)), axis=0)
    last = (~unsound).sum(axis=0, keepdims=True) - 1
    median, usual = (
        np.take_along_axis(ordered, (share * last).round().astype(int), 0)[0]
        for share in (0.5, 1 - _COMMON)
    )
    margin = divide(usual, median).clip(_MARGIN, _WIDEST_MARGIN)
    return np.array([median, margin * usual])
