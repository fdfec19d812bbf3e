"""Read curves that come one by one, each with its own length and clock."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from .._typing import Array, Booleans, CurvesLike, Floats
from .cells import as_numbers, column_of
from .containers import has_clock, unpack
from .dimensions import coordinate, is_xarray, own_clock, time_dimension
from .frames import is_frame, values_of_channels
from .grid import are_times_of_day, as_clock, check_grid
from .names import label_columns
from .wording import as_text, name_rows, quote_some, warn

_TIME_TYPES = datetime.date, datetime.time, datetime.timedelta


class Curve(NamedTuple):
    """One curve, with values of shape (n_channels, n_points)."""

    clock: Array | None
    values: Floats
    channels: tuple[str, ...] = ()
    daily: bool = False  # whether the clock has times of day, which name no day

    @property
    def is_seen(self) -> Booleans:
        """Whether any channel has a reading, at each point."""
        return np.asarray(~np.isnan(self.values).all(axis=0))

    @property
    def is_empty(self) -> bool:
        return bool(np.isnan(self.values).all())


def as_separate_curves(
    X: CurvesLike, channels: tuple[str, ...] = (), allow_empty: bool = False
) -> list[Curve]:
    """Read each curve. Named channels come in the given order, or the first curve's.

    A curve with no reading may have any shape and clock.
    """
    X, labels = unpack(X)
    curves: list[Curve] = []
    wanted = channels
    for row, curve in enumerate(X):
        try:
            curves.append(_as_curve(curve, wanted))
        except ValueError as error:
            raise ValueError(
                f"The curve in {name_rows([row], labels)} cannot be used. {error}"
            ) from None
        if not wanted and not curves[-1].is_empty:
            wanted = curves[-1].channels
    curves = _named_by_series(curves, X)
    if not allow_empty:
        refuse_empty([curve.is_empty for curve in curves], labels)
    seen = [curve for curve in curves if not curve.is_empty]
    if len(set(map(_kind_of_clock, seen))) > 1:
        raise ValueError(
            "The curves have different kinds of clock. Give all one kind, or none."
        )
    if len({len(curve.values) for curve in seen}) > 1:
        raise ValueError(
            "The curves differ in their number of channels. Pass each as (n_channels, "
            "n_points), or as a frame with a column for each channel."
        )
    return in_one_order(curves, channels or (seen[0].channels if seen else ()))


def _named_by_series(curves: list[Curve], items: Any) -> list[Curve]:
    """Take a name that all Series share for that of their channel."""
    names = {getattr(item, "name", None) for item in items if not is_frame(item)}
    name = names.pop() if len(names) == 1 else None
    if (
        not name
        or not isinstance(name, str)
        or len(curves) < 2
        or len(curves[0].values) > 1
    ):
        return curves
    return [curve._replace(channels=(name,)) for curve in curves]


def _kind_of_clock(curve: Curve) -> str:
    if curve.clock is None:
        return "none"
    return {"M": "dates", "m": "time deltas"}.get(curve.clock.dtype.kind, "numbers")


def refuse_empty(is_empty: Any, labels: Any) -> None:
    """Refuse the curves that have no reading, given a flag for each curve."""
    rows = np.flatnonzero(is_empty)
    if not len(rows):
        return
    names = name_rows(rows, labels)
    if len(rows) == 1:
        subject = f"curve in {names} of X is"
    else:
        subject = f"{len(rows)} curves in {names} of X are"
    raise ValueError(
        f"The {subject} all missing (NaN) or empty. Drop such rows, in pandas with "
        "X.dropna(how='all'), and in a dict with del X[name]."
    )


def in_one_order(curves: list[Curve], wanted: tuple[str, ...]) -> list[Curve]:
    """Match named channels by name, or warn that they are matched by position."""
    unmatched = []
    for row, curve in enumerate(curves):
        names = curve.channels
        if names == wanted or len(names) != len(wanted) or len(names) < 2:
            continue
        if sorted(names) == sorted(set(wanted)):
            values = curve.values[[names.index(name) for name in wanted]]
            curves[row] = curve._replace(values=values, channels=wanted)
        else:
            unmatched.append(row)
    if unmatched:
        found = curves[unmatched[0]].channels
        warn(
            f"The channels in {name_rows(unmatched, None)} are "
            f"{quote_some(found)}, where {quote_some(wanted)} "
            "were expected. They are matched by position: rename or select the columns."
        )
    return curves


def _as_curve(curve: Any, wanted: tuple[str, ...]) -> Curve:
    times = None
    names: tuple[str, ...] = ()
    if labels := label_columns(curve):
        curve = curve.drop(columns=list(labels))
    if is_xarray(curve) and has_clock(curve):
        times, curve, names = _split_data_array(curve)
    elif isinstance(curve, tuple) and has_clock(curve):
        times, curve = curve
    elif has_clock(curve):
        times, curve = _split_off_clock(curve)
    if is_frame(curve):
        values = values_of_channels(curve)
        names = tuple(map(as_text, curve.columns))
        if wanted and len(names) != len(wanted):
            values, names = _select(values, names, wanted, list(map(as_text, labels)))
    else:
        values = as_numbers(curve, "It")
    if values.ndim not in (1, 2):
        raise ValueError("Pass an array, a Series, a frame or a (times, values) tuple.")
    values = np.atleast_2d(values)
    if np.isinf(values).any():
        raise ValueError("It contains infinity: clip that, or make it NaN.")
    if times is None or not values.size:
        return Curve(None, values, names)
    check_grid(times, (0, values.shape[1]))
    return Curve(as_clock(times), values, names, are_times_of_day(times))


def _select(
    values: Floats, names: tuple[str, ...], wanted: tuple[str, ...], labels: list[str]
) -> tuple[Floats, tuple[str, ...]]:
    """Return the wanted channels, if a column is blank in only some exports.

    A blank column is read as a channel, and one of text as a label.
    """
    found = dict(zip(names, values, strict=True))
    extra = [n for n in names if n not in wanted and not np.isnan(found[n]).all()]
    if extra or not set(wanted) <= {*names, *labels}:
        return values, names
    if texts := [name for name in wanted if name not in found]:
        warn(
            f"{quote_some(texts)} is a channel, but holds text in some curves, and is "
            "taken as missing there. If that text marks a gap, pass it as na_values."
        )
    blank = np.full(values.shape[1], np.nan)
    return np.array([found.get(name, blank) for name in wanted]), wanted


def _split_data_array(curve: Any) -> tuple[Any, Array, tuple[str, ...]]:
    """Return the times, the values and the channels' names of a DataArray."""
    curve = curve.transpose(..., time_dimension(curve))
    channels = coordinate(curve, curve.dims[0]) if curve.ndim > 1 else None
    names = () if channels is None else tuple(map(as_text, channels))
    return own_clock(curve), curve.values, names


def _split_off_clock(curve: Any) -> tuple[Any, Any]:
    """Return the times and the values of a Series or a frame.

    The times are a frame's one column of times, or else the index. polars has no index,
    so there they are the row numbers.
    """
    names = list(curve.columns) if is_frame(curve) and len(curve) else []
    firsts = (next(iter(column_of(curve, j))) for j in range(len(names)))
    timed = [j for j, cell in enumerate(firsts) if isinstance(cell, _TIME_TYPES)]
    if len(timed) == 1 and len(names) > 1:
        channels = [name for j, name in enumerate(names) if j != timed[0]]
        return column_of(curve, timed[0]), curve[channels]
    times = curve.index if hasattr(curve, "iloc") else np.arange(len(curve))
    return times, curve
