"""Find the runs of a batch column or a trigger, and name them."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Integers
from ..._validation import quote, warn

_BETWEEN = -1  # the code of a row that is in no cycle


class Marks(NamedTuple):
    """What ``by`` says of each row."""

    codes: Integers  # its place in `values`, or `_BETWEEN`
    values: list[Hashable] | None  # None for a trigger


def read_marks(by: Any) -> Marks:
    """Read a pandas Series with a value for each row."""
    import pandas as pd

    codes, distinct = pd.factorize(by)
    # A file's whole numbers become floats if one is missing.
    values = pd.Series(distinct).convert_dtypes().tolist()
    if not all(isinstance(value, bool) for value in values):
        return Marks(codes, values)
    is_on = np.array([*values, False])[codes]
    return Marks(np.where(is_on, 0, _BETWEEN), None)


def find_runs(
    codes: Integers, times: Array, by_start: bool
) -> tuple[Integers, Integers]:
    """Return the rows that are in a run, run after run, and the run of each.

    Rows are taken in the order of time, unless that of the table has fewer runs: there
    cycles may overlap, or each have a clock that starts anew. With ``by_start``, such
    runs are then sorted by their starts.
    """
    order = np.argsort(times, kind="stable")
    in_time = _number_runs(codes[order])
    in_table = _number_runs(codes)
    if in_time.max(initial=_BETWEEN) <= in_table.max(initial=_BETWEEN):
        return order[in_time >= 0], in_time[in_time >= 0]
    _warn_if_time_goes_back(in_table, times)
    order = order[in_table[order] >= 0]
    runs = in_table[order]
    if by_start:
        _, firsts = np.unique(runs, return_index=True)
        runs = firsts.argsort().argsort()[runs]
    by_run = np.argsort(runs, kind="stable")
    return order[by_run], runs[by_run]


def _number_runs(codes: Integers) -> Integers:
    is_inside = codes != _BETWEEN
    starts = is_inside & (np.diff(codes, prepend=_BETWEEN) != 0)
    return np.where(is_inside, starts.cumsum() - 1, _BETWEEN)


def _warn_if_time_goes_back(runs: Integers, times: Array) -> None:
    goes_back = (times[1:] < times[:-1]) & (np.diff(runs) == 0) & (runs[1:] >= 0)
    if goes_back.any():
        at = goes_back.argmax()
        warn(
            f"The time goes back within a cycle, from {quote(times[at])} to "
            f"{quote(times[at + 1])}, and the readings are sorted by it. If it starts "
            "anew in each file that was joined, pass a clock that runs on, as from "
            "pandas.concat(..., ignore_index=True)."
        )


def name_runs(marks: Marks, firsts: Integers, starts: list[Any]) -> list[Hashable]:
    """Name runs, given the first row and the start of each."""
    names = starts
    if marks.values is not None:
        names = [marks.values[code] for code in marks.codes[firsts]]
        if len(set(names)) < len(names):
            names = list(zip(names, starts, strict=True))
    seen = set()
    for name in names:
        if name in seen:
            raise ValueError(
                f"Two cycles would be named {quote(name)}, as the times repeat. If the "
                "clocks went back, give the times their zone, with tz_localize(zone, "
                "ambiguous='infer'). Otherwise pass a clock that runs on, or a by with "
                "a value of its own for each cycle."
            )
        seen.add(name)
    return names


def warn_if_few_are_kept(n_kept: int, n_runs: int, marks: Marks, minimum: int) -> None:
    """A trigger may chatter, but a batch column has few short runs."""
    if not n_kept or (marks.values is not None and 2 * n_kept < n_runs):
        warn(
            f"{n_runs - n_kept:,} of {n_runs:,} runs of by have fewer than "
            f"min_readings={minimum}, and are left out. If several machines take turns "
            "in the log, pass one at a time. If by is a signal, make it a trigger, as "
            "in by=force > 30."
        )
