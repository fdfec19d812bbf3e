"""The values of pandas and polars frames, which are known by their looks."""

import re
from typing import Any

import numpy as np

from .._typing import Floats
from .cells import TO_INDEX, as_numbers, separator_hint
from .text import tidy
from .wording import quote

CHANNEL_LEVEL = "channel"
_UNNAMED = re.compile(r"unnamed: \d+", re.IGNORECASE)
_ID_LABEL = re.compile(r"(.*[ _])?id|index|unnamed: \d+", re.IGNORECASE)


def is_frame(X: Any) -> bool:
    return hasattr(X, "columns") and hasattr(X, "dtypes")


def has_channels(X: Any) -> bool:
    """Tell whether a frame's columns are (channel, time) pairs."""
    names = list(getattr(X.columns, "names", ())) if is_frame(X) else []
    return len(names) == 2 and names[0] == CHANNEL_LEVEL


def split_columns(frame: Any) -> tuple[list[Any], Any]:
    """Return the channels of a frame that has them, and the labels of their points."""
    channels, points = (frame.columns.get_level_values(level) for level in (0, 1))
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
    if has_channels(frame):
        owners = frame.columns.get_level_values(0)
        parts = (frame.loc[:, owners == name] for name in split_columns(frame)[0])
        return np.stack([_read_cells(part) for part in parts], axis=1)
    if not len(frame.columns):
        refuse_if_misread(frame)
    try:
        _check_labels(list(frame.columns))
        return _read_cells(frame)
    except ValueError:
        refuse_if_misread(frame)
        raise


def refuse_if_misread(frame: Any) -> None:
    """Explain a refused frame by the way its file was read, if the labels show it."""
    if not len(frame.columns) and hasattr(frame, "iloc"):
        frame = frame.reset_index()  # index_col took the file's only column
    texts = [label for label in frame.columns if isinstance(label, str)]
    for label in texts:
        # In a header that was not split, the fields need not have digits.
        hint = separator_hint(label) or (
            len(texts) == 1 and separator_hint(re.sub(r"[^\W\d]+", "0", label))
        )
        if hint and not (len(texts) == 1 and _is_title(label, frame)):
            raise ValueError(f"Column {quote(label)} cannot be read. {hint}") from None


def _is_title(label: str, frame: Any) -> bool:
    cells = np.asarray(frame).ravel()[:3]
    return " " in label and not any(" " in str(cell).strip() for cell in cells)


def _check_labels(labels: list[Any]) -> None:
    texts = [label for label in labels if isinstance(label, str)]
    unnamed = [label for label in texts if _UNNAMED.fullmatch(label)]
    if len(unnamed) > max(1, len(labels) / 2):
        raise ValueError(
            f"Most columns have no label, such as {quote(unnamed[0])}. If the file has "
            "a title above its header, read it with skiprows."
        )
    if unnamed and unnamed[0] != labels[0] and unnamed[-1] == labels[-1]:
        raise ValueError(
            f"Column {quote(unnamed[-1])} has no label, as when each line of a file "
            "ends in a separator. Drop it."
        )
    for label in texts:
        if _ID_LABEL.fullmatch(label):
            raise ValueError(
                f"Column {quote(tidy(label))} looks like an ID, not a point of the "
                f"curves. {TO_INDEX} If it is a point, rename it."
            )
    if 0 < len(texts) < len(labels):
        raise ValueError(
            f"Column {quote(texts[0])} is named by text, unlike the points of the "
            f"curves. {TO_INDEX} If it is a point, give all labels one type."
        )


def _read_cells(frame: Any) -> Floats:
    if all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in frame.dtypes):
        return np.asarray(frame, dtype=np.float64)
    values = np.empty(frame.shape)
    for j, label in enumerate(frame.columns):
        column = frame.iloc[:, j] if hasattr(frame, "iloc") else frame[label]
        values[:, j] = as_numbers(column.to_numpy(), f"Column {quote(label)}")
    return values
