"""Recognise frames that are no table of curves, to name the remedy in a message.

Such a frame is a long table, a long series, or a file that was read with the wrong
header or separator. The tests here are heuristics, and look at the first rows only.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import permutations
from typing import Any

import numpy as np

from .._typing import Integers
from .cells import column_of, is_numbered, separator_hint
from .grid import clock_of, is_ordered
from .text import NUMBER, tidy
from .wording import quote, quote_some

SKIP_TITLE = (
    "If the file has a title above its header, read it with skiprows=1, or more."
)
FROM_LONG = (
    "If X is a long table, with one reading in each row, pass it through "
    "preprocessing.curves_from_long."
)
FROM_SERIES = (
    "If X is one long series, cut it into days or shifts with "
    "preprocessing.curves_from_series."
)

_MAX_VARIABLES = 10  # a frame with more columns is taken to have points in them
_MIN_LONG_COLUMNS = 3  # the curve, the time and a value
_MIN_LONG_ROWS = 12  # fewer may look like a long table by chance
_LONG_ROWS_INSPECTED = 3000  # enough for several curves, and quick to sort
_MIN_POINTS_SHARED = 3  # in a mean curve, if the curves share their times
_MIN_POINTS_RISING = 6  # and if the only evidence is that their times rise
_MAX_CELLS_PER_ROW = 1.25  # curves share their times if a fifth at most are missing
_SERIES_ROWS = 24  # so many dates in order make a series
_CELLS_PER_INDEX_LEVEL = 20  # that must be numbers, under a lost header
_MAX_INDEX_LEVELS = 3  # nobody makes more on purpose, and leaves them unnamed
_ROWS_ABOVE_HEADER = 40  # that a logger may fill with its name and settings
_EMPTY_CELLS = "", "nan", "none", "<na>"
_CELLS_UNDER_TITLE = 3  # that are searched for blanks


def is_long_table(frame: Any) -> bool:
    """Tell whether one column names curves, and another counts along each of them."""
    n_rows, n_columns = frame.shape
    if not _MIN_LONG_COLUMNS <= n_columns <= _MAX_VARIABLES or n_rows < _MIN_LONG_ROWS:
        return False
    head = frame.head(_LONG_ROWS_INSPECTED)
    ranks = [_dense_ranks(column_of(head, j)) for j in range(n_columns)]
    return any(_are_keys(curve, time) for curve, time in permutations(ranks, 2))


def _dense_ranks(column: Any) -> Integers:
    """Number the distinct cells of a column in order, from 0."""
    cells = np.asarray(column.to_numpy())
    if cells.dtype.kind == "O":
        cells = cells.astype(str)  # objects of mixed types cannot be sorted
    return np.unique(cells, return_inverse=True)[1]


def _are_keys(curve: Integers, time: Integers) -> bool:
    """Tell whether two columns of ranks could be a long table's curve and time."""
    n_rows = len(curve)
    n_curves = curve.max() + 1
    n_times = time.max() + 1
    if not 2 <= n_curves <= n_rows / _MIN_POINTS_SHARED:
        return False
    n_pairs = len(np.unique(curve * n_times + time))
    if n_pairs < n_rows:
        return False
    if n_curves * n_times <= _MAX_CELLS_PER_ROW * n_rows:
        return True
    order = np.argsort(curve, kind="stable")
    time_rises = np.diff(time[order]) > 0
    curve_changes = np.diff(curve[order]) > 0
    are_long_enough = n_curves <= n_rows / _MIN_POINTS_RISING
    return bool(are_long_enough and (time_rises | curve_changes).all())


def is_long_series(frame: Any) -> bool:
    """Tell whether a tall frame has a column of dates, in order."""
    n_rows, n_columns = frame.shape
    if n_columns > _MAX_VARIABLES or n_rows < _SERIES_ROWS:
        return False
    head = frame.head(_SERIES_ROWS)
    for j in range(n_columns):
        clock = clock_of(column_of(head, j).to_numpy())
        if clock is not None and clock.dtype.kind == "M" and is_ordered(clock):
            return True
    return False


