"""The cells of a table as numbers, or the likely reason why one is not."""

import datetime
import re
from typing import Any

import numpy as np

from .._typing import Array, Floats
from .text import NUMBER, tidy
from .wording import quote

TO_INDEX = "Drop it, or make it the row labels (in pandas, with set_index)."
_NOT_NUMBERS = (
    str,
    bytes,
    datetime.date,
    datetime.time,
    datetime.timedelta,
    np.datetime64,
    np.timedelta64,
)

# Kinds of text that turn up in a column of numbers. They only choose the message.
# Blank, -, ?, N/A, NaN, null, #DIV/0!
_MISSING = re.compile(
    r"|[-?.*]+|#?n[./]?a\.?n?|null|none|missing|#.*[!?]", re.IGNORECASE
)
# 3,14
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.]*,\d+(e[+-]?\d+)?", re.IGNORECASE)
# 1,000.5 or 1'000 or 1 000
_GROUPED = re.compile(r"[+-]?\d{1,3}([,' \xa0\u202f]\d{3})+([.,]\d+)?")
# $12 or 3.5 kWh
_WITH_UNIT = re.compile(r"[$€£]?[+-]?[\d.,]+ ?[^\d\s]{0,5}")


def column_of(frame: Any, j: int) -> Any:
    """Return the column at position ``j`` of a pandas or polars frame."""
    return frame.iloc[:, j] if hasattr(frame, "iloc") else frame[frame.columns[j]]


def is_numbered(rows: Any) -> bool:
    """Tell whether rows have no labels, or just the numbers that pandas gives them."""
    return rows is None or type(rows).__name__ == "RangeIndex"


def as_numbers(values: Any, name: str) -> Floats:
    """Convert to float64, with NaN for whatever marks a missing value."""
    if isinstance(values, list | tuple) and any(map(_holds_mask, values)):
        values = [as_numbers(row, name) for row in values]
    if np.ma.isMaskedArray(values):
        visible = as_numbers(values.filled(0), name)
        return np.where(np.ma.getmaskarray(values), np.nan, visible)
    if _has_mask(values):  # astropy's, which np.asarray would strip
        data = values.unmasked if hasattr(values, "unmasked") else values.data
        return np.where(values.mask, np.nan, as_numbers(np.asarray(data), name))
    try:
        array = np.asarray(values)
    except ValueError:
        raise _ragged(name) from None
    if array.dtype.kind == "c":
        raise ValueError(
            f"Complex data not supported, as it has no order. Pass abs({name}), or the "
            "real part."
        )
    if array.dtype.kind in "biuf":
        return array.astype(np.float64, copy=False)
    return _convert_cells(array, name)


def _convert_cells(array: Array, name: str) -> Floats:
    """Convert an array of objects cell by cell, so that a bad one can be named."""
    numbers = np.empty(array.shape)
    for index, value in np.ndenumerate(array):
        if isinstance(value, list | tuple | np.ndarray) or hasattr(value, "iloc"):
            raise _ragged(name)
        if isinstance(value, _NOT_NUMBERS):
            if array.ndim == 2:
                j = index[1]
                raise _not_a_number(f"Column {j} of {name}", value, array[:, j])
            raise _not_a_number(name, value, array.ravel())
        missing = value is None or type(value).__name__ in ("NAType", "MaskedConstant")
        numbers[index] = np.nan if missing else float(value)
    return numbers


def _has_mask(values: Any) -> bool:
    return isinstance(getattr(values, "mask", None), np.ndarray | np.bool_)


def _holds_mask(curve: Any) -> bool:
    """Tell whether a curve is masked, or is a list of channels of which one is."""
    if isinstance(curve, list | tuple) and curve and hasattr(curve[0], "__len__"):
        return any(map(_has_mask, curve))
    return _has_mask(curve)


def _ragged(name: str) -> ValueError:
    return ValueError(
        f"The curves in {name} are ragged: they differ in length. Put them on one grid "
        "with preprocessing.CurveInterpolator."
    )


def _not_a_number(where: str, first: Any, column: Any) -> ValueError:
    # One bad cell turns a whole column into text, so name that cell.
    texts = [cell for cell in column if isinstance(cell, str)]
    bad = [text for text in texts if not NUMBER.fullmatch(tidy(text))]
    cell = bad[0] if bad else first
    remedy = TO_INDEX
    if isinstance(cell, str):
        among_numbers = len(bad) < len(column) / 2 or len(bad) < len(texts)
        comes_first = cell is first
        remedy = separator_hint(cell) or _remedy(tidy(cell), among_numbers, comes_first)
    return ValueError(f"{where} holds {quote(cell)}, not a number. {remedy}")


def _remedy(text: str, among_numbers: bool, comes_first: bool) -> str:
    """Advise on a cell of text, by its looks and by the rest of its column."""
    if NUMBER.fullmatch(text):
        return f"It is text: convert the column to float. If it is no point: {TO_INDEX}"
    if _MISSING.fullmatch(text):
        return "If it marks a gap, pass it as na_values (in polars, null_values)."
    if _GROUPED.fullmatch(text):
        return "Read the file with thousands=... or decimal=',', whichever it uses."
    if _DECIMAL_COMMA.fullmatch(text):
        return "Read the file with decimal=',' (in polars, decimal_comma=True)."
    if _WITH_UNIT.fullmatch(text):
        return f"Strip the unit, and convert the column. If it is no point: {TO_INDEX}"
    if among_numbers and comes_first:
        return (
            "If that line is the real header, under a title, read the file with "
            "skiprows=1. If it is a second header line, use skiprows=[1]."
        )
    if among_numbers:
        return "Drop that row, or pass the text as na_values if it marks a gap."
    return TO_INDEX


def separator_hint(text: str) -> str | None:
    """Return the remedy if a label or a cell looks like several fields of a line."""
    if "\x00" in text or text.startswith(("ÿþ", "þÿ")):
        return "The file seems to be UTF-16: read it with encoding='utf-16'."
    fields = {sep: text.split(sep) for sep in ";\t|,"}
    fields[r"\s+"] = text.split()
    for sep, parts in fields.items():
        # Commas and blanks also occur inside one number, date or name.
        min_fields = 2 if sep in ";\t|" else 3
        if sum(map(_has_digit, parts)) >= min_fields and not _GROUPED.fullmatch(text):
            shown = "r'\\s+'" if sep == r"\s+" else repr(sep)
            return (
                f"The file was probably split at the wrong mark: read it with "
                f"sep={shown} (in polars, separator=)."
            )
    return None


def _has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)
