"""Warnings about a table's column labels: odd ones, a wrong order, no header."""

import re
from collections import Counter
from typing import Any

import numpy as np

from .cells import TO_INDEX, separator_hint
from .description import Description
from .frames import CHANNEL_LEVEL
from .grid import is_ordered, wraps_around
from .text import NUMBER, tidy
from .wording import as_text, quote, quote_some

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?"
    "|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?"
)
_WEEKDAY = "(mon|tue|tues|wed|wednes|thu|thur|thurs|fri|sat|satur|sun)(day)?"
_CALENDAR_NAME = re.compile(rf"(?<![a-z])({_MONTH}|{_WEEKDAY})(?![a-z])\.?")
_CALENDAR_NAMES_BY_COUNT = {7: _WEEKDAY, 12: _MONTH}
# A number, a date or a time, whatever its precision.
_FIGURE = re.compile(r"[+-]?\.?\d([\d.,:/ +-]|[te][+-]?\d)*")
_UNIT = re.compile(r"#[^\W\d_]{1,7}\b")  # which may change along a scale: 9M, 1Y
_BLANKED_RUN = re.compile(r"#[# ]*")

_MAX_QUOTED = 5  # labels in one message
_MIN_PATTERN = 3  # fewer labels than this set no pattern, and show no order
_MIN_RUN = 6  # fewer numbers than this may well be in order by chance
_MIN_SORTED_NAMES = 5  # a few months may be both in alphabetical order and in their own
_NEAR_STEPS = 2  # a number within so many of a run's widest steps belongs to it
# A clock may start again, as a spectrum from two detectors does, but not often.
_TURNS_OF_A_RESTART = 2
_LABELS_PER_TURN = 8


def header_warning(curves: Description) -> str:
    """Return a warning about the labels of the points, or an empty string."""
    labels = [] if curves.points is None else list(curves.points)
    if not labels:
        return ""
    if isinstance(labels[0], tuple):
        return _joined_variables_warning(curves.frame)
    for label in labels:
        has_separator = isinstance(label, str) and re.search(r"[;\t]", label)
        if has_separator and (hint := separator_hint(label)):
            return f"Column {quote(label)} has several labels. {hint}"
    odd = _of_another_pattern(labels) or _out_of_step(curves, labels)
    if odd:
        if len(odd) > 2:
            names = quote_some(odd, _MAX_QUOTED)
        else:
            names = " and column ".join(map(quote, odd))
        return (
            f"Column {names} will be taken as a point of the curves, though the other "
            f"labels follow another pattern. {TO_INDEX}"
        )
    if _are_sorted_as_text(curves, labels):
        return (
            f"The columns {quote_some(labels, _MAX_QUOTED)} are in the order of text, "
            "not in that of their numbers or times. Put them in the order in which the "
            "curves run."
        )
    if _are_readings(curves, labels):
        return (
            f"The column labels, such as {quote(labels[0])}, look like readings. If "
            "the file has no header, read it with header=None (in polars, "
            "has_header=False)."
        )
    return ""


def are_point_labels(labels: Any) -> bool:
    """Tell whether most labels are places along a curve: times, quantities, months."""
    are_defaults = list(map(str, labels)) == list(map(str, range(len(labels))))
    n_places = sum(_pattern(label).startswith("#") for label in labels)
    return not are_defaults and 2 * n_places > len(labels)


def _pattern(label: Any) -> str:
    """Replace figures, units, months and weekdays by #: "t12" becomes "t#"."""
    text = tidy(as_text(label)).lower()
    text = _CALENDAR_NAME.sub("#", text)
    text = _FIGURE.sub("#", text)
    text = _BLANKED_RUN.sub("#", text)
    text = _UNIT.sub("#", text)
    return _BLANKED_RUN.sub("#", text).strip()


def _of_another_pattern(labels: list[Any]) -> list[Any]:
    """Return the few labels that break the pattern of most, as "Brix" among numbers."""
    patterns = list(map(_pattern, labels))
    usual, n_usual = Counter(patterns).most_common(1)[0]
    odd = [label for label, p in zip(labels, patterns, strict=True) if p != usual]
    if "#" not in usual or n_usual < _MIN_PATTERN or n_usual <= len(odd):
        return []
    first_name = _CALENDAR_NAMES_BY_COUNT.get(len(labels), "$")
    if re.match(first_name, str(labels[0]).lower()):
        return []  # a week or a year, in a language that spells some names otherwise
    # Several numbered series side by side, as x1, x2, x3, y1, y2, y3, are meant so.
    other_series = Counter(p for p in patterns if p != usual and "#" in p)
    return [] if max(other_series.values(), default=0) >= _MIN_PATTERN else odd


def _out_of_step(curves: Description, labels: list[Any]) -> list[Any]:
    """Return a first or last number that is far from the run of all the others."""
    clock = curves.clock
    if clock is None or clock.dtype.kind not in "iuf" or len(clock) < _MIN_RUN:
        return []
    numbers = clock.astype(np.float64)
    if is_ordered(numbers) or wraps_around(clock):
        return []
    for end in 0, -1:
        rest = np.delete(numbers, end)
        margin = _NEAR_STEPS * np.abs(np.diff(rest)).max()
        is_near = rest.min() - margin <= numbers[end] <= rest.max() + margin
        if is_ordered(rest) and not is_near:
            return [labels[end]]
    return []


def _are_sorted_as_text(curves: Description, labels: list[Any]) -> bool:
    """Tell t0, t1, t10, t2 and April, August, December from labels in their order."""
    if not all(isinstance(label, str) for label in labels):
        return False
    if len(labels) < _MIN_PATTERN or labels != sorted(labels):
        return False
    if len(set(map(_pattern, labels))) > 1:
        return False
    if curves.clock is not None:
        return not is_ordered(curves.clock)
    if all(_CALENDAR_NAME.fullmatch(label.lower()) for label in labels):
        return len(labels) >= _MIN_SORTED_NAMES
    stems = {re.sub(r"[\d.]", "", label) for label in labels}
    numbers = list(map(_numbers_in, labels))
    return len(stems) == 1 and numbers != sorted(numbers)


def _numbers_in(label: str) -> list[float]:
    return [float(digits) for digits in re.findall(r"\d+(?:\.\d+)?", label)]


def _are_readings(curves: Description, labels: list[Any]) -> bool:
    """Tell whether the labels are numbers that go up and down, as a curve does."""
    if not all(isinstance(label, str) and NUMBER.match(label) for label in labels):
        return False
    clock = curves.clock
    if clock is None or clock.dtype.kind not in "iuf":
        return False
    rises = np.diff(clock) > 0
    n_turns = (rises[1:] != rises[:-1]).sum()
    return bool(n_turns > max(_TURNS_OF_A_RESTART, len(clock) / _LABELS_PER_TURN))


def _joined_variables_warning(frame: Any) -> str:
    """Warn of what pandas' pivot makes of several value columns."""
    columns = getattr(frame, "columns", None)
    names = list(getattr(columns, "names", ()))
    is_pivoted = len(names) == 2 and names[0] is None and names[1]
    if not is_pivoted:
        return ""
    first, *others = frame.columns.get_level_values(0).unique()
    if not others:
        return ""
    return (
        f"The columns under {quote(first)} and {quote(others[0])} are joined into one "
        "curve. If they are channels, say so with "
        f"X.rename_axis(columns=[{CHANNEL_LEVEL!r}, {names[1]!r}])."
    )
