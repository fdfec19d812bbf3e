"""Take a series' times and readings out of a Series, a frame or an xarray."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Floats
from ..._validation import (
    TO_INDEX,
    added_by_export,
    as_numbers,
    explaining_misread,
    is_dataset,
    is_frame,
    is_xarray,
    quote,
    quote_some,
    variables_as_frame,
    warn,
)
from .in_and_out import check_columns, refuse_missing
from .stamps import Stamps, read_stamps

_NO_CHANNEL = (
    "Every column but the times is a channel, so select those with readings. If this "
    "one tells meters apart, pass one meter at a time."
)


def read_series(
    data: Any, time: Hashable | None
) -> tuple[Stamps, Floats, list[Hashable]]:
    """Return sorted stamps, readings of shape (n_channels, n_times), and channels."""
    frame = as_table(data, time)
    with explaining_misread(frame):
        times, offsets = read_stamps(frame.index if time is None else frame[time])
        readings, channels = read_channels(frame, other_columns(frame, time))
    has_reading = ~np.isnan(readings).all(axis=0)
    if not has_reading.any():
        raise ValueError("The series has no readings. Pass a column of numbers.")
    refuse_missing(np.isnat(times) & has_reading, "The time")
    dated = np.flatnonzero(~np.isnat(times))  # the other rows are blank
    order = dated[np.argsort(times[dated], kind="stable")]
    return Stamps(times[order], offsets[order]), readings[:, order], channels


def other_columns(frame: Any, time: Hashable | None) -> list[Hashable]:
    return [name for name in frame.columns if time is None or name != time]


def read_channels(
    frame: Any, names: list[Hashable], remedy: str = _NO_CHANNEL
) -> tuple[Floats, list[Hashable]]:
    """Return readings of shape (n_channels, n_rows), and the columns that hold some.

    ``remedy`` ends the message for a column that holds no numbers.
    """
    readings = np.empty((len(names), len(frame)))
    channels: list[Hashable] = []
    for name in names:
        column = readings[len(channels)]
        column[:] = _as_channel(frame[name], name, remedy)
        if len(names) > 1 and (cause := added_by_export(name, column)):
            warn(
                f"Column {quote(name)} {cause}, and is left out. Drop it, or rename "
                "it if it holds readings."
            )
        else:
            channels.append(name)
    return readings[: len(channels)], channels


def _as_channel(column: Any, name: Hashable, remedy: str) -> Floats:
    try:
        return as_numbers(column.to_numpy(), f"Column {name!r}")
    except ValueError as error:
        if not str(error).endswith(TO_INDEX):
            raise
        # The index of a series is its time, so that remedy does not apply.
        cause = str(error).removesuffix(TO_INDEX).removesuffix("If it is no point: ")
        raise ValueError(f"{cause}{remedy}") from None


def as_table(data: Any, time: Hashable | None, needs_times: bool = True) -> Any:
    """Return a frame with the times in the column ``time``, or else in its index."""
    if not isinstance(time, Hashable):
        raise ValueError(
            f"time must name one column, not {time!r}. Join a date and a time of day "
            "first, as in frame['date'] + ' ' + frame['time']."
        )
    if is_xarray(data):
        data = data.to_dataset(name=data.name or "value")
    if is_dataset(data):
        data = _dataset_as_table(data, time)
    frame = data.to_frame() if hasattr(data, "to_frame") else data
    lacks_times = needs_times and time is None and not hasattr(frame, "iloc")
    if not is_frame(frame) or lacks_times:
        raise ValueError(
            "Pass a pandas Series or frame on a DatetimeIndex, or a frame and the name "
            "of its column of times, as time=."
        )
    if time is not None:
        frame = with_column(frame, time)
    check_columns(frame, list(frame.columns))
    return frame


def with_column(frame: Any, name: Hashable) -> Any:
    """Require a column, or make one of the index's level of that name."""
    is_index = hasattr(frame, "iloc") and name in frame.index.names
    if is_index and name not in frame.columns:
        frame = frame.reset_index(name)
    check_columns(frame, [name])
    return frame


def _dataset_as_table(dataset: Any, time: Hashable | None) -> Any:
    if len(dataset.sizes) != 1:
        raise ValueError(
            f"The xarray has the dimensions {quote_some(dataset.sizes, 5)}, but a "
            "series has time alone. Select the variables with readings, as in "
            "data[['a', 'b']], and one place along any other dimension, with sel."
        )
    table = variables_as_frame(dataset)
    if time in dataset.coords:
        table[time] = dataset[time].to_numpy()
    return table
