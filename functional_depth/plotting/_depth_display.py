"""Curves coloured by their depth."""

import copy
from typing import Any, Self

import numpy as np

from .._numerics.channels import ChannelScale
from .._numerics.robust import weighted_mean
from .._numerics.trimming import deepest_curve, trim_weights
from .._typing import CurvesLike, DepthLike, Floats, GridLike, Integers
from .._validation import check_integer, grid_of
from ..depths.adapter import adapt, centrality, make_depth
from ..location import DepthTrimmedMean, depths_under
from . import _drawing as draw
from ._inputs import Labels, fitted, is_fitted, read_curves
from ._panels import CurveDisplay

_SHADES = "#D6E6F2", "#3B8FC4"  # from the least deep curve to the deepest


class DepthDisplay(CurveDisplay):
    """Curves coloured by depth, with the deepest, the least deep and two means marked.

    Build it with :meth:`from_estimator`. Each channel gets a panel.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The curves.
    depths : ndarray of shape (n_curves,)
        Their depths.
    trimmed_mean : ndarray of shape (n_points,)
        The robust mean to draw.
    n_least_deep : int, default=3
        How many of the least deep curves to mark.
    grid_points : array-like of shape (n_points,), default=None
        The x coordinates. None takes the labels of the points, or the column number.
    labels : sequence, default=None
        The curves' names. None takes a frame's row labels, or the row number.
    centrality : ndarray of shape (n_curves,), default=None
        The values by which the deepest curve is chosen. None takes ``depths``.
        :meth:`from_estimator` gives those that lead to the ``median_`` of
        :class:`~functional_depth.DepthTrimmedMean`.

    Attributes
    ----------
    ax_, figure_, lines_
        The (first) axes, the figure and the collection of coloured curves.
    axes_, channels_
        The axes of each panel, and the index of its channel.

    Notes
    -----
    The picture has fixed limits, which affect neither the depths nor the means.

    - Of more than 1,000 curves, 1,000 spread evenly over the depths are drawn.
    - Of the least deep, 200 at most are marked, spread likewise, and eight are named.
    - Of more than six channels, the six are shown in which the marked curves are
      farthest out. To see others, pass them alone.
    - Labels of points that are neither numbers nor times, such as months, go on the x
      axis if none has more than six characters. Twelve at most are written.

    Examples
    --------
    >>> from functional_depth import datasets, plotting
    >>> weather = datasets.load_canadian_weather()
    >>> display = plotting.DepthDisplay.from_estimator(
    ...     "gbd", weather.data, labels=weather.stations
    ... )
    """

    def __init__(
        self,
        X: CurvesLike,
        *,
        depths: Floats,
        trimmed_mean: Floats,
        n_least_deep: int = 3,
        grid_points: GridLike = None,
        labels: Labels = None,
        centrality: Floats | None = None,
    ) -> None:
        self.curves = read_curves(X, grid_points, labels)
        self.depths = np.asarray(depths)
        self.centrality = np.asarray(depths if centrality is None else centrality)
        self.trimmed_mean = trimmed_mean
        self.n_least_deep = check_integer(n_least_deep, "n_least_deep", 0)

    @classmethod
    def from_estimator(
        cls,
        estimator: DepthLike,
        X: CurvesLike,
        *,
        trim_fraction: float = 0.2,
        n_least_deep: int = 3,
        grid_points: GridLike = None,
        labels: Labels = None,
        ax: Any = None,
    ) -> Self:
        """Score and draw the curves ``X``.

        ``estimator`` is a short name, a depth or a
        :class:`~functional_depth.DepthTrimmedMean`, whose ``location_`` then replaces
        ``trim_fraction``. If it is not fitted, a copy is fitted on ``X``.
        """
        return cls(
            X,
            **summarise(estimator, X, trim_fraction, grid_points),
            n_least_deep=n_least_deep,
            grid_points=grid_of(estimator, grid_points),
            labels=labels,
        ).plot(ax)

    def plot(
        self, ax: Any = None, *, legend: bool = True, colorbar: bool = True
    ) -> Self:
        """Draw on ``ax``, or on a new figure."""
        draw.pyplot()
        from matplotlib.colors import LinearSegmentedColormap

        order = self._order_by_depth()
        shown = draw.thin(order)
        deepest = order[self.centrality[order] == self.centrality.max()][-1]
        least_deep = order[order != deepest][: self.n_least_deep]
        cmap = LinearSegmentedColormap.from_list("depth", list(_SHADES))
        farthest = order[: max(1, len(least_deep))]
        for panel, channel, x in self._make_panels(ax, farthest):
            self.lines_ = draw.draw_curves(
                panel,
                x,
                self._values(channel)[shown],
                array=self.depths[shown],
                cmap=cmap,
                linewidths=0.8,
            )
            self._mark(panel, x, channel, least_deep, deepest)
        if legend:
            draw.legend_above(self.axes_)
        if colorbar:
            self.figure_.colorbar(
                self.lines_, ax=list(self.axes_), label="depth", shrink=0.7, pad=0.02
            )
        return self

    def _order_by_depth(self) -> Integers:
        """Return the rows from the least deep to the deepest.

        Among equal depths, the curve farther from the trimmed mean comes first.
        """
        curves = self.curves.values
        center = np.asarray(self.trimmed_mean)
        distances = ChannelScale(curves).distances(curves, center)
        return np.lexsort([-distances, self.depths])

    def _mark(
        self, ax: Any, x: Floats, channel: int, least_deep: Integers, deepest: int
    ) -> None:
        """Draw and name the least deep curves and the deepest, and draw the means."""
        values = self._values(channel)
        marked = values[draw.thin(least_deep, draw.MAX_FLAGGED)]
        mean = weighted_mean(values, np.ones(len(values)))
        trimmed = self._in_channel(self.trimmed_mean, channel)
        draw.draw_curves(
            ax, x, marked, colors=draw.RED, linewidths=1.1, label="least deep"
        )
        median = deepest_curve(values, self.centrality)
        ax.plot(x, median, color="black", lw=1.6, label="deepest")
        ax.plot(x, mean, color=draw.PURPLE, lw=2, ls=":", label="mean")
        ax.plot(x, trimmed, color=draw.ORANGE, lw=2, ls="--", label="trimmed mean")
        named = least_deep[: draw.MAX_NAMES]
        colors = [draw.RED] * len(named) + ["black"]
        self._name_curves(ax, x, channel, [*named, deepest], colors)


def summarise(
    estimator: DepthLike, X: CurvesLike, trim_fraction: float, grid_points: GridLike
) -> dict[str, Any]:
    """Return what `DepthDisplay` needs of a depth, fitting a copy if need be."""
    if not isinstance(estimator, DepthTrimmedMean):
        if is_fitted(estimator):
            return _summarise_fitted_depth(estimator, X, trim_fraction)
        depth = make_depth(estimator, grid_points)
        estimator = DepthTrimmedMean(depth, trim_fraction=trim_fraction)
    model = fitted(estimator, X, DepthTrimmedMean)
    depths, central = depths_under(model, X)
    return {"depths": depths, "trimmed_mean": model.location_, "centrality": central}


def _summarise_fitted_depth(
    estimator: Any, X: CurvesLike, trim_fraction: float
) -> dict[str, Any]:
    # Somebody else's estimator may change what it is given.
    depths = np.asarray(estimator.score_samples(copy.deepcopy(X)))
    curves = read_curves(X).values
    weights = trim_weights(depths, trim_fraction)
    return {
        "depths": depths,
        "trimmed_mean": weighted_mean(curves, weights),
        "centrality": centrality(adapt(estimator), curves, depths, weights > 0, None),
    }
