"""Check the frame that comes in, and build the one that goes out."""

from collections.abc import Hashable
from typing import Any

from ..._typing import Booleans, Floats
from ..._validation import CHANNEL_LEVEL, quote_some, refuse_if_misread


def require_pandas(function: str) -> Any:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError(
            f"{function} returns a pandas frame, to keep the curves' labels. Install "
            "it with: pip install pandas"
        ) from error
    return pd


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
