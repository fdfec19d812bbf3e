"""Check the frame that comes in, and build the one that goes out."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Booleans, Floats
from ..._validation import CHANNEL_LEVEL, quote_some, refuse_if_misread


def check_columns(frame: Any, names: list[Hashable]) -> None:
    """Require exactly one column of each name."""
    for name in names:
        if name not in frame.columns:
            refuse_if_misread(frame)
            raise ValueError(
                f"The table has no column {name!r}. Choose from "
                f"{quote_some(frame.columns, 8)}."
            )
        if list(frame.columns).count(name) > 1:
            raise ValueError(f"The table has several columns {name!r}. Rename them.")


def as_pandas(column: Any) -> Any:
    """Return the cells of any column as a pandas Series, with their time zone."""
    import pandas as pd

    if isinstance(column, pd.Series | pd.Index):
        return pd.Series(column.array)
    if zone := getattr(getattr(column, "dtype", None), "time_zone", None):  # polars
        return pd.Series(column.to_numpy()).dt.tz_localize("UTC").dt.tz_convert(zone)
    return pd.Series(column if isinstance(column, list | tuple) else np.asarray(column))


def refuse_missing(missing: Booleans, what: str) -> None:
    if missing.any():
        raise ValueError(
            f"{what} is missing in row {missing.argmax()}, so that reading has no "
            "place. Drop such rows."
        )


def wide_frame(values: Floats, rows: Any, channels: list[Hashable], points: Any) -> Any:
    """Make a frame of values of shape (n_curves, n_channels, n_points)."""
    import pandas as pd

    if len(channels) > 1:
        names = [CHANNEL_LEVEL, points.name]
        points = pd.MultiIndex.from_product([channels, points], names=names)
    return pd.DataFrame(values.reshape(len(rows), -1), rows, points)
