"""Where groups of curves differ."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from scipy.ndimage import find_objects, label
from sklearn.utils import Bunch

from .._typing import CurvesLike, Floats, GridLike, Integers
from ..stats import envelope_test
from . import _drawing as draw
from ._inputs import read_curves
from ._panels import CurveDisplay, part


class EnvelopeDisplay(CurveDisplay):
    """The difference between groups, its envelope, and the stretches that leave it.

    Build it with :meth:`from_groups`. With more than two groups there is a column of
    panels for each.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        One of the groups, for its clock and its channels.
    result : Bunch
        What :func:`~functional_depth.stats.envelope_test` says of them all.
    grid_points
        See :class:`DepthDisplay`.
    names : list of str, default=None
        One for each group.

    Attributes
    ----------
    ax_, axes_, channels_, figure_
        See :class:`DepthDisplay`.

    Examples
    --------
    >>> from functional_depth import datasets, plotting
    >>> weather = datasets.load_canadian_weather()
    >>> east = weather.regions == "Atlantic"
    >>> groups = weather.data[east], weather.data[~east]
    >>> display = plotting.EnvelopeDisplay.from_groups(*groups, random_state=0)
    """

    def __init__(
        self,
        X: CurvesLike,
        *,
        result: Bunch,
        grid_points: GridLike = None,
        names: Sequence[str] | None = None,
    ) -> None:
        self.curves, self.result = read_curves(X, grid_points), result
        several = result.statistic.ndim == self.curves.values.ndim
        n_groups = len(result.statistic) if several else 2
        self.names = (
            [f"group {k + 1}" for k in range(n_groups)]
            if names is None
            else list(names)
        )
        if len(self.names) != n_groups:
            raise ValueError(
                f"Pass {n_groups} names, one for each group, not {names!r}."
            )

    @classmethod
    def from_groups(
        cls,
        *groups: CurvesLike,
        grid_points: GridLike = None,
        names: Sequence[str] | None = None,
        ax: Any = None,
        **options: Any,
    ) -> Self:
        """Run ``envelope_test(*groups, **options)``, and draw its result."""
        result = envelope_test(*groups, **options)
        return cls(groups[0], result=result, grid_points=grid_points, names=names).plot(
            ax
        )

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        result, names = self.result, self.names
        arrays = result.statistic, result.lower, result.upper, result.significant
        if len(names) == 2:
            self._plot_one(ax, f"{names[0]} minus {names[1]}", *arrays)
        else:
            if ax is None:
                n_panels = min(len(self.curves.channels), 4)
                ax = draw.new_axes((4.5 * len(names), 1.5 + 2.2 * n_panels))
            cells = draw.split(ax, (1, len(names)), len(names), "group")
            axes, channels = [], []
            for cell, name, *own in zip(cells, names, *arrays, strict=True):
                self._plot_one(cell, f"{name} minus all", *own)
                axes += list(self.axes_)
                channels += list(self.channels_)
            self.axes_, self.ax_ = np.array(axes), axes[0]
            _share_heights(axes, channels)
        return self

    def _plot_one(self, ax: Any, title: str, *arrays: Floats) -> None:
        has_channels = self.curves.values.ndim == 3
        blamed: Integers = np.nonzero(np.atleast_2d(arrays[3]))[0]
        for panel, c, x in self._panels(ax, np.arange(0), blamed):
            statistic, lower, upper, significant = (
                part(a, c, has_channels) for a in arrays
            )
            panel.fill_between(
                x, lower, upper, color=draw.GREY, lw=0, alpha=0.6, label="by chance"
            )
            panel.axhline(0, color="#555555", lw=0.6)
            panel.plot(x, statistic, color=draw.BLUE, label=title)
            middles = np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]]
            for (stretch,) in find_objects(label(significant)[0]):
                ends = middles[stretch.start], middles[stretch.stop]
                panel.axvspan(*ends, color=draw.RED, alpha=0.18, lw=0)
            panel.margins(x=0)
        overall = "overall " if len(self.names) > 2 else ""
        verdict = "differs" if self.result.significant.any() else "nothing marked"
        words = f"{verdict} ({overall}p = {self.result.pvalue:.2g})"
        self.ax_.fill_between([], [], color=draw.RED, alpha=0.18, lw=0, label=words)
        draw.legend_above(self.axes_, 3 if len(self.names) == 2 else 2)


def _share_heights(axes: list[Any], channels: list[int]) -> None:
    """Give all panels of a channel one scale, so that the groups can be compared."""
    for channel in set(channels):
        panels = [ax for ax, c in zip(axes, channels, strict=True) if c == channel]
        limits = [panel.get_ylim() for panel in panels]
        for panel in panels:
            panel.set_ylim(np.min(limits), np.max(limits))