def lost_its_header(frame: Any) -> bool:
    """Tell whether pandas took a file's title line as the header.

    A title has fewer fields than the lines below it, so pandas makes the first columns
    an unnamed index. The real header is then the first row, and readings follow.
    """
    if not hasattr(frame, "iloc") or any(frame.index.names) or len(frame) < 2:
        return False
    n_levels = frame.index.nlevels
    cells = frame.index.get_level_values(-1)[: 1 + _CELLS_PER_INDEX_LEVEL * n_levels]
    first, *rest = map(str, cells)
    if not all(NUMBER.fullmatch(cell.strip()) for cell in rest):
        return False
    starts_with_label = not NUMBER.fullmatch(first.strip()) and first != "nan"
    holds_readings = n_levels > 1 and any("." in cell for cell in rest)
    return starts_with_label or holds_readings or n_levels > _MAX_INDEX_LEVELS


def _header_among_rows(frame: Any) -> list[str]:
    """Return a first row of distinct words that stands above numbers, if any."""
    head = frame.head(_ROWS_ABOVE_HEADER)
    if hasattr(head, "iloc") and not is_numbered(head.index):
        head = head.reset_index(allow_duplicates=True)
    rows = [[tidy(str(cell)) for cell in row] for row in head.to_numpy()]
    for row in rows[:-1]:
        words = {
            j: cell for j, cell in enumerate(row) if cell.lower() not in _EMPTY_CELLS
        }
        are_words = all(re.match(r"\W*[^\W\d]", word) for word in words.values())
        is_above_number = any(NUMBER.fullmatch(rows[-1][j]) for j in words)
        if are_words and is_above_number and len(set(words.values())) > 1:
            return list(words.values())
    return []


def _is_shifted(frame: Any) -> bool:
    """Tell whether pandas took a log's times for an index that has no label."""
    if not hasattr(frame, "iloc") or not frame.size or frame.index.names != [None]:
        return False
    if frame.index.inferred_type != "string" or not frame.iloc[:, -1].isna().all():
        return False
    return clock_of(frame.index[:_SERIES_ROWS]) is not None


def refuse_if_misread(frame: Any) -> None:
    """Explain a refused frame by the way its file was read, if the labels show it."""
    if len(frame.columns) and lost_its_header(frame):
        raise ValueError(
            f"The header is {quote_some(frame.columns)}. {SKIP_TITLE}"
        ) from None
    if not len(frame.columns) and hasattr(frame, "iloc"):
        frame = frame.reset_index()  # index_col took the file's only column
    texts = [label for label in frame.columns if isinstance(label, str)]
    is_only_label = len(texts) == 1
    for label in texts:
        hint = separator_hint(label)
        if not hint and is_only_label:
            # In a header that was not split, the fields need not have digits.
            hint = separator_hint(re.sub(r"[^\W\d]+", "0", label))
        if hint and not (is_only_label and _is_title(label, frame)):
            raise ValueError(f"Column {quote(label)} cannot be read. {hint}") from None
    if _is_shifted(frame):
        raise ValueError(
            "The first column has become the index and the last is empty, as when each "
            "line but the header ends in a separator. Read the file with "
            "index_col=False."
        ) from None
    if header := _header_among_rows(frame):
        raise ValueError(
            f"The row {quote_some(header)} holds labels, not readings. {SKIP_TITLE} "
            "If it is a second header line, use skiprows=[1]."
        ) from None


@contextmanager
def explaining_misread(frame: Any) -> Iterator[None]:
    """Put an error down to the way the file was read, if the frame shows that."""
    try:
        yield
    except ValueError:
        refuse_if_misread(frame)
        raise


def _is_title(label: str, frame: Any) -> bool:
    """Tell whether a label has blanks that the cells under it lack."""
    cells = np.asarray(frame).ravel()[:_CELLS_UNDER_TITLE]
    return " " in label and not any(" " in str(cell).strip() for cell in cells)
