"""The values of pandas and polars frames, which are known by their looks."""

import re
from itertools import permutations
from typing import Any

import numpy as np

from .._typing import Floats, Integers
from .cells import TO_INDEX, as_numbers, separator_hint
from .grid import clock_of, is_ordered
from .text import NUMBER, tidy
from .wording import quote, quote_some

CHANNEL_LEVEL = "channel"
TITLE = "If the file has a title above its header, read it with skiprows=1, or more."
FROM_LONG = (
    "If X is a long table, with one reading in each row, pass it through "
    "preprocessing.curves_from_long."
)
FROM_SERIES = (
    "If X is one long series, cut it into days or shifts with "
    "preprocessing.curves_from_series."
)
_ROWS_TO_JUDGE, _MOST_VARIABLES = 3000, 10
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
        _check_labels(frame)
        return _read_cells(frame)
    except ValueError as error:
        refuse_if_misread(frame)
        if is_long(frame):
            raise ValueError(f"{error} {FROM_LONG}") from None
        if _is_series(frame):
            raise ValueError(f"{error} {FROM_SERIES}") from None
        raise


def values_of_channels(frame: Any) -> Floats:
    """Read the frame of one curve, which has a column for each channel."""
    try:
        values = _read_cells(frame).T
    except ValueError:
        refuse_if_misread(frame)
        raise
    for label, column in zip(frame.columns, values, strict=True):
        # A motor's current Id may well be whole, and even constant, but does not count.
        counts = len(column) > 2 and (np.diff(column) == 1).all()
        names_run = str(label).lower() != "id" and len(np.unique(column)) == 1
        if _ID_LABEL.fullmatch(str(label)) and (counts or names_run):
            raise _an_id(label)
    return values


def column_of(frame: Any, j: int) -> Any:
    return frame.iloc[:, j] if hasattr(frame, "iloc") else frame[frame.columns[j]]


def _ranks(frame: Any) -> list[Integers]:
    """Number the distinct cells of each column in order, in the first rows."""
    head = frame.head(_ROWS_TO_JUDGE)
    columns = (np.asarray(column_of(head, j).to_numpy()) for j in range(frame.shape[1]))
    sortable = (c.astype(str) if c.dtype.kind == "O" else c for c in columns)
    return [np.unique(c, return_inverse=True)[1] for c in sortable]


def is_long(frame: Any) -> bool:
    """Tell whether one column names curves, and another counts along each of them."""
    if not 3 <= frame.shape[1] <= _MOST_VARIABLES or len(frame) < 12:
        return False
    for curve, time in permutations(_ranks(frame), 2):
        n, n_curves, n_times = len(curve), curve.max() + 1, time.max() + 1
        if not 2 <= n_curves <= n / 3 or len(np.unique(curve * n_times + time)) < n:
            continue
        order = np.argsort(curve, kind="stable")
        rises = (np.diff(time[order]) > 0) | (np.diff(curve[order]) > 0)
        if n_curves * n_times <= 1.25 * n or (rises.all() and 1 < n_curves <= n / 6):
            return True
    return False


def _is_series(frame: Any) -> bool:
    """Tell whether a tall frame has a column of times, in order."""
    if frame.shape[1] > _MOST_VARIABLES or len(frame) < 24:
        return False
    clocks = (
        clock_of(column_of(frame.head(24), j).to_numpy()) for j in range(frame.shape[1])
    )
    return any(c is not None and c.dtype.kind == "M" and is_ordered(c) for c in clocks)


def lost_its_header(frame: Any) -> bool:
    """Tell whether pandas took a title as the header, and the rest as an index."""
    if not hasattr(frame, "iloc") or any(frame.index.names) or len(frame) < 2:
        return False
    n_levels = frame.index.nlevels
    first, *rest = map(str, frame.index.get_level_values(-1)[: 1 + 20 * n_levels])
    if not all(NUMBER.fullmatch(cell.strip()) for cell in rest):
        return False
    labelled = not NUMBER.fullmatch(first.strip()) and first != "nan"
    return labelled or n_levels > 3 or (n_levels > 1 and "." in "".join(rest))


def refuse_if_misread(frame: Any) -> None:
    """Explain a refused frame by the way its file was read, if the labels show it."""
    if len(frame.columns) and lost_its_header(frame):
        raise ValueError(
            f"The header is {quote_some(frame.columns)}. {TITLE}"
        ) from None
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


def _check_labels(frame: Any) -> None:
    labels = list(frame.columns)
    texts = [label for label in labels if isinstance(label, str)]
    unnamed = [label for label in texts if _UNNAMED.fullmatch(label)]
    if len(unnamed) > 1 and (
        unnamed[-2:] == labels[-2:] or 2 * len(unnamed) > len(labels)
    ):
        raise ValueError(f"Columns such as {quote(unnamed[0])} have no label. {TITLE}")
    if unnamed and unnamed[0] != labels[0] and unnamed[-1] == labels[-1]:
        raise ValueError(
            f"Column {quote(unnamed[-1])} has no label, as when each line of a file "
            "ends in a separator. Drop it."
        )
    for j, label in enumerate(labels):
        if isinstance(label, str) and _ID_LABEL.fullmatch(label):
            cells = np.asarray(column_of(frame, j).to_numpy())
            if cells.dtype.kind != "f" or label in unnamed or not (cells % 1 > 0).any():
                raise _an_id(label)
    if 0 < len(texts) < len(labels):
        raise ValueError(
            f"Column {quote_some(texts, 5)} is named by text, unlike the points of the "
            f"curves. {TO_INDEX} If it is a point, give all labels one type."
        )


def _an_id(label: str) -> ValueError:
    return ValueError(
        f"Column {quote(tidy(label))} looks like an ID, not a point of the curves. "
        f"{TO_INDEX} If it is a point, rename it."
    )


def _read_cells(frame: Any) -> Floats:
    if all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in frame.dtypes):
        return np.asarray(frame, dtype=np.float64)
    values = np.empty(frame.shape)
    for j, label in enumerate(frame.columns):
        column = column_of(frame, j).to_numpy()
        values[:, j] = as_numbers(column, f"Column {quote(label)}")
    return values
