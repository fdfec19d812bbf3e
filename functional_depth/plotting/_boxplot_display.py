"""The functional boxplot."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from .._typing import CurvesLike, Floats, GridLike
from .._validation import grid_of
from ..outliers import FunctionalBoxplot
from . import _drawing as draw
from ._inputs import Labels, fitted, read_curves
from ._panels import CurveDisplay


class FunctionalBoxplotDisplay(CurveDisplay):
    """A functional boxplot: central regions, median, whiskers and outliers.

    Build it with :meth:`from_estimator`.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The curves.
    decisions : ndarray of shape (n_curves,)
        Their ``decision_function``, which is negative for outliers.
    median, central_envelopes, levels, whiskers
        As on a fitted :class:`~functional_depth.FunctionalBoxplot`.
    grid_points, labels
        See :class:`DepthDisplay`.

    Attributes
    ----------
    ax_, axes_, channels_, figure_
        See :class:`DepthDisplay`.

    Notes
    -----
    The 200 most extreme outliers at most are drawn, and the worst eight are named. Of
    more than six channels, the six are shown in which the outliers are farthest out.

    Examples
    --------
    >>> from functional_depth import FunctionalBoxplot, datasets, plotting
    >>> X = datasets.load_canadian_weather().data
    >>> boxplot = FunctionalBoxplot(levels=[0.25, 0.5, 0.75]).fit(X)
    >>> display = plotting.FunctionalBoxplotDisplay.from_estimator(boxplot, X)
    """

    def __init__(
        self,
        X: CurvesLike,
        *,
        decisions: Floats,
        median: Floats,
        central_envelopes: Floats,
        levels: Sequence[float],
        whiskers: Floats,
        grid_points: GridLike = None,
        labels: Labels = None,
    ) -> None:
        self.curves = read_curves(X, grid_points, labels)
        self.decisions = decisions
        self.median = median
        self.central_envelopes = central_envelopes
        self.levels = levels
        self.whiskers = whiskers

    @classmethod
    def from_estimator(
        cls,
        estimator: FunctionalBoxplot,
        X: CurvesLike,
        *,
        grid_points: GridLike = None,
        labels: Labels = None,
        ax: Any = None,
    ) -> Self:
        """Draw the outliers in ``X``; an unfitted boxplot is fitted as a copy."""
        boxplot = fitted(estimator, X, FunctionalBoxplot)
        return cls(
            X,
            decisions=boxplot.decision_function(X),
            median=boxplot.median_,
            central_envelopes=boxplot.central_envelopes_,
            levels=boxplot.levels,
            whiskers=boxplot.whiskers_,
            grid_points=grid_of(estimator, grid_points),
            labels=labels,
        ).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        flagged = draw.worst_first(self.decisions)
        named = flagged[: draw.MAX_NAMES]
        for panel, channel, x in self._make_panels(ax, flagged):
            self._draw_box(panel, x, channel)
            if len(flagged):
                outliers = self._values(channel)[flagged]
                style = {"colors": draw.RED, "linewidths": 1, "linestyles": "--"}
                draw.draw_curves(panel, x, outliers, label="outliers", **style)
            self._name_curves(panel, x, channel, named, [draw.RED] * len(named))
        draw.legend_above(self.axes_, n_columns=3 if len(self.levels) > 1 else 4)
        return self

    def _draw_box(self, ax: Any, x: Floats, channel: int) -> None:
        """Draw the central regions, the whiskers and the median."""
        blues = draw.pyplot().get_cmap("Blues")
        widest_first = np.argsort(self.levels)[::-1]
        for i in widest_first:
            level = self.levels[i]
            envelope = self._in_channel(self.central_envelopes[i], channel)
            color = blues(0.75 - 0.65 * level)  # a wider region is paler
            label = f"central {level:.0%}"
            ax.fill_between(x, *envelope, color=color, lw=0, label=label)
        whiskers = self._in_channel(self.whiskers, channel)
        draw.draw_curves(
            ax, x, whiskers, colors=draw.BLUE, linewidths=1, label="whiskers"
        )
        median = self._in_channel(self.median, channel)
        ax.plot(x, median, color="black", lw=1.6, label="median")
