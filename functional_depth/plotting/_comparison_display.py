"""Several depths side by side."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np

from .._numerics.trimming import count_trimmed
from .._typing import CurvesLike, DepthLike, GridLike
from .._validation import grid_of
from ..depths.adapter import name_of
from . import _drawing as draw
from ._depth_display import DepthDisplay, summarise
from ._inputs import Labels

_N_COLUMNS = 2  # of panels
_LEGEND_HEIGHT = 22  # in points


class DepthComparisonDisplay:
    """Several depths side by side on one sample, with the curves that each would trim.

    It follows Figure 7 of López-Pintado and Jörnsten (2007). Build it with
    :meth:`from_estimator`. Each panel is a :class:`DepthDisplay`, with its limits on
    the numbers of curves, names and channels.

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
            estimators = dict(zip(_titles(estimators), estimators, strict=True))
        displays = {}
        for title, estimator in estimators.items():
            summary = summarise(estimator, X, trim_fraction, grid_points)
            n_curves = len(summary["depths"])
            displays[title] = DepthDisplay(
                X,
                **summary,
                n_least_deep=count_trimmed(n_curves, trim_fraction),
                grid_points=grid_of(estimator, grid_points),
                labels=labels,
            )
        return cls(displays).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on one axes for each panel, in the space of a single one, or afresh."""
        count = len(self.displays)
        n_rows = math.ceil(count / _N_COLUMNS)
        n_columns = min(count, _N_COLUMNS)
        if ax is None:
            ax = draw.new_axes(self._figure_size(n_rows, n_columns))
        cells = draw.split_axes(ax, (n_rows, n_columns), count, "depth")
        top_axes = []
        for i, (title, display) in enumerate(self.displays.items()):
            display.plot(cells[i], legend=i == 0, colorbar=False)
            # The first title must clear the legend, and the one beside it stay level.
            pad = _LEGEND_HEIGHT if i < n_columns else None
            display.ax_.set_title(
                title, loc="left", pad=pad, weight="bold", parse_math=False
            )
            top_axes.append(display.ax_)
        self.axes_ = np.array(top_axes)
        self.figure_ = self.axes_[0].figure
        return self

    def _figure_size(self, n_rows: int, n_columns: int) -> tuple[float, float]:
        first = next(iter(self.displays.values()))
        n_channels = min(draw.MAX_PANELS, len(first.curves.channels))
        row_height = 1.1 + 2 * n_channels
        return 5.5 * n_columns, row_height * n_rows + 0.4


def _titles(estimators: Sequence[DepthLike]) -> list[str]:
    """Return the depths' names, with their places in the list where names repeat."""
    names = [name_of(estimator) for estimator in estimators]
    return [
        name if names.count(name) == 1 else f"{name} ({place})"
        for place, name in enumerate(names, start=1)
    ]
