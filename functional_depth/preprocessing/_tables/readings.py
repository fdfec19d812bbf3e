"""Take a series' times and readings out of a Series, a frame or an xarray."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Floats
from ..._validation import (
    TO_INDEX,
    as_numbers,
    is_dataset,
    is_frame,
    is_xarray,
    quote_some,
    variables_as_frame,
)
from .frames import check_columns, refuse_missing
from .stamps import Stamps, read_stamps


def read_series(
    data: Any, time: Hashable | None
) -> tuple[Stamps, Floats, list[Hashable]]:
    """Return sorted stamps, readings of shape (n_channels, n_times), and channels."""
    if not isinstance(time, Hashable):
        raise ValueError(
            f"time must name one column, not {time!r}. Join a date and a time of day "
            "first, as in frame['date'] + ' ' + frame['time']."
        )
    frame = _as_table(data, time)
    channels = [name for name in frame.columns if time is None or name != time]
    check_columns(frame, channels if time is None else [time, *channels])
    times, offsets = read_stamps(frame.index if time is None else frame[time])
    readings = np.empty((len(channels), len(times)))
    for c, name in enumerate(channels):
        readings[c] = _as_channel(frame[name], name)
    has_reading = ~np.isnan(readings).all(axis=0)
    if not has_reading.any():
        raise ValueError("The series has no readings. Pass a column of numbers.")
    refuse_missing(np.isnat(times) & has_reading, "The time")
    dated = np.flatnonzero(~np.isnat(times))  # the other rows are blank
    order = dated[np.argsort(times[dated], kind="stable")]
    return Stamps(times[order], offsets[order]), readings[:, order], channels


def _as_channel(column: Any, name: Hashable) -> Floats:
    try:
        return as_numbers(column.to_numpy(), f"Column {name!r}")
    except ValueError as error:
        if not str(error).endswith(TO_INDEX):
            raise
        # The index of a series is its time, so that remedy does not apply.
        cause = str(error).removesuffix(TO_INDEX).removesuffix("If it is no point: ")
        raise ValueError(
            f"{cause}Every column but the times is a channel, so select those with "
            "readings. If this one tells meters apart, pass one meter at a time."
        ) from None


def _as_table(data: Any, time: Hashable | None) -> Any:
    """Return a frame with the times in the column ``time``, or else in its index."""
    if is_xarray(data):
        data = data.to_dataset(name=data.name or "value")
    if is_dataset(data):
        return _dataset_as_table(data, time)
    frame = data.to_frame() if hasattr(data, "to_frame") else data
    if not is_frame(frame) or (time is None and not hasattr(frame, "iloc")):
        raise ValueError(
            "Pass a pandas Series or frame on a DatetimeIndex, or a frame and the name "
            "of its column of times, as time=."
        )
    if time is not None and time not in frame.columns:
        is_index = hasattr(frame, "iloc") and time in frame.index.names
        return frame.reset_index(time) if is_index else frame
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
