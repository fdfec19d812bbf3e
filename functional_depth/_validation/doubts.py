"""Warnings about input that can be used, but is probably not what the user thinks."""

import re
from collections import Counter
from typing import Any

import numpy as np

from .._typing import CurvesLike, Floats
from .cells import TO_INDEX, separator_hint
from .dimensions import is_xarray, names_its_points, seems_turned
from .frames import CHANNEL_LEVEL, has_channels, is_frame
from .labels import column_labels, point_labels
from .text import NUMBER, tidy
from .wording import as_text, quote, warn

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?"
    "|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?"
)
_WEEKDAY = "(mon|tue|tues|wed|wednes|thu|thur|thurs|fri|sat|satur|sun)(day)?"
_NAME = re.compile(rf"(?<![a-z])({_MONTH}|{_WEEKDAY})(?![a-z])\.?")
# A number, a date or a time, whatever its precision.
_FIGURE = re.compile(
    r"[+-]?\.?\d([\d.,:/ +-]|[te][+-]?\d)*(z|[ap]m|st|nd|rd|th|days?)?"
)


def warn_if_doubtful(X: CurvesLike, curves: Floats) -> None:
    """Warn of a column that is no point, and of axes in the wrong order."""
    labels = point_labels(X)
    if labels is not None:
        _warn_of_labels(X, list(labels))
    if is_xarray(X) and X.ndim == 2 and seems_turned(X):
        warn(
            f"Each row of X is taken as a curve, but its rows are {quote(X.dims[0])}. "
            "If the curves run along that dimension, transpose X."
        )
    named = (
        is_frame(X)
        or hasattr(X, "data_matrix")
        or (is_xarray(X) and names_its_points(X))
    )
    if curves.ndim == 3 and not named:
        _, n_channels, n_points = curves.shape
        if n_points <= 4 and n_channels >= 3 * n_points:
            warn(
                f"X is read as {n_channels} channels of {n_points} points. If its last "
                "axis holds the channels, pass X.transpose(0, 2, 1)."
            )


def warn_if_sparse(curves: Floats) -> None:
    """Warn if a typical reading has too few others at its point to be ranked."""
    counts = (~np.isnan(curves)).sum(axis=0).ravel()
    enough = (
        np.clip(len(curves) // 10, 3, 10) if len(curves) > 4 else min(2, len(curves))
    )
    if counts[counts < enough].sum() > counts.sum() / 2:
        warn(
            "The curves share too few points to be compared: most readings are at "
            "times when hardly any other curve has one. Put them on one grid with "
            "preprocessing.CurveInterpolator(n_points=...)."
        )


def _warn_of_labels(X: CurvesLike, labels: list[Any]) -> None:
    if isinstance(labels[0], tuple):
        _warn_of_joined_variables(X)
        return
    for label in labels:
        if (
            isinstance(label, str)
            and re.search(r"[;\t]", label)
            and separator_hint(label)
        ):
            warn(f"Column {quote(label)} has several labels. {separator_hint(label)}")
            return
    odd = _of_another_pattern(labels) or _out_of_step(X, labels)
    if odd:
        warn(
            f"Column {' and column '.join(map(quote, odd))} will be taken as a point "
            f"of the curves, though the other labels follow another pattern. {TO_INDEX}"
        )
    elif _are_readings(X, labels):
        warn(
            f"The column labels, such as {quote(labels[0])}, look like readings. If "
            "the file has no header, read it with header=None (in polars, "
            "has_header=False)."
        )


def _pattern(label: Any) -> str:
    """Blank out the figures, months and weekdays of a label."""
    text = _NAME.sub("#", tidy(as_text(label)).lower())
    return re.sub(r"#[# ]*", "#", _FIGURE.sub("#", text)).strip()


def _of_another_pattern(labels: list[Any]) -> list[Any]:
    patterns = list(map(_pattern, labels))
    usual, count = Counter(patterns).most_common(1)[0]
    places = [j for j, pattern in enumerate(patterns) if pattern != usual]
    if "#" not in usual or len(places) > 2 or count < 3:
        return []
    in_the_middle = all(1 < j < len(labels) - 2 for j in places)
    if len(labels) == 12 and in_the_middle and _NAME.match(str(labels[0]).lower()):
        return []  # the months in a language that spells one or two differently
    return [labels[j] for j in places]


def _out_of_step(X: CurvesLike, labels: list[Any]) -> list[Any]:
    """Find a first or last number that is far from the run of all the others."""
    clock = column_labels(X)
    if clock is None or clock.dtype.kind not in "iuf" or len(clock) < 6:
        return []
    numbers = clock.astype(np.float64)
    for place, rest in (0, numbers[1:]), (-1, numbers[:-1]):
        reach = 2 * np.abs(np.diff(rest)).max()
        near = rest.min() - reach <= numbers[place] <= rest.max() + reach
        if _is_ordered(rest) and not _is_ordered(numbers) and not near:
            return [labels[place]]
    return []


def _is_ordered(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    return bool((steps > 0).all() or (steps < 0).all())


def _are_readings(X: CurvesLike, labels: list[Any]) -> bool:
    if not all(isinstance(label, str) and NUMBER.match(label) for label in labels):
        return False
    clock = column_labels(X)
    if clock is None or clock.dtype.kind not in "iuf":
        return False
    rises = np.diff(clock) > 0
    # A clock may start again, as a spectrum from two detectors does, but not often.
    return bool((rises[1:] != rises[:-1]).sum() > max(2, len(clock) / 8))


def _warn_of_joined_variables(X: CurvesLike) -> None:
    """Warn of what pandas' pivot makes of several value columns."""
    names = list(getattr(getattr(X, "columns", None), "names", ()))
    if len(names) == 2 and names[0] is None and names[1] and not has_channels(X):
        variables = X.columns.get_level_values(0).unique()
        if len(variables) > 1:
            warn(
                f"The columns under {quote(variables[0])} and {quote(variables[1])} "
                "are joined into one curve. If they are channels, say so with "
                f"X.rename_axis(columns=[{CHANNEL_LEVEL!r}, {names[1]!r}])."
            )
