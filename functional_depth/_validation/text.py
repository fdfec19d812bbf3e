"""Read text that is plainly numbers, dates or times, as a CSV file's labels are."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._typing import Array

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
# 06:30, 6:30:15.5 pm, or a time delta such as "1 days 06:30:00".
TIME = re.compile(
    r"(?:(?P<days>[+-]?\d+) days?,? ?)?"
    r"(?:(?P<sign>[+-])?(?P<h>\d+):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d+)?))?)?"
    r"(?: ?(?P<half>[ap])m)?",
    re.IGNORECASE,
)
# Two or three numbers in any order, and perhaps a time: 2025-03, 31.03.2025 06:30.
_DATE = re.compile(
    r"(?P<first>\d+)(?P<mark>[-/.])(?P<second>\d\d?)(?:(?P=mark)(?P<third>\d+))?"
    r"(?:[T ]+(?P<time>.+))?"
)
_DOTTED_TIME = re.compile(r"\d\d?(\.[0-5]\d){1,2}")  # 12.30
# 202503 or 20250331
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?")
_COMPACT_TIME = re.compile(r"([01]\d|2[0-4])[0-5]\d")  # 0630
_CLOCK_LIKE = re.compile(r"[+-]?\d[\d.,:/ T+-]*([ap]m)?", re.IGNORECASE)
_NANOSECONDS_PER_MINUTE = 60 * 10**9
_NANOSECONDS_PER_DAY = 24 * 60 * _NANOSECONDS_PER_MINUTE


def tidy(text: str) -> str:
    """Strip blanks, and the byte-order mark that a spreadsheet puts first."""
    return text.lstrip("\ufeff").strip()


def parse_clock(labels: Sequence[str]) -> Array | None:
    """Return the clock that all labels spell, or None if it is ambiguous."""
    texts = [tidy(label) for label in labels]
    if all(map(NUMBER.fullmatch, texts)):
        return _read_numbers(texts)
    durations = _read_all(_duration, texts)
    if durations is not None:
        return np.array(durations, "timedelta64[ns]")
    candidates = set()
    for order in "ymd", "dmy", "mdy":
        dates = _read_all(partial(_date, order), texts)
        if dates is not None:
            candidates.add(tuple(dates))
    if len(candidates) != 1:
        return None
    return np.array(candidates.pop(), "datetime64[us]")


def resembles_clock(labels: Sequence[str]) -> bool:
    """Tell whether labels are made of digits as numbers and times are."""
    return all(_CLOCK_LIKE.fullmatch(tidy(label)) for label in labels)


def _read_all(read: Callable[[str], Any], texts: list[str]) -> list[Any] | None:
    """Return ``read`` of each text, or None if it fails on any."""
    try:
        return [read(text) for text in texts]
    except (ValueError, OverflowError):
        return None


def _read_numbers(texts: list[str]) -> Array | None:
    """Read numbers, unless they are dates or times written without marks."""
    if all(map(_COMPACT_DATE.fullmatch, texts)):
        return parse_clock([f"{t[:4]}-{t[4:6]}-{t[6:] or 1}" for t in texts])
    whole = _read_all(np.int64, texts)
    numbers = np.array([float(text) for text in texts] if whole is None else whole)
    padded = any(text.startswith("0") for text in texts)
    if padded and all(map(_COMPACT_TIME.fullmatch, texts)):
        # 0030 and 0100 are 70 apart as numbers, but 30 as times.
        hours, minutes = np.divmod(numbers, 100)
        if _has_equal_steps(numbers):
            return numbers
        if _has_equal_steps(60 * hours + minutes):
            return parse_clock([f"{t[:2]}:{t[2:]}" for t in texts])
        return None
    return numbers


def _has_equal_steps(numbers: Array) -> bool:
    return not np.diff(np.unique(numbers), 2).any()


def _duration(text: str) -> int:
    """Return a time of day or a time delta in nanoseconds."""
    match = TIME.fullmatch(text)
    if match is None or not (match["days"] or match["h"]):
        raise ValueError(text)
    hours = int(match["h"] or 0)
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    minutes = 60 * hours + int(match["m"] or 0)
    nanoseconds = minutes * _NANOSECONDS_PER_MINUTE
    nanoseconds += round(float(match["s"] or 0) * 1e9)
    if match["sign"] == "-":
        nanoseconds = -nanoseconds
    nanoseconds += int(match["days"] or 0) * _NANOSECONDS_PER_DAY
    return int(np.int64(nanoseconds))  # raises if it overflows


def _date(order: str, text: str) -> Any:
    """Read a date whose year, month and day come in an order such as "dmy"."""
    match = _DATE.fullmatch(text)
    if match is None:
        raise ValueError(text)
    if match["third"] is None and match["mark"] == ".":  # 2025.03 is a number
        raise ValueError(text)
    numbers = match["first"], match["second"], match["third"] or "1"
    fields = dict(zip(order, numbers, strict=True))
    if len(fields["y"]) != 4:
        raise ValueError(text)
    day = datetime.datetime(int(fields["y"]), int(fields["m"]), int(fields["d"]))
    time = match["time"] or "0:00"
    if _DOTTED_TIME.fullmatch(time):  # Python would read 12.30 as 12:00:00.3
        time = time.replace(".", ":")
    if TIME.fullmatch(time):
        return day + datetime.timedelta(microseconds=_duration(time) / 1000)
    return in_utc(datetime.datetime.fromisoformat(f"{day.date()} {time}"))


def in_utc(time: Any) -> Any:
    """Return a time that has a zone as naive UTC, and anything else as it is."""
    if isinstance(time, datetime.datetime) and time.tzinfo is not None:
        return time.astimezone(datetime.UTC).replace(tzinfo=None)
    return time
