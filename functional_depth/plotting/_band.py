"""A prediction band, and where curves leave it."""

from typing import Any, Self

import numpy as np

from .._numerics.channels import with_channels
from .._typing import CurvesLike, Floats, GridLike
from ..outliers import PredictionBand
from . import _drawing as draw
from ._inputs import Labels, fitted, read_curves
from ._panels import CurveDisplay, part, worst_first


class PredictionBandDisplay(CurveDisplay):
    """A prediction band, with the curves that leave it marked where they are outside.

    Build it with :meth:`from_estimator`. At most 1,000 curves inside and the 200
    farthest outside are drawn, and the worst eight are named.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The curves.
    decisions : ndarray of shape (n_curves,)
        Their ``decision_function``, which is negative for those that leave the band.
    lower, center, upper, coverage
        As on a fitted :class:`~functional_depth.PredictionBand`.
    grid_points, labels
        See :class:`DepthDisplay`.

    Attributes
    ----------
    ax_, axes_, channels_, figure_
        See :class:`DepthDisplay`.

    Examples
    --------
    >>> from functional_depth import PredictionBand, datasets, plotting
    >>> X = datasets.make_contaminated_curves(0, random_state=0).data
    >>> band = PredictionBand(random_state=0).fit(X[:120])
    >>> display = plotting.PredictionBandDisplay.from_estimator(band, X[120:])
    """

    def __init__(
        self,
        X: CurvesLike,
        *,
        decisions: Floats,
        lower: Floats,
        center: Floats,
        upper: Floats,
        coverage: float,
        grid_points: GridLike = None,
        labels: Labels = None,
    ) -> None:
        self.curves = read_curves(X, grid_points, labels)
        self.decisions = decisions
        self.lower = lower
        self.center = center
        self.upper = upper
        self.coverage = coverage

    @classmethod
    def from_estimator(
        cls,
        estimator: PredictionBand,
        X: CurvesLike,
        *,
        grid_points: GridLike = None,
        labels: Labels = None,
        ax: Any = None,
    ) -> Self:
        """Draw ``X`` against the band; an unfitted band is fitted as a copy."""
        band = fitted(estimator, X, PredictionBand)
        return cls(
            X,
            decisions=band.decision_function(X),
            lower=band.lower_,
            center=band.center_,
            upper=band.upper_,
            coverage=band.coverage,
            grid_points=grid_points,
            labels=labels,
        ).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        curves, flagged = self.curves.values, worst_first(self.decisions)
        inside = draw.thin(np.flatnonzero(self.decisions >= 0))
        outside = with_channels(
            (curves[flagged] < self.lower) | (curves[flagged] > self.upper)
        )
        blamed = np.nonzero(outside.any(axis=2))[1]
        for panel, c, x in self._panels(ax, flagged, blamed):
            edges = part([self.lower, self.upper], c, curves.ndim == 3)
            label, values = f"{100 * self.coverage:g}% band", self._values(c)
            panel.fill_between(x, *edges, color=draw.BLUE, alpha=0.2, lw=0, label=label)
            style = {"colors": draw.GREY, "linewidths": 0.6, "label": "stays inside"}
            draw.draw_curves(panel, x, values[inside], **style)
            draw.draw_curves(panel, x, np.array(edges), colors=draw.BLUE, linewidths=1)
            center = part(self.center, c, curves.ndim == 3)
            panel.plot(x, center, color="black", lw=1.6, label="centre")
            if len(flagged):
                style = {
                    "colors": draw.RED,
                    "linewidths": 0.7,
                    "label": "leaves the band",
                }
                draw.draw_curves(panel, x, values[flagged], **style)
                rows, points = np.nonzero(outside[:, c])
                marks = x[points], values[flagged[rows], points]
                panel.plot(
                    *marks, "o", color=draw.RED, ms=3, label="where it is outside"
                )
            named = flagged[outside[:, c].any(axis=1)][: draw.MAX_NAMES]
            self._name(panel, x, c, named, [draw.RED] * len(named))
        draw.legend_above(self.axes_, 5)
        return self
