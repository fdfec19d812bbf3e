"""Colours and strokes that all displays share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._typing import Array, Floats, Integers

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
BLUE, ORANGE, RED, GREEN, PURPLE = "#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7"
GREY = "#B8B8B8"

MAX_CURVES = 1000  # more lines than this only paint over each other
MAX_NAMES = 8
_NAME_GAP = 0.06  # of the axes' height


def pyplot() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError(
            "Plots need matplotlib. Install it with: pip install matplotlib"
        ) from error
    return plt


class Display:
    """A figure that can be drawn again, on any axes."""

    def _use(self, ax: Any, size: tuple[float, float] = (8, 4.5)) -> Any:
        if ax is None:
            _, ax = pyplot().subplots(figsize=size, layout="constrained")
        ax.spines[["top", "right"]].set_visible(False)
        self.ax_, self.figure_ = ax, ax.figure
        return ax


def positions(ax: Any, grid: Array) -> Floats:
    """Return a grid as x coordinates, and label the axis to suit."""
    if grid.dtype.kind == "M":
        from matplotlib import dates

        locator = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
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
    ends = np.where(np.isnan(values), -np.inf, x).argmax(axis=1)
    points = np.column_stack([x[ends], values[np.arange(len(values)), ends]])
    name_points(ax, points, names, colors)


def name_points(
    ax: Any, points: Floats, names: Sequence[str], colors: Sequence[str]
) -> None:
    """Write names in the right margin, each tied to its point and none on another."""
    bottom, top = ax.get_ylim()
    order = np.argsort(points[:, 1])
    steps = _NAME_GAP * np.arange(len(order))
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


def legend_above(ax: Any, n_columns: int = 4) -> None:
    """Put the legend over the axes, where it hides no curve."""
    legend = ax.legend(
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
