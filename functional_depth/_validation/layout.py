"""What identifies the points and channels of curves, and whether two samples agree."""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Shape
from .grid import clock_of
from .wording import quote_some, warn


class Layout(NamedTuple):
    """The part of a `Description` that a fitted estimator keeps."""

    grid: Array | None = None
    labels: tuple[str, ...] = ()
    channel_names: tuple[str, ...] = ()
    n_channels: int = 1


def check_same_layout(first: Layout, second: Layout, refuse: bool = True) -> None:
    """Refuse curves whose points or channels cannot match, and warn if they may not."""
    for what, ours, theirs in (
        ("columns", first.labels, second.labels),
        ("channels", first.channel_names, second.channel_names),
    ):
        if ours == theirs or not ours or not theirs:
            continue
        if sorted(ours) == sorted(theirs):
            _complain(
                f"These curves have the {what} of the reference curves, but in another "
                "order. Reorder them to match.",
                refuse,
            )
        elif not _mean_the_same(ours, theirs):
            hint = series_hint(first) if what == "columns" else ""
            warn(
                f"These curves have the {what} {quote_some(theirs)}, but the reference "
                f"curves have {quote_some(ours)}. They are matched by position. If "
                "that is right, rename them; if not, select the same ones, or put both "
                f"on one grid with preprocessing.CurveInterpolator.{hint}"
            )
    if first.grid is None or second.grid is None or len(first.grid) != len(second.grid):
        return
    if not np.allclose(first.grid, second.grid, rtol=0, atol=1e-6 * np.ptp(first.grid)):
        _complain(
            "These curves are sampled on another grid than the reference curves. Put "
            "both on one grid with preprocessing.CurveInterpolator.",
            refuse,
        )


def series_hint(layout: Layout) -> str:
    """Name one more remedy for other points, if these are times since a start."""
    clock = clock_of(layout.labels or None)
    if clock is None or clock.dtype.kind != "m":
        return ""
    return " To cut two exports alike, give curves_from_series the same step."


def _complain(message: str, refuse: bool) -> None:
    if refuse:
        raise ValueError(message)
    warn(message)


def _mean_the_same(ours: tuple[str, ...], theirs: tuple[str, ...]) -> bool:
    """Allow for mere counts, another spelling, and nearly the same hours of a day."""
    counts = tuple(map(str, range(len(ours))))
    if len(ours) != len(theirs) or counts in (ours, theirs):
        return True  # another number of them is refused elsewhere, in better words
    first, second = clock_of(ours), clock_of(theirs)
    if first is None or second is None:
        return False
    kinds = {first.dtype.kind, second.dtype.kind}
    if kinds == {"M"}:
        return bool((first - first[0] == second - second[0]).all())
    if kinds <= set("iuf"):
        return bool(np.allclose(first, second, rtol=1e-6, atol=1e-6 * np.ptp(first)))
    if kinds != {"m"}:
        return False
    # Two exports of one logger may be stamped a second or two apart.
    tolerance = np.abs(np.diff(first)).min() / 10 if len(first) > 1 else 0 * first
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
