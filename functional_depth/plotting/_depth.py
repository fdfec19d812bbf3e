"""Curves coloured by their depth."""

import copy
from typing import Any, Self

import numpy as np

from .._numerics.channels import ChannelScale
from .._numerics.robust import weighted_mean
from .._numerics.trimming import trimmed_mean
from .._typing import CurvesLike, DepthLike, Floats, GridLike
from .._validation import check_integer
from ..depths.adapter import make_depth
from ..location import DepthTrimmedMean, depths_under
from . import _drawing as draw
from ._inputs import Labels, fitted, grid_of, is_fitted, read_curves
from ._panels import MAX_FLAGGED, CurveDisplay, part


class DepthDisplay(CurveDisplay):
    """Curves coloured by depth, with the deepest, the least deep and two means marked.

    Build it with :meth:`from_estimator`. Of a large sample, 1,000 curves spread evenly
    over the depths are drawn. Each channel gets a panel; of more than six, those in
    which the marked curves are farthest out.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The curves.
    depths : ndarray of shape (n_curves,)
        Their depths.
    trimmed_mean : ndarray of shape (n_points,)
        The robust mean to draw.
    n_least_deep : int, default=3
        How many of the least deep curves to mark. Eight at most are named.
    grid_points : array-like of shape (n_points,), default=None
        The x coordinates. None takes the labels of the points, or the column number.
    labels : sequence, default=None
        The curves' names. None takes a frame's row labels, or the row number.

    Attributes
    ----------
    ax_, figure_, lines_
        The (first) axes, the figure and the collection of coloured curves.
    axes_, channels_
        The axes of each panel, and the index of its channel.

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
    ) -> None:
        self.curves = read_curves(X, grid_points, labels)
        self.depths = np.asarray(depths)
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
        depths, location = summarise(estimator, X, trim_fraction, grid_points)
        return cls(
            X,
            depths=depths,
            trimmed_mean=location,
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

        curves, several = self.curves.values, self.curves.values.ndim == 3
        # Among equal depths, row order would be arbitrary: the farther curve is lower.
        distances = ChannelScale(curves).distances(
            curves, np.asarray(self.trimmed_mean)
        )
        order = np.lexsort([-distances, self.depths])
        shown, least, deepest = (
            draw.thin(order),
            order[:-1][: self.n_least_deep],
            order[-1],
        )
        cmap = LinearSegmentedColormap.from_list("depth", ["#D6E6F2", "#3B8FC4"])
        for panel, c, x in self._panels(ax, order[: max(1, len(least))]):
            values = self._values(c)
            self.lines_ = draw.draw_curves(
                panel,
                x,
                values[shown],
                array=self.depths[shown],
                cmap=cmap,
                linewidths=0.8,
            )
            style = {"colors": draw.RED, "linewidths": 1.1, "label": "least deep"}
            draw.draw_curves(panel, x, values[draw.thin(least, MAX_FLAGGED)], **style)
            mean = weighted_mean(values, np.ones(len(values)))
            robust = part(self.trimmed_mean, c, several)
            panel.plot(x, values[deepest], color="black", lw=1.6, label="deepest")
            panel.plot(x, mean, color=draw.PURPLE, lw=2, ls=":", label="mean")
            panel.plot(
                x, robust, color=draw.ORANGE, lw=2, ls="--", label="trimmed mean"
            )
            named = [*least[: draw.MAX_NAMES], deepest]
            self._name(panel, x, c, named, [draw.RED] * (len(named) - 1) + ["black"])
        if legend:
            draw.legend_above(self.axes_)
        if colorbar:
            self.figure_.colorbar(
                self.lines_, ax=list(self.axes_), label="depth", shrink=0.7, pad=0.02
            )
        return self


def summarise(
    estimator: DepthLike, X: CurvesLike, trim_fraction: float, grid_points: GridLike
) -> tuple[Floats, Floats]:
    """Return the curves' depths and their trimmed mean."""
    if isinstance(estimator, DepthTrimmedMean):
        model = fitted(estimator, X, DepthTrimmedMean)
        return depths_under(model, X), model.location_
    if not is_fitted(estimator):
        model = DepthTrimmedMean(
            make_depth(estimator, grid_points), trim_fraction=trim_fraction
        )
        return model.fit(X).depths_, model.location_
    # Somebody else's estimator may change what it is given.
    depths = np.asarray(estimator.score_samples(copy.deepcopy(X)))
    return depths, trimmed_mean(read_curves(X).values, depths, trim_fraction)
