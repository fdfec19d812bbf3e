"""What identifies the points and channels of curves, and whether two samples agree."""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Shape
from .grid import clock_of
from .wording import quote_some, warn

_GRID_TOLERANCE = 1e-6  # relative: enough for a grid that was once float32
# Two exports of one logger may be stamped a second or two apart.
_STEPS_PER_OFFSET = 10  # so times within a tenth of a step are the same


class Layout(NamedTuple):
    """The part of a `Description` that a fitted estimator keeps.

    ``labels`` are those of the points, as text. ``arrow_columns`` are the names in a
    pyarrow table, which is read as an array: they serve only to check the order. Each
    field but ``n_channels`` is empty if the input did not have it.
    """

    grid: Array | None = None
    labels: tuple[str, ...] = ()
    channel_names: tuple[str, ...] = ()
    n_channels: int = 1
    arrow_columns: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return self.labels or self.arrow_columns

    @property
    def channels(self) -> tuple[str, ...] | range:
        """The channels' names, or their numbers if they have none."""
        return self.channel_names or range(self.n_channels)


def check_same_layout(first: Layout, second: Layout, refuse: bool = True) -> None:
    """Refuse curves whose points or channels cannot match, and warn if they may not.

    ``first`` is the layout of the reference curves. Without ``refuse``, only warn.
    """
    refuses_order = refuse and not (first.arrow_columns or second.arrow_columns)
    _check_same_names("columns", first.columns, second.columns, first, refuses_order)
    _check_same_names(
        "channels", first.channel_names, second.channel_names, first, refuse
    )
    if first.grid is None or second.grid is None or len(first.grid) != len(second.grid):
        return
    tolerance = _GRID_TOLERANCE * np.ptp(first.grid)
    if not np.allclose(first.grid, second.grid, rtol=0, atol=tolerance):
        _raise_or_warn(
            "These curves are sampled on another grid than the reference curves. Put "
            "both on one grid with preprocessing.CurveInterpolator.",
            refuse,
        )


def _check_same_names(
    what: str,
    expected: tuple[str, ...],
    found: tuple[str, ...],
    reference: Layout,
    refuse: bool,
) -> None:
    if expected == found or not expected or not found:
        return
    if sorted(expected) == sorted(found):
        _raise_or_warn(
            f"These curves have the {what} of the reference curves, but in another "
            "order. Reorder them to match.",
            refuse,
        )
    elif not _mean_the_same(expected, found):
        hint = series_hint(reference) if what == "columns" else ""
        warn(
            f"These curves have the {what} {quote_some(found)}, but the reference "
            f"curves have {quote_some(expected)}. They are matched by position. If "
            "that is right, rename them; if not, select the same ones, or put both "
            f"on one grid with preprocessing.CurveInterpolator.{hint}"
        )


def series_hint(layout: Layout) -> str:
    """Name one more remedy for other points, if these are times since a start."""
    clock = clock_of(layout.labels or None)
    if clock is None or clock.dtype.kind != "m":
        return ""
    return " To cut two exports alike, give curves_from_series the same step."


def _raise_or_warn(message: str, refuse: bool) -> None:
    if refuse:
        raise ValueError(message)
    warn(message)


def _mean_the_same(expected: tuple[str, ...], found: tuple[str, ...]) -> bool:
    """Allow for default labels, another spelling, and the same hours of another day."""
    if len(expected) != len(found):
        return True  # another number of them is refused elsewhere, in better words
    defaults = tuple(map(str, range(len(expected))))
    if defaults in (expected, found):
        return True
    first, second = clock_of(expected), clock_of(found)
    if first is None or second is None:
        return False
    kinds = {first.dtype.kind, second.dtype.kind}
    if kinds == {"M"}:
        return bool((first - first[0] == second - second[0]).all())
    if kinds <= set("iuf"):
        atol = _GRID_TOLERANCE * np.ptp(first)
        return bool(np.allclose(first, second, rtol=_GRID_TOLERANCE, atol=atol))
    if kinds != {"m"}:
        return False
    if len(first) == 1:
        return bool(first[0] == second[0])
    tolerance = np.abs(np.diff(first)).min() / _STEPS_PER_OFFSET
    return bool((np.abs(first - second) <= tolerance).all())


def check_same_channels(shape: Shape, n_channels: int, owner: str) -> None:
    """Refuse curves of this shape, unless they have so many channels."""
    found = count_channels(shape)
    if found != n_channels:
        raise ValueError(
            f"X has {found} channel(s), but {owner} has {n_channels}. Pass the same "
            "channels, as (n_curves, n_channels, n_points); X[None] is a single curve."
        )


def count_channels(shape: Shape) -> int:
    return shape[1] if len(shape) == 3 else 1
