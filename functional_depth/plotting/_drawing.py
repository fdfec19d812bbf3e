"""Colours and strokes that all displays share."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from .._typing import Array, Floats, Integers
from ._inputs import Curves

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
BLUE, ORANGE, RED, GREEN, PURPLE = "#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7"
GREY = "#B8B8B8"

MAX_CURVES = 1000  # more lines than this only paint over each other
MAX_NAMES = 8
_MAX_TICKS = 12
_NAME_GAP = 0.19  # inches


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


def split(
    ax: Any, shape: tuple[int, int], count: int, each: str, share_x: bool = False
) -> Array:
    """Return so many axes: those given, or new ones in the space of a single one."""
    if np.ndim(ax) == 0 and count > 1:
        figure, cells = ax.figure, ax.get_subplotspec().subgridspec(*shape)
        ax.remove()
        first = figure.add_subplot(cells[0])
        shared = first if share_x else None
        ax = [
            first,
            *(figure.add_subplot(cells[i], sharex=shared) for i in range(1, count)),
        ]
    if np.size(ax) != count:
        raise ValueError(
            f"ax must hold {count} axes, one for each {each}, not {np.size(ax)}."
        )
    return np.ravel(ax)


class Display:
    """A figure that can be drawn again, on any axes."""

    def _use(self, ax: Any, size: tuple[float, float] = (8, 4.5)) -> Any:
        if ax is None:
            ax = new_axes(size)
        ax.spines[["top", "right"]].set_visible(False)
        self.ax_, self.figure_ = ax, ax.figure
        return ax


def positions(ax: Any, curves: Curves) -> Floats:
    """Return the curves' grid as x coordinates, and label the axis to suit."""
    grid, zone = curves.grid, curves.time_zone
    if curves.point_names:
        ticks = np.arange(0, len(grid), math.ceil(len(grid) / _MAX_TICKS))
        ax.set_xticks(ticks, [curves.point_names[t] for t in ticks], parse_math=False)
    if grid.dtype.kind == "M":
        from matplotlib import dates

        locator = dates.AutoDateLocator(zone)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))  # type: ignore[no-untyped-call]
        return np.asarray(dates.date2num(grid))  # type: ignore[no-untyped-call]
    if grid.dtype.kind == "m":
        seconds = grid / np.timedelta64(1, "s")
        units = [("days", 86400), ("hours", 3600), ("minutes", 60)]
        name, size = next(
            (u for u in units if np.ptp(seconds) > 3 * u[1]), ("seconds", 1)
        )
        ax.set_xlabel(name)
        return np.asarray(seconds / size)
    return grid.astype(np.float64)


def thin(rows: Integers, at_most: int = MAX_CURVES) -> Integers:
    """Pick evenly among rows, keeping the first and the last."""
    places = np.linspace(0, len(rows) - 1, min(len(rows), at_most))
    return np.asarray(rows[places.round().astype(int)])


def draw_curves(ax: Any, x: Floats, values: Floats, **style: Any) -> Any:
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
    """Name curves by their right ends."""
    seen = [not np.isnan(row).all() for row in values]  # a channel may be missing
    values, names, colors = (
        values[seen],
        [*compress(names, seen)],
        [*compress(colors, seen)],
    )
    ends = np.where(np.isnan(values), -np.inf, x).argmax(axis=1)
    points = np.column_stack([x[ends], values[np.arange(len(values)), ends]])
    name_points(ax, points, names, colors)


def name_points(
    ax: Any, points: Floats, names: Sequence[str], colors: Sequence[str]
) -> None:
    """Write names in the right margin, each tied to its point and none on another."""
    bottom, top = ax.get_ylim()
    order = np.argsort(points[:, 1])
    inches = ax.get_position().height * ax.figure.bbox.height / ax.figure.dpi
    steps = min(_NAME_GAP / inches, 1 / max(1, len(order))) * np.arange(len(order))
    lifted = np.maximum.accumulate((points[order, 1] - bottom) / (top - bottom) - steps)
    heights = lifted.clip(max=1 - steps.max(initial=0)) + steps
    for i, height in zip(order, heights, strict=True):
        leader = {"arrowstyle": "-", "color": colors[i], "lw": 0.5, "relpos": (0, 0.5)}
        ax.annotate(
            names[i],
            points[i],
            (1.03, height),
            textcoords="axes fraction",
            arrowprops=leader,
            annotation_clip=False,
            color=colors[i],
            fontsize="small",
            va="center",
            parse_math=False,
        )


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
