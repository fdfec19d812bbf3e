"""Flagged curves, drawn among the rest."""

from collections import Counter
from typing import Any, Self

import numpy as np
from scipy.ndimage import binary_dilation
from sklearn.base import clone
from sklearn.utils import Bunch

from .._numerics.channels import with_channels
from .._numerics.rows import RowIndex
from .._typing import Array, CurvesLike, Floats, GridLike, Integers
from .._validation import quote_some
from ..inspection import explain, split_off_detector
from ..outliers._report import NO_READINGS, Report
from . import _drawing as draw
from ._inputs import Labels, is_fitted, read_curves
from ._panels import CurveDisplay

_COLORS = (draw.RED, draw.BLUE, draw.GREEN, draw.PURPLE, draw.ORANGE, draw.SKY_BLUE)
_OTHER = "other reasons"
_LEGEND_WIDTH, _HANDLE_WIDTH = 112, 6  # in characters, on a figure of the default size


class OutlierDisplay(CurveDisplay):
    """Flagged curves, coloured by what is odd about them and bold where they depart.

    Build it with :meth:`from_estimator`. With channels, a curve is bold and named in
    the one in which it is most unusual. A dashed line shows what was expected there.
    Normal curves from the training sample are drawn behind them all.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The curves.
    explanation : Bunch
        What :func:`~functional_depth.explain` says of them.
    grid_points, labels
        See :class:`DepthDisplay`.

    Attributes
    ----------
    ax_, axes_, channels_, figure_
        See :class:`DepthDisplay`.

    Notes
    -----
    At most 256 training curves, 1,000 usual ones and the 200 most extreme flagged ones
    are drawn. In each panel the worst eight are named, and the worst eight of each
    reason get a dashed line. The six commonest reasons get a colour each, and the rest
    are black. Of more than six channels, the six are shown in which most flagged curves
    depart. Curves with no reading are named in the legend.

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
        self.curves = read_curves(X, grid_points, labels, allow_empty=True)
        self.explanation = explanation

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        grid_points: GridLike = None,
        labels: Labels = None,
        ax: Any = None,
    ) -> Self:
        """Explain and draw ``X``, as the detector gets it.

        ``estimator`` is any that :func:`~functional_depth.explain` takes. An unfitted
        one is fitted as a copy.
        """
        if not is_fitted(estimator):
            split_off_detector(getattr(estimator, "estimator", estimator))  # or refuse
            estimator = clone(estimator).fit(X)
        why = explain(estimator, X)
        curves = why._evidence.curves
        return cls(
            curves, explanation=why, grid_points=grid_points, labels=labels
        ).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        explanation = self.explanation
        order = np.argsort(explanation.member_scores.min(axis=1), kind="stable")
        reasons = explanation.get("reason", explanation.member)
        is_empty = reasons == NO_READINGS
        flagged = order[(explanation.is_outlier & ~is_empty)[order]][: draw.MAX_FLAGGED]
        usual = draw.thin(np.flatnonzero(~explanation.is_outlier))
        training = with_channels(self._training_curves())
        odd_channel = explanation.get("channel", np.zeros(len(order), int))
        reasons, colors = _color_reasons(reasons, flagged)
        for panel, channel, x in self._make_panels(ax, flagged, odd_channel[flagged]):
            values = self._values(channel)
            for label, curves, grey in (
                ("normal in training", training[:, channel], draw.LIGHT_GREY),
                ("not flagged", values[usual], draw.GREY),
            ):
                if len(curves):
                    style = {"colors": grey, "linewidths": 0.6}
                    draw.draw_curves(panel, x, curves, label=label, **style)
            odd_here = flagged[odd_channel[flagged] == channel]
            for reason, color in colors.items():
                rows = flagged[reasons[flagged] == reason]
                style = {"colors": color, "linewidths": 0.8}
                draw.draw_curves(panel, x, values[rows], label=reason, **style)
                marked = odd_here[reasons[odd_here] == reason]
                self._mark_departures(panel, x, channel, marked, color)
            named = odd_here[: draw.MAX_NAMES]
            name_colors = [colors[reason] for reason in reasons[named]]
            self._name_curves(panel, x, channel, named, name_colors)
        if len(flagged):
            _add_marks_to_legend(self.ax_)
        if is_empty.any():
            names = quote_some(np.array(self.curves.labels, object)[is_empty])
            self.ax_.plot([], [], " ", label=f"{NO_READINGS}: {names}")
        entries = self.ax_.get_legend_handles_labels()[1]
        fitting = _LEGEND_WIDTH // (_HANDLE_WIDTH + max(map(len, entries)))
        draw.legend_above(self.axes_, n_columns=max(1, fitting))
        return self

    def _training_curves(self) -> Floats:
        """Return the detector's normal curves, but for those that are drawn anyway."""
        values = self.curves.values
        is_ours = isinstance(self.explanation, Report)
        normal = self.explanation._evidence.normal if is_ours else None
        if normal is None:
            return values[:0]
        groups = RowIndex(np.concatenate([normal, values])).groups
        is_given = np.isin(groups[: len(normal)], groups[len(normal) :])
        return np.asarray(normal[~is_given])

    def _mark_departures(
        self, ax: Any, x: Floats, channel: int, rows: Integers, color: str
    ) -> None:
        """Draw in bold where curves depart, what was expected there, and the peaks."""
        explanation = self.explanation
        values = self._values(channel)
        region = self._in_channel(explanation.region[rows], channel)
        stretches = np.where(region, values[rows], np.nan)
        draw.draw_curves(ax, x, stretches, colors=color, linewidths=2.2)
        if "expected" in explanation:
            expected = self._in_channel(explanation.expected[rows], channel)
            # One more point on each side joins the line to the curve, and makes a
            # region of a single point visible.
            widened = binary_dilation(region, [[1, 1, 1]])
            dashes = np.where(widened, expected, np.nan)[: draw.MAX_NAMES]
            draw.draw_curves(
                ax, x, dashes, colors=color, linewidths=1.3, linestyles="--"
            )
        peaks = explanation.peak[rows]
        ax.plot(x[peaks], values[rows, peaks], "o", color=color, mec="black", ms=5)


def _add_marks_to_legend(ax: Any) -> None:
    """Draw empty lines, so that the legend explains the marks in a neutral colour."""
    ax.plot([], [], "-o", color=draw.DARK_GREY, lw=2.2, ms=5, label="where it departs")
    ax.plot([], [], "--", color=draw.DARK_GREY, lw=1.3, label="as expected")


def _color_reasons(reasons: Array, flagged: Integers) -> tuple[Array, dict[str, str]]:
    """Return each curve's reason, with rare ones merged, and a colour for each."""
    common = [reason for reason, _ in Counter(reasons[flagged]).most_common()]
    colors = dict(zip(common, _COLORS, strict=False))
    if len(common) > len(colors):
        reasons = np.where(np.isin(reasons, list(colors)), reasons, _OTHER)
        colors[_OTHER] = "black"
    return reasons, colors
