"""The cells of a table as numbers, or the likely reason why one is not."""

import datetime
import re
from typing import Any

import numpy as np

from .._typing import Floats
from .text import NUMBER, tidy
from .wording import quote

TO_INDEX = "Drop it, or make it the row labels (in pandas, with set_index)."
_NOT_NUMBERS = (str, bytes, datetime.date, datetime.time, datetime.timedelta)
_MISSING = re.compile(
    r"|[-?.*]+|#?n[./]?a\.?n?|null|none|missing|#.*[!?]", re.IGNORECASE
)
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.]*,\d+(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?\d{1,3}([,' \xa0\u202f]\d{3})+([.,]\d+)?")
_WITH_UNIT = re.compile(r"[$€£]?[+-]?[\d.,]+ ?[^\d\s]{0,5}")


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
    numbers = np.empty(array.shape)
    for index, value in np.ndenumerate(array):
        if isinstance(value, list | tuple | np.ndarray) or hasattr(value, "iloc"):
            raise _ragged(name)
        if isinstance(value, (*_NOT_NUMBERS, np.datetime64, np.timedelta64)):
            where = f"Column {index[1]} of {name}" if len(index) == 2 else name
            column = array[:, index[1]] if len(index) == 2 else array.ravel()
            raise _not_a_number(where, value, column)
        missing = value is None or type(value).__name__ in ("NAType", "MaskedConstant")
        numbers[index] = np.nan if missing else float(value)
    return numbers


def _has_mask(values: Any) -> bool:
    return isinstance(getattr(values, "mask", None), np.ndarray | np.bool_)


def _holds_mask(values: Any) -> bool:
    """Look at a curve, and at its channels if it is a list of them."""
    nested = (
        isinstance(values, list | tuple) and values and hasattr(values[0], "__len__")
    )
    return any(map(_has_mask, values if nested else [values]))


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
        remedy = separator_hint(cell) or _remedy(
            tidy(cell), among_numbers, cell is first
        )
    return ValueError(f"{where} holds {quote(cell)}, not a number. {remedy}")


def _remedy(text: str, among_numbers: bool, comes_first: bool) -> str:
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
    fields = {sep: text.split(sep) for sep in ";\t|,"} | {r"\s+": text.split()}
    for sep, parts in fields.items():
        # Commas and blanks also occur inside one number, date or name.
        least = 2 if sep in ";\t|" else 3
        if sum(map(_is_field, parts)) >= least and not _GROUPED.fullmatch(text):
            shown = "r'\\s+'" if sep == r"\s+" else repr(sep)
            return (
                f"The file was probably split at the wrong mark: read it with "
                f"sep={shown} (in polars, separator=)."
            )
    return None


def _is_field(text: str) -> bool:
    return any(character.isdigit() for character in text)
