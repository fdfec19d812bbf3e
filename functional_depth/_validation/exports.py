"""Columns that an export adds beside the readings: row numbers, IDs and blanks.

Every reader of frames asks here, whether its rows are curves or readings.
"""

import re
from typing import Any

import numpy as np

from .._typing import Array
from .cells import TO_INDEX
from .text import tidy
from .wording import quote

TRAILING = "has no label, as when each line of a file ends in a separator"
_UNNAMED = re.compile(r"unnamed: \d+", re.IGNORECASE)  # pandas' for a blank label
_BLANK_IN_POLARS = re.compile(r"|_duplicated_\d+")
_ID_LABEL = re.compile(r"(.*[ _])?id|index|unnamed: \d+", re.IGNORECASE)


def is_unnamed(label: Any) -> bool:
    return isinstance(label, str) and bool(_UNNAMED.fullmatch(label))


def is_id(label: Any) -> bool:
    return isinstance(label, str) and bool(_ID_LABEL.fullmatch(label))


def has_fractions(cells: Array) -> bool:
    return bool(cells.dtype.kind == "f" and (cells % 1 > 0).any())


def counts_rows(label: Any, cells: Array) -> bool:
    """Tell whether a column is named like an ID, and goes up by one in each row."""
    return is_id(label) and len(cells) > 2 and bool((np.diff(cells) == 1).all())


def names_a_run(label: Any) -> bool:
    """Tell whether a column of this label is an ID, if it is constant."""
    # "Id" is also a motor's d-axis current, which may well be constant.
    return is_id(label) and label.lower() != "id"


def added_by_export(label: Any, cells: Array) -> str:
    """Say why a column of numbers holds no readings, or return an empty string."""
    is_blank = is_unnamed(label) or bool(_BLANK_IN_POLARS.fullmatch(str(label)))
    if is_blank and np.isnan(cells).all():
        return TRAILING
    if counts_rows(label, cells) or (is_blank and _were_row_numbers(cells)):
        return "holds row numbers, as to_csv writes them unless index=False"
    return ""


def _were_row_numbers(cells: Array) -> bool:
    """Allow for rows that were dropped or sorted, and for exports that were joined."""
    if has_fractions(cells) or not (cells >= 0).all():
        return False
    return len(np.unique(cells)) == len(cells) or bool(np.median(np.diff(cells)) == 1)


def id_error(label: str) -> ValueError:
    return ValueError(
        f"Column {quote(tidy(label))} looks like an ID, not a point of the curves. "
        f"{TO_INDEX} If it is a point, rename it."
    )
