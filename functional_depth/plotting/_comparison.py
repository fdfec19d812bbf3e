"""Several depths side by side."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np

from .._numerics.trimming import count_trimmed
from .._typing import CurvesLike, DepthLike, GridLike
from ..depths.adapter import name_of
from . import _drawing as draw
from ._depth import DepthDisplay, summarise
from ._inputs import Labels, grid_of
from ._panels import MAX_PANELS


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
        One axes for each depth (with channels, the top one), and the figure.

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
            depths, trimmed_mean = summarise(estimator, X, trim_fraction, grid_points)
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
            n_panels = min(
                MAX_PANELS, len(next(iter(self.displays.values())).curves.channels)
            )
            size = 5.5 * shape[1], (1.1 + 2 * n_panels) * shape[0] + 0.4
            ax = draw.new_axes(size)
        cells, firsts = draw.split(ax, shape, count, "depth"), []
        for i, (title, display) in enumerate(self.displays.items()):
            firsts.append(display.plot(cells[i], legend=i == 0, colorbar=False).ax_)
            pad = 22 if i < shape[1] else None  # clear of the legend, and level with it
            firsts[i].set_title(
                title, loc="left", pad=pad, weight="bold", parse_math=False
            )
        self.axes_ = np.array(firsts)
        self.figure_ = self.axes_[0].figure
        return self
