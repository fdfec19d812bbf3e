"""Read text that is plainly numbers, dates or times, as a CSV file's labels are."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._typing import Array

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
TIME = re.compile(
    r"(?:(?P<days>[+-]?\d+) days?,? ?)?"
    r"(?:(?P<sign>[+-])?(?P<h>\d+):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d+)?))?)?"
    r"(?: ?(?P<half>[ap])m)?",
    re.IGNORECASE,
)
_DATE = re.compile(r"(\d+)([-/.])(\d\d?)(?:\2(\d+))?(?:[T ]+(.+))?")
_DOTTED_TIME = re.compile(r"\d\d?(\.[0-5]\d){1,2}")
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?")
_COMPACT_TIME = re.compile(r"([01]\d|2[0-4])[0-5]\d")


def tidy(text: str) -> str:
    """Strip blanks, and the byte-order mark that a spreadsheet puts first."""
    return text.lstrip("\ufeff").strip()


def parse_clock(labels: Sequence[str]) -> Array | None:
    """Return the clock that all labels spell, if it has just one reading."""
    texts = [tidy(label) for label in labels]
    if all(map(NUMBER.fullmatch, texts)):
        return _read_numbers(texts)
    durations = _read_all(_duration, texts)
    if durations is not None:
        return np.array(durations, "timedelta64[ns]")
    readings = (
        _read_all(partial(_date, order), texts) for order in ("ymd", "dmy", "mdy")
    )
    found = {tuple(dates) for dates in readings if dates is not None}
    return np.array(found.pop(), "datetime64[us]") if len(found) == 1 else None


def resembles_clock(labels: Sequence[str]) -> bool:
    """Tell whether labels are made of digits as numbers and times are."""
    pattern = re.compile(r"[+-]?\d[\d.,:/ T+-]*([ap]m)?", re.IGNORECASE)
    return all(pattern.fullmatch(tidy(label)) for label in labels)


def _read_all(read: Callable[[str], Any], texts: list[str]) -> list[Any] | None:
    try:
        return [read(text) for text in texts]
    except (ValueError, OverflowError):
        return None


def _read_numbers(texts: list[str]) -> Array | None:
    if all(map(_COMPACT_DATE.fullmatch, texts)):
        return parse_clock([f"{t[:4]}-{t[4:6]}-{t[6:] or 1}" for t in texts])
    whole = _read_all(np.int64, texts)
    numbers = np.array([float(text) for text in texts] if whole is None else whole)
    padded = any(text.startswith("0") for text in texts)
    if padded and all(map(_COMPACT_TIME.fullmatch, texts)):
        # 0030 and 0100 are 70 apart as numbers, but 30 as times.
        as_numbers, as_minutes = (
            np.unique(numbers),
            np.unique(numbers - numbers // 100 * 40),
        )
        if np.diff(as_numbers, 2).any():
            is_even = not np.diff(as_minutes, 2).any()
            return parse_clock([f"{t[:2]}:{t[2:]}" for t in texts]) if is_even else None
    return numbers


def _duration(text: str) -> int:
    """Return a time of day or a time delta in nanoseconds."""
    match = TIME.fullmatch(text)
    if match is None or not (match["days"] or match["h"]):
        raise ValueError(text)
    hours = int(match["h"] or 0)
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    nanoseconds = (60 * hours + int(match["m"] or 0)) * 60 * 10**9
    nanoseconds += round(float(match["s"] or 0) * 1e9)
    nanoseconds *= -1 if match["sign"] == "-" else 1
    return int(np.int64(int(match["days"] or 0) * 86400 * 10**9 + nanoseconds))


def _date(order: str, text: str) -> Any:
    match = _DATE.fullmatch(text)
    if match is None or (match[4] is None and match[2] == "."):
        raise ValueError(text)
    fields = dict(zip(order, (match[1], match[3], match[4] or "1"), strict=True))
    if len(fields["y"]) != 4:
        raise ValueError(text)
    day = datetime.datetime(int(fields["y"]), int(fields["m"]), int(fields["d"]))
    time = match[5] or "0:00"
    if _DOTTED_TIME.fullmatch(time):  # Python would read 12.30 as 12:00:00.3
        time = time.replace(".", ":")
    if TIME.fullmatch(time):
        return day + datetime.timedelta(microseconds=_duration(time) / 1000)
    return in_utc(datetime.datetime.fromisoformat(f"{day.date()} {time}"))


def in_utc(time: Any) -> Any:
    if isinstance(time, datetime.datetime) and time.tzinfo is not None:
        return time.astimezone(datetime.UTC).replace(tzinfo=None)
    return time
