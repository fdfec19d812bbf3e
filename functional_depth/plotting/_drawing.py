"""The colours, axes, lines and labels that all displays share.

Sizes, line widths and shades in this package are chosen by eye. Figure sizes are in
inches. The ``MAX_`` constants leave things out, so the displays' docstrings state them.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._typing import Array, Floats, Integers
from ._inputs import Curves

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
BLUE = "#0072B2"
SKY_BLUE = "#56B4E9"
ORANGE = "#E69F00"
RED = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"

LIGHT_GREY = "#D4D4D4"
GREY = "#B8B8B8"
DARK_GREY = "#555555"

MAX_CURVES = 1000  # more lines than this only paint over each other
MAX_FLAGGED = 200  # and more flagged ones would hide the rest
MAX_NAMES = 8  # that fit in the margin of a small panel
MAX_PANELS = 6  # more channels leave each too little height
_MAX_TICKS = 12  # named ones: a year of months
_MANY_MARKERS = 1000  # so many are drawn small, or they would merge
_SMALL_MARKER = 4  # in square points
_NAME_GAP = 0.19  # inches: the height of a line of small text
_NAME_X = 1.03  # as a fraction of the axes' width: just outside
_SECONDS_PER_UNIT = {"days": 86400, "hours": 3600, "minutes": 60}
_MIN_UNITS = 3  # an axis is in the largest unit of which it spans more than so many


def pyplot() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError(
            "Plots need matplotlib. Install it with: pip install matplotlib"
        ) from error
    return plt


def new_axes(size: tuple[float, float]) -> Any:
    return pyplot().subplots(figsize=size, layout="constrained")[1]


def split_axes(
    ax: Any, shape: tuple[int, int], count: int, each: str, share_x: bool = False
) -> Array:
    """Return ``count`` axes: those given, or new ones in the space of a single one.

    New ones fill a grid of this ``shape``. ``each`` says, in a message, what one shows.
    """
    if np.ndim(ax) == 0 and count > 1:
        figure = ax.figure
        cells = ax.get_subplotspec().subgridspec(*shape)
        ax.remove()
        first = figure.add_subplot(cells[0])
        shared = first if share_x else None
        others = [figure.add_subplot(cells[i], sharex=shared) for i in range(1, count)]
        ax = [first, *others]
    if np.size(ax) != count:
        raise ValueError(
            f"ax must hold {count} axes, one for each {each}, not {np.size(ax)}."
        )
    return np.ravel(ax)


class Display:
    """A figure that can be drawn again, on any axes."""

    def _use_axes(self, ax: Any, size: tuple[float, float] = (8, 4.5)) -> Any:
        """Set ``ax_`` and ``figure_``, making a figure if ``ax`` is None."""
        if ax is None:
            ax = new_axes(size)
        ax.spines[["top", "right"]].set_visible(False)
        self.ax_ = ax
        self.figure_ = ax.figure
        return ax


def set_x_axis(ax: Any, curves: Curves) -> Floats:
    """Label the axis to suit the curves' grid, and return that as x coordinates."""
    grid = curves.grid
    if curves.point_names:
        ticks = np.arange(0, len(grid), math.ceil(len(grid) / _MAX_TICKS))
        ax.set_xticks(ticks, [curves.point_names[t] for t in ticks], parse_math=False)
    if grid.dtype.kind == "M":
        return _set_date_axis(ax, grid, curves.time_zone)
    if grid.dtype.kind == "m":
        return _set_duration_axis(ax, grid)
    return grid.astype(np.float64)


def _set_date_axis(ax: Any, grid: Array, zone: Any) -> Floats:
    from matplotlib import dates

    locator = dates.AutoDateLocator(zone)  # type: ignore[no-untyped-call]
    formatter = dates.ConciseDateFormatter(locator, zone)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(formatter)
    return np.asarray(dates.date2num(grid))  # type: ignore[no-untyped-call]


