"""The values of pandas and polars frames.

Neither package is imported. A frame is recognised by its attributes, and one of pandas
by ``iloc``.
"""

from typing import Any

import numpy as np

from .._typing import Floats
from .cells import TO_INDEX, as_numbers, column_of
from .exports import (
    TRAILING,
    counts_rows,
    has_fractions,
    id_error,
    is_id,
    is_unnamed,
    names_a_run,
)
from .misread import (
    FROM_LONG,
    FROM_SERIES,
    SKIP_TITLE,
    explaining_misread,
    is_long_series,
    is_long_table,
    refuse_if_misread,
)
from .wording import quote, quote_some

CHANNEL_LEVEL = "channel"  # the name of the outer level of (channel, time) columns


def is_frame(X: Any) -> bool:
    return hasattr(X, "columns") and hasattr(X, "dtypes")


def has_channels(X: Any) -> bool:
    """Tell whether a frame's columns are (channel, time) pairs."""
    names = list(getattr(X.columns, "names", ())) if is_frame(X) else []
    return len(names) == 2 and names[0] == CHANNEL_LEVEL


def split_columns(frame: Any) -> tuple[list[Any], Any]:
    """Return the channels of a frame that has them, and the labels of their points."""
    channels = frame.columns.get_level_values(0)
    points = frame.columns.get_level_values(1)
    names = list(channels.unique())
    first = points[channels == names[0]]
    for name in names[1:]:
        if not points[channels == name].equals(first):
            raise ValueError(
                f"Channel {quote(name)} has other columns than channel "
                f"{quote(names[0])}. Give all the same, with NaN for gaps."
            )
    return names, first


def values_of_frame(frame: Any) -> Floats:
    """Read a frame with a curve in each row. A refusal names the likely mistake."""
    if has_channels(frame):
        names, _ = split_columns(frame)
        channels = frame.columns.get_level_values(0)
        tables = [_read_cells(frame.loc[:, channels == name]) for name in names]
        return np.stack(tables, axis=1)
    if not len(frame.columns):
        refuse_if_misread(frame)
    try:
        _check_labels(frame)
        return _read_cells(frame)
    except ValueError as error:
        refuse_if_misread(frame)
        if is_long_table(frame):
            raise ValueError(f"{error} {FROM_LONG}") from None
        if is_long_series(frame):
            raise ValueError(f"{error} {FROM_SERIES}") from None
        raise


def values_of_channels(frame: Any) -> Floats:
    """Read the frame of one curve, which has a column for each channel."""
    with explaining_misread(frame):
        values = _read_cells(frame).T
    for label, column in zip(frame.columns, values, strict=True):
        is_constant = names_a_run(label) and len(np.unique(column)) == 1
        if is_constant or counts_rows(label, column):
            raise id_error(label)
    return values


def _check_labels(frame: Any) -> None:
    """Refuse columns whose labels show that they are no points of the curves."""
    labels = list(frame.columns)
    texts = [label for label in labels if isinstance(label, str)]
    unnamed = list(filter(is_unnamed, labels))
    if unnamed:
        _check_unnamed(unnamed, labels)
    for j, label in enumerate(labels):
        if is_id(label):
            cells = np.asarray(column_of(frame, j).to_numpy())
            if label in unnamed or not has_fractions(cells):
                raise id_error(label)
    if 0 < len(texts) < len(labels):
        raise ValueError(
            f"Column {quote_some(texts, 5)} is named by text, unlike the points of the "
            f"curves. {TO_INDEX} If it is a point, give all labels one type."
        )


def _check_unnamed(unnamed: list[str], labels: list[Any]) -> None:
    """Tell a title line, or a separator at the end of each line, by blank labels."""
    ends_in_two = unnamed[-2:] == labels[-2:]
    are_most = 2 * len(unnamed) > len(labels)
    if len(unnamed) > 1 and (ends_in_two or are_most):
        raise ValueError(
            f"Columns such as {quote(unnamed[0])} have no label. {SKIP_TITLE}"
        )
    if unnamed[0] != labels[0] and unnamed[-1] == labels[-1]:
        raise ValueError(f"Column {quote(unnamed[-1])} {TRAILING}. Drop it.")


def _read_cells(frame: Any) -> Floats:
    if all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in frame.dtypes):
        return np.asarray(frame, dtype=np.float64)
    values = np.empty(frame.shape)
    for j, label in enumerate(frame.columns):
        column = column_of(frame, j).to_numpy()
        values[:, j] = as_numbers(column, f"Column {quote(label)}")
    return values
