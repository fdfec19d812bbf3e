"""Flagged curves, drawn among the rest."""

from collections import Counter
from typing import Any, Self

import numpy as np
from scipy.ndimage import binary_dilation
from sklearn.utils import Bunch

from .._typing import Array, CurvesLike, Floats, GridLike, Integers
from ..outliers import DepthOutlierDetector
from . import _drawing as draw
from ._inputs import Labels, fitted, grid_of, read_curves
from ._panels import MAX_FLAGGED, CurveDisplay, part

_COLORS = (draw.RED, draw.BLUE, draw.GREEN, draw.PURPLE, draw.ORANGE, "#56B4E9")
_OTHER = "other reasons"


class OutlierDisplay(CurveDisplay):
    """Flagged curves, coloured by what is odd about them and bold where they depart.

    Build it with :meth:`from_estimator`. At most 1,000 usual curves and the 200 most
    extreme flagged ones are drawn, and the worst eight are named. With channels, a
    curve is bold and named in the one that is most to blame. A dashed line shows what
    was expected there, for the worst eight of each reason.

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
    ax_, axes_, channels_, figure_
        See :class:`DepthDisplay`.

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
        why = self.explanation
        order = np.argsort(why.member_scores.min(axis=1), kind="stable")
        flagged = order[why.is_outlier[order]][:MAX_FLAGGED]
        usual = draw.thin(np.flatnonzero(~why.is_outlier))
        blamed = why.get("channel", np.zeros(len(order), int))
        reasons, colors = _color_reasons(why.get("reason", why.member), flagged)
        for panel, c, x in self._panels(ax, flagged, blamed[flagged]):
            values, style = self._values(c), {"colors": draw.GREY, "linewidths": 0.6}
            draw.draw_curves(panel, x, values[usual], label="not flagged", **style)
            for reason, color in colors.items():
                rows = flagged[reasons[flagged] == reason]
                style = {"colors": color, "linewidths": 0.8}
                draw.draw_curves(panel, x, values[rows], label=reason, **style)
                self._mark(panel, x, c, rows[blamed[rows] == c], color)
            named = flagged[blamed[flagged] == c][: draw.MAX_NAMES]
            self._name(panel, x, c, named, [colors[r] for r in reasons[named]])
        if len(flagged):
            self.ax_.plot(
                [], [], "-o", color="#555555", lw=2.2, ms=5, label="where it departs"
            )
            self.ax_.plot([], [], "--", color="#555555", lw=1.3, label="as expected")
        draw.legend_above(self.axes_, 4 if len(colors) < 3 else 3)
        return self

    def _mark(
        self, ax: Any, x: Floats, channel: int, rows: Integers, color: str
    ) -> None:
        why, values = self.explanation, self._values(channel)
        region = part(why.region[rows], channel, self.curves.values.ndim == 3)
        stretches = np.where(region, values[rows], np.nan)
        draw.draw_curves(ax, x, stretches, colors=color, linewidths=2.2)
        if "expected" in why:
            expected = part(why.expected[rows], channel, self.curves.values.ndim == 3)
            # One point more on each side ties it to the curve, and shows a single one.
            course = np.where(binary_dilation(region, [[1, 1, 1]]), expected, np.nan)
            style = {"colors": color, "linewidths": 1.3, "linestyles": "--"}
            draw.draw_curves(ax, x, course[: draw.MAX_NAMES], **style)
        peaks = why.peak[rows]
        ax.plot(x[peaks], values[rows, peaks], "o", color=color, mec="black", ms=5)


def _color_reasons(reasons: Array, flagged: Integers) -> tuple[Array, dict[str, str]]:
    """Give the commonest reasons a colour each, and merge the rest."""
    common = [reason for reason, _ in Counter(reasons[flagged]).most_common()]
    colors = dict(zip(common, _COLORS, strict=False))
    if len(common) > len(colors):
        reasons = np.where(np.isin(reasons, list(colors)), reasons, _OTHER)
        colors[_OTHER] = "black"
    return reasons, colors
