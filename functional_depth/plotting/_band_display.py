"""A prediction band, and where curves leave it."""

from typing import Any, Self

import numpy as np

from .._numerics.channels import with_channels
from .._typing import Booleans, CurvesLike, Floats, GridLike, Integers
from ..outliers import PredictionBand
from . import _drawing as draw
from ._inputs import Labels, fitted, read_curves
from ._panels import CurveDisplay


class PredictionBandDisplay(CurveDisplay):
    """A prediction band, with the curves that leave it marked where they are outside.

    Build it with :meth:`from_estimator`.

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

    Notes
    -----
    At most 1,000 curves inside and the 200 farthest outside are drawn. In each panel
    the worst eight are named. Of more than six channels, the six are shown in which
    most curves leave the band.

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
        inside = draw.thin(np.flatnonzero(self.decisions >= 0))
        flagged = draw.worst_first(self.decisions)
        curves = self.curves.values[flagged]
        # Of shape (n_flagged, n_channels, n_points).
        is_outside = with_channels((curves < self.lower) | (curves > self.upper))
        _, odd_channels = np.nonzero(is_outside.any(axis=2))
        for panel, channel, x in self._make_panels(ax, flagged, odd_channels):
            self._draw_band(panel, x, channel, inside)
            if len(flagged):
                self._draw_flagged(panel, x, channel, flagged, is_outside[:, channel])
            named = flagged[is_outside[:, channel].any(axis=1)][: draw.MAX_NAMES]
            self._name_curves(panel, x, channel, named, [draw.RED] * len(named))
        draw.legend_above(self.axes_, n_columns=5)
        return self

    def _draw_band(self, ax: Any, x: Floats, channel: int, inside: Integers) -> None:
        """Draw the band, the curves that stay inside it, and its centre."""
        edges = self._in_channel(np.array([self.lower, self.upper]), channel)
        label = f"{100 * self.coverage:g}% band"
        ax.fill_between(x, *edges, color=draw.BLUE, alpha=0.2, lw=0, label=label)
        values = self._values(channel)[inside]
        draw.draw_curves(
            ax, x, values, colors=draw.GREY, linewidths=0.6, label="stays inside"
        )
        draw.draw_curves(ax, x, edges, colors=draw.BLUE, linewidths=1)
        center = self._in_channel(self.center, channel)
        ax.plot(x, center, color="black", lw=1.6, label="centre")

    def _draw_flagged(
        self, ax: Any, x: Floats, channel: int, flagged: Integers, is_outside: Booleans
    ) -> None:
        """Draw the curves that leave the band, with a dot on each point outside."""
        values = self._values(channel)[flagged]
        draw.draw_curves(
            ax, x, values, colors=draw.RED, linewidths=0.7, label="leaves the band"
        )
        rows, points = np.nonzero(is_outside)
        y = values[rows, points]
        ax.plot(x[points], y, "o", color=draw.RED, ms=3, label="where it is outside")