def _set_duration_axis(ax: Any, grid: Array) -> Floats:
    seconds = np.asarray(grid / np.timedelta64(1, "s"))
    for unit, length in _SECONDS_PER_UNIT.items():
        if np.ptp(seconds) > _MIN_UNITS * length:
            ax.set_xlabel(unit)
            return seconds / length
    ax.set_xlabel("seconds")
    return seconds


def thin(rows: Integers, at_most: int = MAX_CURVES) -> Integers:
    """Pick evenly among rows, keeping the first and the last."""
    places = np.linspace(0, len(rows) - 1, min(len(rows), at_most))
    return np.asarray(rows[places.round().astype(int)])


def worst_first(decisions: Floats, at_most: int = MAX_FLAGGED) -> Integers:
    """Return the rows whose ``decision_function`` is negative, the lowest first."""
    n_flagged = (decisions < 0).sum()
    return np.argsort(decisions)[: min(n_flagged, at_most)]


def marker_size(n_markers: int, usual: int) -> int:
    return usual if n_markers < _MANY_MARKERS else _SMALL_MARKER


def draw_curves(ax: Any, x: Floats, values: Floats, **style: Any) -> Any:
    """Draw values of shape (n_curves, n_points), and return their collection."""
    from matplotlib.collections import LineCollection

    segments = np.stack(np.broadcast_arrays(x, values), axis=-1)
    lines = LineCollection(list(segments), **style)
    ax.add_collection(lines)
    ax.margins(x=0)
    ax.autoscale_view()
    return lines


def name_curves(
    ax: Any, x: Floats, values: Floats, names: Sequence[str], colors: Sequence[str]
) -> None:
    """Name curves by their rightmost readings."""
    is_missing = np.isnan(values).all(axis=1)  # a curve may lack a whole channel
    drawn = np.flatnonzero(~is_missing).tolist()
    values = values[drawn]
    names = [names[i] for i in drawn]
    colors = [colors[i] for i in drawn]
    ends = np.where(np.isnan(values), -np.inf, x).argmax(axis=1)
    end_values = values[np.arange(len(values)), ends]
    name_points(ax, np.column_stack([x[ends], end_values]), names, colors)


def name_points(
    ax: Any, points: Floats, names: Sequence[str], colors: Sequence[str]
) -> None:
    """Write names in the right margin, each tied to its point and none on another."""
    order = np.argsort(points[:, 1])
    heights = _spread_out(ax, points[order, 1])
    for i, height in zip(order, heights, strict=True):
        leader = {"arrowstyle": "-", "color": colors[i], "lw": 0.5, "relpos": (0, 0.5)}
        ax.annotate(
            names[i],
            points[i],
            (_NAME_X, height),
            textcoords="axes fraction",
            arrowprops=leader,
            annotation_clip=False,
            color=colors[i],
            fontsize="small",
            va="center",
            parse_math=False,
        )


def _spread_out(ax: Any, y: Floats) -> Floats:
    """Return heights for names near sorted ``y``, as fractions of the axes' height.

    Each name is lifted until it clears the one below, and then lowered if need be to
    leave room for those above.
    """
    bottom, top = ax.get_ylim()
    wanted = (y - bottom) / (top - bottom)
    inches = ax.get_position().height * ax.figure.bbox.height / ax.figure.dpi
    gap = min(_NAME_GAP / inches, 1 / max(1, len(y)))
    # With the gaps below each name taken out, the heights need only not decrease.
    gaps_below = gap * np.arange(len(y))
    lifted = np.maximum.accumulate(wanted - gaps_below)
    ceiling = 1 - gaps_below.max(initial=0)
    return np.asarray(lifted.clip(max=ceiling) + gaps_below)


def legend_above(axes: Any, n_columns: int = 4) -> None:
    """Put the legend over the (first) axes, where it hides no curve."""
    legend = np.ravel(axes)[0].legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=n_columns,
        frameon=False,
        fontsize="small",
        borderaxespad=0.1,
        columnspacing=1.2,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
