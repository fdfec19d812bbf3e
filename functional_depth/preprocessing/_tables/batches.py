"""Find the runs of a batch column or a trigger, and name them."""

from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Integers
from ..._validation import quote, quote_some, warn

_MOSTLY_DISTINCT = 0.9
_BETWEEN = -1  # the id of a row that is in no cycle


class Marks(NamedTuple):
    """What ``by`` says of each row."""

    ids: Integers  # its place in `values`, or `_BETWEEN`
    values: list[Hashable] | None  # None for a trigger


def read_marks(by: Any) -> Marks:
    """Read a pandas Series with a value for each row."""
    import pandas as pd

    ids, distinct = pd.factorize(by)
    # A file's whole numbers become floats if one is missing.
    values = pd.Series(distinct).convert_dtypes().tolist()
    if not all(isinstance(value, bool) for value in values):
        return Marks(ids, values)
    is_on = np.array([*values, False])[ids]
    return Marks(np.where(is_on, 0, _BETWEEN), None)


def find_runs(ids: Integers, times: Array, by_start: bool) -> tuple[Integers, Integers]:
    """Return the rows that are in a run, run after run, and the run of each.

    Rows are taken in the order of time, unless that of the table has fewer runs: there
    cycles may overlap, or each have a clock that starts anew. With ``by_start``, such
    runs are then sorted by their starts.
    """
    order = np.argsort(times, kind="stable")
    in_time = _number_runs(ids[order])
    in_table = _number_runs(ids)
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


def _number_runs(ids: Integers) -> Integers:
    is_inside = ids != _BETWEEN
    starts = is_inside & (np.diff(ids, prepend=_BETWEEN) != 0)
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
        names = [marks.values[id_] for id_ in marks.ids[firsts]]
        if len(set(names)) < len(names):
            _warn_if_few_come_back(names)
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


def _warn_if_few_come_back(names: list[Hashable]) -> None:
    """Batch numbers do not recur, so one that does was probably cut in two."""
    counts = Counter(names)
    if len(counts) > _MOSTLY_DISTINCT * len(names):
        repeated = quote_some(name for name, count in counts.items() if count > 1)
        warn(
            f"Only {repeated} comes back, yet for that all cycles are named by (value, "
            "start). If a stray or blank cell has cut a batch in two, mend that cell."
        )


def warn_of_short_runs(
    marks: Marks, firsts: Integers, n_kept: int, minimum: int
) -> None:
    """Warn of the runs that start in these rows. A trigger may chatter unremarked."""
    if not len(firsts) or (marks.values is None and n_kept):
        return
    values = [True] if marks.values is None else marks.values
    named = quote_some(dict.fromkeys(values[id_] for id_ in marks.ids[firsts]))
    warn(
        f"{len(firsts):,} of {len(firsts) + n_kept:,} runs of by ({named}) have fewer "
        f"than min_readings={minimum}, and are left out. To keep aborted batches, "
        "lower that. If several machines take turns in the log, pass one at a time. If "
        "by is a signal, make it a trigger, as in by=force > 30."
    )
