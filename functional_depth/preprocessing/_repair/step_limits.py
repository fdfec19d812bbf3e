"""How steeply sound curves rise and fall, near each point in time.

A step is the difference between a reading and the one before it. Each reference curve
gives its largest rise in a window around each point. A rise is *steep* if it exceeds
the median of those, and *unusual* if it exceeds their upper decile with a margin. Falls
have their own limits.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..._numerics.robust import column_medians, divide
from ..._typing import Array, Booleans, Floats, Integers

ORDINARY, STEEP, UNUSUAL = range(3)  # the grades of a step

_WINDOW = 1 / 16  # of the curve, on either side: a sound edge may be so early or late
_LEAST_WINDOW = 2  # points on either side, in a short curve
_COMMON = 0.1  # a step that this share of the curves take nearby is not unusual
# The margin is the ratio of the upper decile to the median, so that it is wide where
# the curves' steps differ widely, as at a sharp peak. It is kept between these two.
_LEAST_MARGIN = 1.25
_WIDEST_MARGIN = 3.0
_SMALL_STEP = 0.1  # this quantile of the steps other than 0 is a channel's resolution
_TINY = 1e-6  # in units of a channel's spread: a smaller step counts as 0
_ROUGH = 0.1  # of a channel's steps: with more unusual ones, it is rough all along
_DEAD = 0.5  # of a channel's readings: with more at one value, it is dead


class StepLimits:
    """Limits for the step into each point.

    Curves have shape (n_curves, n_channels, n_points). ``steps`` have shape
    (n_rows, n_points), and ``channels`` gives the channel of each row.

    Attributes
    ----------
    _steep_rises, _steep_falls : ndarray of shape (n_channels, n_points)
        The sizes above which a step is steep.
    _rises, _falls : ndarray of shape (n_channels, n_points)
        The sizes above which it is unusual.
    """

    def __init__(self, reference: Floats, repaired: Booleans, least: Floats) -> None:
        """Learn limits, of ``least`` or more, away from the ``repaired`` readings.

        What is left of a fault beside its repair must not pass for a usual step.
        """
        steps = np.diff(reference, prepend=reference[..., :1])
        ignored = _window_max(repaired)
        ignored[:, ignored.all(axis=0)] = False  # each point needs some curves
        self._steep_rises, self._rises = _rise_limits(steps, ignored).clip(least)
        self._steep_falls, self._falls = _rise_limits(-steps, ignored).clip(least)

    def ratio_to_limit(self, steps: Floats, channels: Integers) -> Floats:
        """Return each step's size over its limit: above 1, the step is unusual."""
        limits = np.where(steps > 0, self._rises[channels], self._falls[channels])
        return np.asarray(np.abs(steps) / limits)

    def excess_over_steep(self, steps: Floats, channels: Integers) -> Floats:
        """Return each step's size, less the size above which it is steep."""
        rises, falls = self._steep_rises[channels], self._steep_falls[channels]
        return np.asarray(np.abs(steps) - np.where(steps > 0, rises, falls))

    def grades(self, steps: Floats, channels: Integers) -> tuple[Integers, Integers]:
        """Grade each step as a rise, and as a fall. The other way it is ordinary."""
        if_steep = np.where(self.ratio_to_limit(steps, channels) > 1, UNUSUAL, STEEP)
        as_rise = np.where(steps > self._steep_rises[channels], if_steep, ORDINARY)
        as_fall = np.where(-steps > self._steep_falls[channels], if_steep, ORDINARY)
        return as_rise, as_fall

    def smooth_channels(self, curves: Floats, at_rest: Booleans) -> Booleans:
        """Tell, as (n_curves, n_channels), which channels are neither rough nor dead.

        Standing still is sound at the readings that are marked ``at_rest``.
        """
        steps = np.diff(curves, prepend=np.nan)
        unusual = self.ratio_to_limit(steps, np.arange(curves.shape[1])) > 1
        rough = unusual.mean(axis=2) > _ROUGH
        own_median = column_medians(curves.T).T[..., None]
        stands_still = (curves == own_median) & ~at_rest
        dead = stands_still.mean(axis=2) > _DEAD
        return np.asarray(~rough & ~dead)


def least_limits(sample: Floats) -> Floats:
    """Return a floor for the limits, of shape (n_channels, 1).

    With it, one tick of rounded readings is ordinary, however seldom they change.
    """
    resolutions = []
    for sizes in np.abs(np.diff(sample)).swapaxes(0, 1):
        moves = sizes[sizes > _TINY]
        resolutions.append(np.quantile(moves, _SMALL_STEP) if len(moves) else _TINY)
    return np.asarray(_LEAST_MARGIN * np.array(resolutions)[:, None])


def _window_max(values: Array) -> Array:
    """Return the largest value in the window around each point."""
    half_width = max(_LEAST_WINDOW, int(_WINDOW * values.shape[2]))
    return np.asarray(maximum_filter1d(values, 2 * half_width + 1, mode="nearest"))


def _rise_limits(steps: Floats, ignored: Booleans) -> Floats:
    """Return the limits for steep and unusual rises, as (2, n_channels, n_points)."""
    # The ignored curves sort last, as NaN.
    ordered = np.sort(np.where(ignored, np.nan, _window_max(steps).clip(0)), axis=0)
    last_rank = (~ignored).sum(axis=0, keepdims=True) - 1

    def quantile(share: float) -> Floats:
        rank = (share * last_rank).round().astype(int)
        return np.asarray(np.take_along_axis(ordered, rank, axis=0)[0])

    median = quantile(0.5)
    upper_decile = quantile(1 - _COMMON)
    margin = divide(upper_decile, median).clip(_LEAST_MARGIN, _WIDEST_MARGIN)
    return np.array([median, margin * upper_decile])
