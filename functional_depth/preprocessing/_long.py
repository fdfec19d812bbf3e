"""Long tables, with one reading in each row."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._validation import (
    CHANNEL_LEVEL,
    as_numbers,
    as_text,
    as_times,
    quote_some,
    refuse_if_misread,
)


def curves_from_long(
    frame: Any, *, curve: Hashable, time: Hashable, value: Hashable | list[Hashable]
) -> Any:
    """Turn a table with one reading in each row into one with a curve in each row.

    Parameters
    ----------
    frame : pandas or polars DataFrame
        The long table. Its rows may be in any order.
    curve : column label
        The column that says which curve a reading belongs to.
    time : column label
        The column of numbers, dates or times, also as plain text. Time
        zones are converted to UTC.
    value : column label, or list of them
        The column of readings, or one for each channel.

    Returns
    -------
    curves : pandas.DataFrame
        Indexed by the sorted curve labels, with a column for each distinct time, in
        order. It has NaN where a curve has no reading: see :class:`CurveInterpolator`.
        With several values, the columns are (channel, time) pairs, and every estimator
        reads the frame as (n_curves, n_channels, n_points).

    Examples
    --------
    >>> import pandas as pd
    >>> from functional_depth.preprocessing import curves_from_long
    >>> rows = [("a", 0, 3), ("a", 1, 4), ("b", 1, 5)]
    >>> table = pd.DataFrame(rows, columns=["pump", "hour", "bar"])
    >>> curves_from_long(table, curve="pump", time="hour", value="bar")
    hour    0    1
    pump
    a     3.0  4.0
    b     NaN  5.0
    """
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError(
            "curves_from_long returns a pandas frame, to keep the curves' labels. "
            "Install it with: pip install pandas"
        ) from error

    channels = value if isinstance(value, list) else [value]
    if not channels or len(set(channels)) < len(channels):
        raise ValueError(
            f"value must name one or more distinct columns, not {value!r}."
        )
    for name in (curve, time, *channels):
        if name not in frame.columns:
            refuse_if_misread(frame)
            raise ValueError(
                f"The table has no column {name!r}. Choose from "
                f"{quote_some(frame.columns, 8)}."
            )
    for name in (curve, time):
        missing = pd.isna(frame[name].to_numpy())
        if missing.any():
            raise ValueError(
                f"Column {name!r} is missing in row {missing.argmax()}, so that "
                "reading has no place. Drop such rows."
            )
    rows, labels = pd.factorize(frame[curve].to_numpy(), sort=True)
    times, columns = np.unique(as_times(frame[time].to_numpy()), return_inverse=True)
    repeated = pd.Index(rows * len(times) + columns).duplicated()
    if repeated.any():
        at = repeated.argmax()
        raise ValueError(
            f"The table has duplicate rows for {curve}={as_text(labels[rows[at]])}, "
            f"{time}={as_text(times[columns[at]])}. Drop or average the duplicates."
        )
    values = np.full((len(labels), len(channels), len(times)), np.nan)
    for c, name in enumerate(channels):
        values[rows, c, columns] = as_numbers(
            frame[name].to_numpy(), f"Column {name!r}"
        )
    points = pd.Index(times, name=time)
    if len(channels) > 1:
        points = pd.MultiIndex.from_product(
            [channels, points], names=[CHANNEL_LEVEL, time]
        )
    return pd.DataFrame(
        values.reshape(len(labels), -1), pd.Index(labels, name=curve), points
    )
