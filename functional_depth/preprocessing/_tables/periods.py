"""The arguments that say how long periods and steps are, and where periods start."""

import datetime
import re
from numbers import Real
from typing import Any

import numpy as np

from ..._validation import are_times_of_day, as_times, warn
from .stamps import read_stamps

MINUTE = np.timedelta64(1, "m")
HOUR = 60 * MINUTE  # in minutes, as NumPy would round half of "1 h" down to zero
DAY = np.timedelta64(1, "D")
ZERO = np.timedelta64(0, "s")
_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
# Any fixed Monday will do: it makes even fortnights the same in every export.
_MONDAY = np.datetime64("1970-01-05")
# ISO 8601's, such as PT15M. Each group is named by its unit in pandas.
_ISO_DURATION = re.compile(
    r"P(?=.*\d)((?P<W>[\d.]+)W)?((?P<D>[\d.]+)D)?"
    r"(T((?P<h>[\d.]+)H)?((?P<min>[\d.]+)M)?((?P<s>[\d.]+)S)?)?"
)
# Text that pandas accepts, but in a sense that is seldom meant.
_MISLEADING = {
    r"[\d. ]*M[Ss]": "milliseconds. Months differ in length: use curves_from_long",
    r"[+-]?[\d.]*[1-9][\d.]*": "nanoseconds. Give it a unit, as in '24h'",
    r".*\d,\d.*": "if it had no comma. Write a decimal point",
}


def as_duration(value: Any, name: str) -> Any:
    """Read a length of time, which may be spelt as a time of day, such as 06:00."""
    if message := _misreading(value, name):
        warn(message)
    try:
        duration = _read_duration(value)
    except (ValueError, TypeError):
        duration = np.timedelta64("NaT", "s")
    if np.isnat(duration):
        hint = " For months or years, use curves_from_long." if name == "period" else ""
        raise ValueError(
            f"{name} must be a fixed length of time, such as '15min', '8h' or '7D', "
            f"not {value!r}.{hint}"
        )
    return duration


def _misreading(value: Any, name: str) -> str:
    """Say how pandas would misread a value, or return an empty string."""
    for pattern, sense in _MISLEADING.items():
        if isinstance(value, str) and re.fullmatch(pattern, value.strip()):
            return f"{name}={value!r} is read as {sense}."
    return ""


def _read_duration(value: Any) -> Any:
    import pandas as pd

    if isinstance(value, Real) and not isinstance(value, np.timedelta64):
        raise ValueError("A number has no unit.")
    if isinstance(value, str):
        value = value.replace("MS", "ms")  # as pandas reads it, but with no warning
        if iso := _ISO_DURATION.fullmatch(value):  # pandas misreads PT1.5H and P1M
            parts = [(n, unit) for unit, n in iso.groupdict().items() if n]
            value = sum((pd.Timedelta(float(n), u) for n, u in parts), pd.Timedelta(0))
        elif value[:1].isalpha():
            value = f"1{value}"  # "D" is one day
    if are_times_of_day([value]):
        value = as_times([value])[0].astype("m8[us]")
    return pd.Timedelta(value).to_timedelta64()


def as_period(value: Any) -> Any:
    period = as_duration(value, "period")
    if period <= ZERO:
        raise ValueError(f"period must be longer than zero, not {value!r}.")
    return period


def as_step(value: Any, period: Any) -> Any:
    if message := _misreading(value, "step"):
        raise ValueError(message)  # a table of such steps would fill the memory
    step = as_duration(value, "step")
    if not ZERO < step <= period:
        raise ValueError(
            f"step must be longer than zero and no longer than period, not {value!r}."
        )
    return step


def as_origin(value: Any) -> Any:
    """Read a date, or the name of a weekday or its first three letters or more."""
    if isinstance(value, str) and len(value) >= 3:
        for days, name in enumerate(_WEEKDAYS):
            if name.startswith(value.lower()):
                return _MONDAY + days * DAY
    if isinstance(value, str | datetime.date | np.datetime64):
        try:
            origin = read_stamps(np.array([value])).times[0]
        except ValueError:
            origin = np.datetime64("NaT", "s")
        if not np.isnat(origin):
            return origin
    raise ValueError(
        "origin must be a date, such as '2025-01-06', or a weekday's name, such as "
        f"'Monday', not {value!r}. To start at a time of day, use offset."
    )


def warn_if_unanchored(period: Any) -> None:
    """Warn if, with no origin, the periods depend on the day that a series starts."""
    if DAY % period:
        warn(
            "The period does not divide a day, and is counted from this series' first "
            "day. So the curves of an export that starts on another day will not line "
            "up with these. Pass origin: a date, or a weekday such as 'Monday'."
        )
