"""Messages: short, with times as people write them, and aimed at the caller's line."""

import datetime
import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np

from .._typing import Array

_PACKAGE = str(Path(__file__).parents[1])
_MAX_CHARACTERS = 40  # of one label in a message
_MAX_ROWS = 10  # that a message lists
_DECIMALS_OF_UNIT = {"s": 0, "ms": 3, "us": 6, "ns": 9}
_IS_QUIET = ContextVar("is_quiet", default=False)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn on behalf of the first caller outside this package."""
    if _IS_QUIET.get():
        return
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def quietly() -> Iterator[None]:
    """Read curves a second time, without our warnings. Other threads keep theirs."""
    token = _IS_QUIET.set(True)
    try:
        yield
    finally:
        _IS_QUIET.reset(token)


def shorten(text: str, length: int = _MAX_CHARACTERS) -> str:
    return text if len(text) <= length else f"{text[:length]}..."


def quote(value: Any) -> str:
    """Show a label or a cell in a message: a mis-read file has very long ones."""
    text = shorten(as_text(value))
    return repr(text) if isinstance(value, str | bytes) else text


def quote_some(values: Any, count: int = 3) -> str:
    """Quote the first ``count`` values, with an ellipsis if there are more."""
    values = list(values)
    listed = ", ".join(map(quote, values[:count]))
    return f"{listed}, ..." if len(values) > count else listed


def name_rows(rows: Any, labels: Any) -> str:
    """Name some rows by number, and by label if they have one that says more."""
    names = [_name_row(row, labels) for row in rows[:_MAX_ROWS]]
    if len(rows) > _MAX_ROWS:
        names.append("...")
    noun = "rows" if len(rows) > 1 else "row"
    return f"{noun} {', '.join(names)}"


def _name_row(row: int, labels: Any) -> str:
    number = str(row)
    label = number if labels is None else as_text(labels[row])
    return number if label == number else f"{number} ({shorten(label)})"


def as_text(label: Any) -> str:
    """Write one label. Dates and times are no more precise than they need be."""
    if isinstance(label, tuple):
        parts = (f"{x:.6g}" if isinstance(x, float) and x % 1 else x for x in label)
        return ", ".join(map(as_text, parts))
    if str(label) == "NaT":
        return "NaT"
    if isinstance(label, datetime.datetime):
        label = np.datetime64(label.replace(tzinfo=None))
    elif isinstance(label, datetime.timedelta):
        label = np.timedelta64(label)
    if isinstance(label, np.datetime64 | np.timedelta64):
        return clock_texts(np.array([label]))[0]
    return str(label)


def clock_texts(clock: Array) -> list[str]:
    """Write numbers or times, all as precisely as the most precise one needs."""
    kind = clock.dtype.kind
    if kind not in "mM":
        return [f"{t:.15g}" if kind == "f" else str(t) for t in clock.tolist()]
    for unit in ("D", "m", "s", "ms", "us", "ns"):
        rounded = clock.astype(f"{kind}8[{unit}]")
        if (rounded == clock).all():
            break
    if kind == "M":
        return [str(time).replace("T", " ") for time in rounded]
    return [_duration_text(count, unit) for count in rounded.astype(np.int64).tolist()]


def _duration_text(count: int, unit: str) -> str:
    """Write ``count`` of a NumPy time unit, as in "2 days", "06:30" or "06:30:15"."""
    if unit == "D":
        if count == 0:
            return "00:00"
        return f"{count} day" if abs(count) == 1 else f"{count} days"
    sign = "-" if count < 0 else ""
    if unit == "m":
        hours, minutes = divmod(abs(count), 60)
        return f"{sign}{hours:02}:{minutes:02}"
    decimals = _DECIMALS_OF_UNIT[unit]
    seconds, fraction = divmod(abs(count), 10**decimals)
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    text = f"{sign}{hours:02}:{minutes:02}:{seconds:02}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text
