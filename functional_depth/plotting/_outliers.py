"""Flagged curves, drawn among the rest."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, Self

import numpy as np
from sklearn.utils import Bunch

from .._typing import CurvesLike, Floats, GridLike
from ..outliers import DepthOutlierDetector, FunctionalBoxplot
from . import _drawing as draw
from ._inputs import Labels, fitted, grid_of, read_curves

_MEMBER_COLORS = (draw.RED, draw.BLUE, draw.GREEN, draw.PURPLE, draw.ORANGE)
_MAX_FLAGGED = 200


class OutlierDisplay(draw.Display):
    """Flagged curves, coloured by the deciding member and bold where they depart.

    Build it with :meth:`from_estimator`. At most 1,000 usual curves and the 200 most
    extreme flagged ones are drawn, and the worst eight are named.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The curves.
    explanation : Bunch
        What :meth:`~functional_depth.DepthOutlierDetector.explain` says of them.
    grid_points, labels
        See :class:`DepthDisplay`.

    Attributes
    ----------
    ax_, figure_
        The axes and the figure.

    Examples
    --------
    >>> from functional_depth import DepthOutlierDetector, datasets, plotting
    >>> X = datasets.load_canadian_weather().data
    >>> detector = DepthOutlierDetector().fit(X)
    >>> display = plotting.OutlierDisplay.from_estimator(detector, X)
    """

    def __init__(
        self,
        X: CurvesLike,
        *,
        explanation: Bunch,
        grid_points: GridLike = None,
        labels: Labels = None,
    ) -> None:
        self.curves = read_curves(X, grid_points, labels)
        self.explanation = explanation

    @classmethod
    def from_estimator(
        cls,
        estimator: DepthOutlierDetector,
        X: CurvesLike,
        *,
        grid_points: GridLike = None,
        labels: Labels = None,
        ax: Any = None,
    ) -> Self:
        """Explain and draw ``X``; an unfitted detector is fitted as a copy."""
        explanation = fitted(estimator, X, DepthOutlierDetector).explain(X)
        grid = grid_of(estimator, grid_points)
        return cls(X, explanation=explanation, grid_points=grid, labels=labels).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = self._use(ax)
        (values, grid, labels), why = self.curves, self.explanation
        x = draw.positions(ax, grid)
        usual = values[draw.thin(np.flatnonzero(~why.is_outlier))]
        draw.draw_curves(
            ax, x, usual, colors=draw.GREY, linewidths=0.6, label="not flagged"
        )

        order = np.argsort(why.member_scores.min(axis=1), kind="stable")
        flagged = order[why.is_outlier[order]][:_MAX_FLAGGED]
        colors = dict(zip(why.member_names, cycle(_MEMBER_COLORS)))
        for member, color in colors.items():
            rows = flagged[why.member[flagged] == member]
            if len(rows):
                label = f"flagged by {member}"
                draw.draw_curves(
                    ax, x, values[rows], colors=color, linewidths=0.8, label=label
                )
                stretches = np.where(why.region[rows], values[rows], np.nan)
                draw.draw_curves(ax, x, stretches, colors=color, linewidths=2.2)
                peaks = why.peak[rows]
                ax.plot(
                    x[peaks], values[rows, peaks], "o", color=color, mec="black", ms=5
                )
        if len(flagged):
            ax.plot(
                [], [], "-o", color="#555555", lw=2.2, ms=5, label="where it departs"
            )
        named = flagged[: draw.MAX_NAMES]
        names = [labels[i] for i in named]
        draw.name_curves(
            ax, x, values[named], names, [colors[m] for m in why.member[named]]
        )
        draw.legend_above(ax)
        return self


class FunctionalBoxplotDisplay(draw.Display):
    """A functional boxplot: central regions, median, whiskers and outliers.

    Build it with :meth:`from_estimator`. The 200 most extreme outliers at most are
    drawn, and the worst eight are named.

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
    ax_, figure_
        The axes and the figure.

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
        ax = self._use(ax)
        values, grid, labels = self.curves
        x = draw.positions(ax, grid)
        shades = draw.pyplot().get_cmap("Blues")
        for i in np.argsort(self.levels)[::-1]:
            level, envelope = self.levels[i], self.central_envelopes[i]
            color = shades(0.75 - 0.65 * level)
            ax.fill_between(
                x, *envelope, color=color, lw=0, label=f"central {level:.0%}"
            )
        draw.draw_curves(
            ax, x, self.whiskers, colors=draw.BLUE, linewidths=1, label="whiskers"
        )
        ax.plot(x, self.median, color="black", lw=1.6, label="median")

        flagged = np.argsort(self.decisions)[
            : min((self.decisions < 0).sum(), _MAX_FLAGGED)
        ]
        if len(flagged):
            style = {"colors": draw.RED, "linewidths": 1, "linestyles": "--"}
            draw.draw_curves(ax, x, values[flagged], label="outliers", **style)
        named = flagged[: draw.MAX_NAMES]
        names = [labels[i] for i in named]
        draw.name_curves(ax, x, values[named], names, [draw.RED] * len(named))
        draw.legend_above(ax, 3 if len(self.levels) > 1 else 4)
        return self
