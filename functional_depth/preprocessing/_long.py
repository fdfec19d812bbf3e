"""Long tables, with one reading in each row."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._validation import as_clock, as_numbers


def curves_from_long(
    frame: Any, *, curve: Hashable, time: Hashable, value: Hashable
) -> Any:
    """Turn a table with one reading in each row into one with a curve in each row.

    Parameters
    ----------
    frame : pandas or polars DataFrame
        The long table. Its rows may be in any order.
    curve : column label
        The column that says which curve a reading belongs to.
    time : column label
        The column of numbers, dates or time deltas. Time zones are converted to UTC.
    value : column label
        The column of readings.

    Returns
    -------
    curves : pandas.DataFrame
        Indexed by the sorted curve labels, with a column for each distinct time, in
        order. It has NaN where a curve has no reading: see :class:`CurveInterpolator`.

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

    for name in (curve, time, value):
        if name not in frame.columns:
            raise ValueError(
                f"The table has no column {name!r}. Choose from {list(frame.columns)}."
            )
    for name in (curve, time):
        missing = pd.isna(frame[name].to_numpy())
        if missing.any():
            raise ValueError(
                f"Column {name!r} is missing in row {missing.argmax()}, so that "
                "reading has no place. Drop such rows."
            )
    rows, labels = pd.factorize(frame[curve].to_numpy(), sort=True)
    times, columns = np.unique(as_clock(frame[time].to_numpy()), return_inverse=True)
    repeated = pd.Index(rows * len(times) + columns).duplicated()
    if repeated.any():
        at = repeated.argmax()
        raise ValueError(
            f"The table has duplicate rows for {curve}={labels[rows[at]]}, "
            f"{time}={times[columns[at]]}. Drop or average the duplicates first."
        )
    values = np.full((len(labels), len(times)), np.nan)
    values[rows, columns] = as_numbers(frame[value].to_numpy(), f"Column {value!r}")
    return pd.DataFrame(
        values, pd.Index(labels, name=curve), pd.Index(times, name=time)
    )
