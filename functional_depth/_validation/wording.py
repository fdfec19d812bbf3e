"""Messages: short, with times as people write them, and aimed at the caller's line."""

import datetime
import inspect
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .._typing import Array

_PACKAGE = str(Path(__file__).parents[1])
_MOST_CHARACTERS, _MOST_ROWS = 40, 10


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn on behalf of the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def shorten(text: str, length: int = _MOST_CHARACTERS) -> str:
    return text if len(text) <= length else f"{text[:length]}..."


def quote(value: Any) -> str:
    """Show a label or a cell in a message: a mis-read file has very long ones."""
    text = shorten(as_text(value))
    return repr(text) if isinstance(value, str | bytes) else text


def quote_some(values: Any, count: int = 3) -> str:
    values = list(values)
    return ", ".join(map(quote, values[:count])) + ", ..." * (len(values) > count)


def name_rows(rows: Any, labels: Any) -> str:
    """Name some rows by number, and by label if they have one that says more."""
    names = [str(row) for row in rows[:_MOST_ROWS]]
    if labels is not None:
        texts = (as_text(labels[row]) for row in rows)
        names = [
            n if n == t else f"{n} ({shorten(t)})"
            for n, t in zip(names, texts, strict=False)
        ]
    listed = ", ".join(names) + ", ..." * (len(rows) > _MOST_ROWS)
    return f"row{'s' * (len(rows) > 1)} {listed}"


def as_text(label: Any) -> str:
    """Write one label. A date has no midnight after it, and a time no idle zeros."""
    if isinstance(label, tuple):
        return ", ".join(map(as_text, label))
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
    if unit == "D":
        return f"{count} day" + "s" * (abs(count) != 1) if count else "00:00"
    sign, count, tail = "-" * (count < 0), abs(count), ""
    if unit != "m":
        digits = 3 * ("s", "ms", "us", "ns").index(unit)
        count, fraction = divmod(count, 10**digits)
        count, seconds = divmod(count, 60)
        tail = f":{seconds:02}" + f".{fraction:0{digits}}" * (digits > 0)
    return f"{sign}{count // 60:02}:{count % 60:02}{tail}"
