"""Curves coloured by their depth."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np

from .._robust import rms_distance, weighted_mean
from .._trimming import count_trimmed, keep_deepest
from .._typing import CurvesLike, DepthLike, Floats, GridLike
from .._validation import check_integer
from ..depths._names import make_depth, name_of
from ..location import DepthTrimmedMean
from . import _drawing as draw
from ._inputs import Labels, fitted, grid_of, is_fitted, read_curves


class DepthDisplay(draw.Display):
    """Curves coloured by depth, with the deepest, the least deep and two means marked.

    Build it with :meth:`from_estimator`. Of a large sample, 1,000 curves spread evenly
    over the depths are drawn.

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
        The x coordinates. None takes a frame's number or date labels, or the column.
    labels : sequence, default=None
        The curves' names. None takes a frame's row labels, or the row number.

    Attributes
    ----------
    ax_, figure_, lines_
        The axes, the figure and the collection of coloured curves.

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
        depths, trimmed_mean = _summarise(estimator, X, trim_fraction, grid_points)
        return cls(
            X,
            depths=depths,
            trimmed_mean=trimmed_mean,
            n_least_deep=n_least_deep,
            grid_points=grid_of(estimator, grid_points),
            labels=labels,
        ).plot(ax)

    def plot(
        self, ax: Any = None, *, legend: bool = True, colorbar: bool = True
    ) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = self._use(ax)
        from matplotlib.colors import LinearSegmentedColormap

        values, grid, labels = self.curves
        x = draw.positions(ax, grid)
        # Among equal depths, row order would be arbitrary: the farther curve is lower.
        order = np.lexsort([-rms_distance(values, self.trimmed_mean), self.depths])
        shown, least, deepest = (
            draw.thin(order),
            order[:-1][: self.n_least_deep],
            order[-1],
        )
        self.lines_ = draw.draw_curves(
            ax,
            x,
            values[shown],
            array=self.depths[shown],
            cmap=LinearSegmentedColormap.from_list("depth", ["#D6E6F2", "#3B8FC4"]),
            linewidths=0.8,
        )
        style = {"colors": draw.RED, "linewidths": 1.1, "label": "least deep"}
        draw.draw_curves(ax, x, values[draw.thin(least, 200)], **style)
        mean = weighted_mean(values, np.ones(len(values)))
        ax.plot(x, values[deepest], color="black", lw=1.6, label="deepest")
        ax.plot(x, mean, color=draw.PURPLE, lw=2, ls=":", label="mean")
        ax.plot(
            x, self.trimmed_mean, color=draw.ORANGE, lw=2, ls="--", label="trimmed mean"
        )

        named = [*least[: draw.MAX_NAMES], deepest]
        colors = [draw.RED] * (len(named) - 1) + ["black"]
        draw.name_curves(ax, x, values[named], [labels[i] for i in named], colors)
        if legend:
            draw.legend_above(ax)
        if colorbar:
            self.figure_.colorbar(
                self.lines_, ax=ax, label="depth", shrink=0.7, pad=0.02
            )
        return self


class DepthComparisonDisplay:
    """Several depths side by side on one sample, as in Figure 7 of the paper.

    Each panel marks the curves that its depth would trim. Build it with
    :meth:`from_estimator`.

    Parameters
    ----------
    displays : dict of str to DepthDisplay
        A title and a display for each panel.

    Attributes
    ----------
    axes_, figure_
        One axes for each panel, and the figure.

    Examples
    --------
    >>> from functional_depth import datasets, plotting
    >>> X = datasets.load_canadian_weather().data
    >>> display = plotting.DepthComparisonDisplay.from_estimator(["cbd", "gbd_o"], X)
    """

    def __init__(self, displays: Mapping[str, DepthDisplay]) -> None:
        self.displays = displays

    @classmethod
    def from_estimator(
        cls,
        estimators: Sequence[DepthLike] | Mapping[str, DepthLike],
        X: CurvesLike,
        *,
        trim_fraction: float = 0.2,
        grid_points: GridLike = None,
        labels: Labels = None,
        ax: Any = None,
    ) -> Self:
        """Draw ``X`` under each depth in a list, or in a dict from titles to depths."""
        if not isinstance(estimators, list | tuple | Mapping) or not estimators:
            raise ValueError(
                f"Pass a list of depths such as ['cbd', 'gbd'], not {estimators!r}."
            )
        if not isinstance(estimators, Mapping):
            names = [name_of(estimator) for estimator in estimators]
            titles = [
                n if names.count(n) == 1 else f"{n} ({i + 1})"
                for i, n in enumerate(names)
            ]
            estimators = dict(zip(titles, estimators, strict=True))
        displays = {}
        for title, estimator in estimators.items():
            depths, trimmed_mean = _summarise(estimator, X, trim_fraction, grid_points)
            displays[title] = DepthDisplay(
                X,
                depths=depths,
                trimmed_mean=trimmed_mean,
                n_least_deep=count_trimmed(len(depths), trim_fraction),
                grid_points=grid_of(estimator, grid_points),
                labels=labels,
            )
        return cls(displays).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on one axes for each panel, in the space of a single one, or afresh."""
        count = len(self.displays)
        shape = math.ceil(count / 2), min(count, 2)
        if ax is None:
            size = 5.5 * shape[1], 3.1 * shape[0] + 0.4
            ax = draw.pyplot().subplots(figsize=size, layout="constrained")[1]
        if np.ndim(ax) == 0 and count > 1:
            figure, cells = ax.figure, ax.get_subplotspec().subgridspec(*shape)
            ax.remove()
            ax = [figure.add_subplot(cells[i]) for i in range(count)]
        self.axes_ = np.ravel(ax)
        if len(self.axes_) != count:
            raise ValueError(
                f"ax must hold {count} axes, one for each depth, not {np.size(ax)}."
            )
        for i, (title, display) in enumerate(self.displays.items()):
            display.plot(self.axes_[i], legend=i == 0, colorbar=False)
            pad = 22 if i < shape[1] else None  # clear of the legend, and level with it
            self.axes_[i].set_title(
                title, loc="left", pad=pad, weight="bold", parse_math=False
            )
        self.figure_ = self.axes_[0].figure
        return self


def _summarise(
    estimator: DepthLike, X: CurvesLike, trim_fraction: float, grid_points: GridLike
) -> tuple[Floats, Floats]:
    """Return the curves' depths and their trimmed mean."""
    if isinstance(estimator, DepthTrimmedMean):
        model = fitted(estimator, X, DepthTrimmedMean)
        return model.depth_.score_samples(model._check_input(X)), model.location_
    if not is_fitted(estimator):
        model = DepthTrimmedMean(
            make_depth(estimator, grid_points), trim_fraction=trim_fraction
        )
        return model.fit(X).depths_, model.location_
    values, depths = read_curves(X).values, np.asarray(estimator.score_samples(X))
    n_kept = len(values) - count_trimmed(len(values), trim_fraction)
    return depths, weighted_mean(values, keep_deepest(depths, n_kept))
