"""Where groups of curves differ."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from scipy.ndimage import find_objects, label
from sklearn.utils import Bunch

from .._typing import Booleans, CurvesLike, Floats, GridLike
from ..stats import envelope_test
from . import _drawing as draw
from ._inputs import read_curves
from ._panels import CurveDisplay

_SIGNIFICANT_STYLE = {"color": draw.RED, "alpha": 0.18, "lw": 0}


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

    Notes
    -----
    Of more than six channels, each column of panels shows the six in which most points
    are significant.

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
        self.curves = read_curves(X, grid_points)
        self.result = result
        # Two groups give one curve of differences, and more give one for each group.
        has_group_axis = result.statistic.ndim == self.curves.values.ndim
        n_groups = len(result.statistic) if has_group_axis else 2
        if names is None:
            self.names = [f"group {k + 1}" for k in range(n_groups)]
        else:
            self.names = list(names)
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
        display = cls(groups[0], result=result, grid_points=grid_points, names=names)
        return display.plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        result = self.result
        if len(self.names) == 2:
            self._plot_column(
                ax,
                f"{self.names[0]} minus {self.names[1]}",
                result.statistic,
                result.lower,
                result.upper,
                result.significant,
            )
        else:
            self._plot_each_group(ax)
        return self

    def _plot_each_group(self, ax: Any) -> None:
        """Draw a column of panels for each group's difference from all curves."""
        result = self.result
        n_groups = len(self.names)
        if ax is None:
            height = 1.5 + 2.2 * min(len(self.curves.channels), 4)  # then panels shrink
            ax = draw.new_axes((4.5 * n_groups, height))
        columns = draw.split_axes(ax, (1, n_groups), n_groups, "group")
        axes: list[Any] = []
        channels: list[int] = []
        for k, name in enumerate(self.names):
            self._plot_column(
                columns[k],
                f"{name} minus all",
                result.statistic[k],
                result.lower[k],
                result.upper[k],
                result.significant[k],
            )
            axes.extend(self.axes_)
            channels.extend(self.channels_)
        self.axes_ = np.array(axes)
        self.ax_ = axes[0]
        _share_y_limits(axes, channels)

    def _plot_column(
        self,
        ax: Any,
        title: str,
        statistic: Floats,
        lower: Floats,
        upper: Floats,
        significant: Booleans,
    ) -> None:
        """Draw one difference and its envelope. Each array has the shape of a curve."""
        odd_channels, _ = np.nonzero(np.atleast_2d(significant))
        no_rows = np.arange(0)
        for panel, channel, x in self._make_panels(ax, no_rows, odd_channels):
            envelope = self._in_channel([lower, upper], channel)
            panel.fill_between(
                x, *envelope, color=draw.GREY, lw=0, alpha=0.6, label="by chance"
            )
            panel.axhline(0, color=draw.DARK_GREY, lw=0.6)
            difference = self._in_channel(statistic, channel)
            panel.plot(x, difference, color=draw.BLUE, label=title)
            _shade_runs(panel, x, self._in_channel(significant, channel))
            panel.margins(x=0)
        self.ax_.fill_between([], [], label=self._summary(), **_SIGNIFICANT_STYLE)
        draw.legend_above(self.axes_, n_columns=3 if len(self.names) == 2 else 2)

    def _summary(self) -> str:
        """Return the outcome of the test, as the legend has it."""
        outcome = "differs" if self.result.significant.any() else "nothing marked"
        overall = "overall " if len(self.names) > 2 else ""
        return f"{outcome} ({overall}p = {self.result.pvalue:.2g})"


def _shade_runs(ax: Any, x: Floats, significant: Booleans) -> None:
    """Shade each run of significant points, up to halfway to its neighbours."""
    edges = np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]]
    numbered_runs, _ = label(significant)
    for (run,) in find_objects(numbered_runs):
        ax.axvspan(edges[run.start], edges[run.stop], **_SIGNIFICANT_STYLE)


def _share_y_limits(axes: list[Any], channels: list[int]) -> None:
    """Give all panels of a channel one scale, so that the groups can be compared."""
    for channel in set(channels):
        panels = [ax for ax, c in zip(axes, channels, strict=True) if c == channel]
        limits = [panel.get_ylim() for panel in panels]
        for panel in panels:
            panel.set_ylim(np.min(limits), np.max(limits))
