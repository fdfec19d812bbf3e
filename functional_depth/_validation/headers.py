"""What the labels of a table's columns show to be wrong with it."""

import re
from collections import Counter
from typing import Any

import numpy as np

from .cells import TO_INDEX, separator_hint
from .description import Description
from .frames import CHANNEL_LEVEL, has_channels
from .grid import is_ordered, wraps_around
from .text import NUMBER, tidy
from .wording import as_text, quote, quote_some

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?"
    "|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?"
)
_WEEKDAY = "(mon|tue|tues|wed|wednes|thu|thur|thurs|fri|sat|satur|sun)(day)?"
_NAME = re.compile(rf"(?<![a-z])({_MONTH}|{_WEEKDAY})(?![a-z])\.?")
# A number, a date or a time, whatever its precision.
_FIGURE = re.compile(r"[+-]?\.?\d([\d.,:/ +-]|[te][+-]?\d)*")
_UNIT = re.compile(r"#[^\W\d_]{1,7}\b")  # which may change along a scale: 9M, 1Y


def doubt_of_header(curves: Description) -> str:
    """Return a warning about the labels of the points, or nothing."""
    labels = [] if curves.points is None else list(curves.points)
    if not labels:
        return ""
    if isinstance(labels[0], tuple):
        return _doubt_of_joined_variables(curves.frame)
    for label in labels:
        if (
            isinstance(label, str)
            and re.search(r"[;\t]", label)
            and separator_hint(label)
        ):
            return f"Column {quote(label)} has several labels. {separator_hint(label)}"
    odd = _of_another_pattern(labels) or _out_of_step(curves, labels)
    if odd:
        names = (
            quote_some(odd, 5) if len(odd) > 2 else " and column ".join(map(quote, odd))
        )
        return (
            f"Column {names} will be taken as a point of the curves, though the other "
            f"labels follow another pattern. {TO_INDEX}"
        )
    if _are_sorted_as_text(curves, labels):
        return (
            f"The columns {quote_some(labels, 5)} are in the order of text, not in "
            "that of their numbers or times. Put them in the order in which the curves "
            "run."
        )
    return _are_readings(curves, labels) * (
        f"The column labels, such as {quote(labels[0])}, look like readings. If "
        "the file has no header, read it with header=None (in polars, "
        "has_header=False)."
    )


def name_points(labels: Any) -> bool:
    """Tell whether labels are places along a curve: times, quantities or months."""
    counts = list(map(str, labels)) == list(map(str, range(len(labels))))
    places = sum(_pattern(label).startswith("#") for label in labels)
    return not counts and 2 * places > len(labels)


def _pattern(label: Any) -> str:
    """Blank out the figures, units, months and weekdays of a label."""
    text = _NAME.sub("#", tidy(as_text(label)).lower())
    text = re.sub(r"#[# ]*", "#", _FIGURE.sub("#", text))
    return re.sub(r"#[# ]*", "#", _UNIT.sub("#", text)).strip()


def _of_another_pattern(labels: list[Any]) -> list[Any]:
    patterns = list(map(_pattern, labels))
    usual, count = Counter(patterns).most_common(1)[0]
    odd = [label for label, p in zip(labels, patterns, strict=True) if p != usual]
    if "#" not in usual or count < max(3, len(odd) + 1):
        return []
    if re.match(
        {7: _WEEKDAY, 12: _MONTH}.get(len(labels), "$"), str(labels[0]).lower()
    ):
        return []  # a week or a year, in a language that spells some names otherwise
    # Several numbered series side by side, as x1, x2, y1, y2, are meant so.
    series = Counter(p for p in patterns if p != usual and "#" in p)
    return [] if max(series.values(), default=0) > 2 else odd


def _out_of_step(curves: Description, labels: list[Any]) -> list[Any]:
    """Find a first or last number that is far from the run of all the others."""
    clock = curves.clock
    if clock is None or clock.dtype.kind not in "iuf" or len(clock) < 6:
        return []
    numbers = clock.astype(np.float64)
    for place, rest in (0, numbers[1:]), (-1, numbers[:-1]):
        reach = 2 * np.abs(np.diff(rest)).max()
        near = rest.min() - reach <= numbers[place] <= rest.max() + reach
        if is_ordered(rest) and not (
            is_ordered(numbers) or near or wraps_around(clock)
        ):
            return [labels[place]]
    return []


def _are_sorted_as_text(curves: Description, labels: list[Any]) -> bool:
    """Tell t0, t1, t10, t2 and April, August, December from labels in their order."""
    if not all(isinstance(label, str) for label in labels) or len(labels) < 3:
        return False
    if labels != sorted(labels) or len(set(map(_pattern, labels))) > 1:
        return False
    if curves.clock is not None:
        return not is_ordered(curves.clock)
    if all(_NAME.fullmatch(label.lower()) for label in labels):
        return len(labels) > 4
    figures = [
        list(map(float, re.findall(r"\d+(?:\.\d+)?", label))) for label in labels
    ]
    return len({re.sub(r"[\d.]", "", x) for x in labels}) == 1 and figures != sorted(
        figures
    )


def _are_readings(curves: Description, labels: list[Any]) -> bool:
    if not all(isinstance(label, str) and NUMBER.match(label) for label in labels):
        return False
    clock = curves.clock
    if clock is None or clock.dtype.kind not in "iuf":
        return False
    rises = np.diff(clock) > 0
    # A clock may start again, as a spectrum from two detectors does, but not often.
    return bool((rises[1:] != rises[:-1]).sum() > max(2, len(clock) / 8))


def _doubt_of_joined_variables(frame: Any) -> str:
    """Warn of what pandas' pivot makes of several value columns."""
    names = list(getattr(getattr(frame, "columns", None), "names", ()))
    if len(names) != 2 or names[0] is not None or not names[1] or has_channels(frame):
        return ""
    first, *others = frame.columns.get_level_values(0).unique()
    if not others:
        return ""
    return (
        f"The columns under {quote(first)} and {quote(others[0])} are joined into one "
        "curve. If they are channels, say so with "
        f"X.rename_axis(columns=[{CHANNEL_LEVEL!r}, {names[1]!r}])."
    )
