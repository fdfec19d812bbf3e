"""Average the readings that share a time, and warn where that hides something."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Booleans, Floats, Integers
from ..._validation import as_text, warn
from .steps import step_text
from .zones import is_repeated_hour

_MAX_MERGED_SHARE = 0.1  # of the readings; an odd extra report needs no warning


class Averages(NamedTuple):
    """One entry for each distinct time, which may be given as the number of a cell."""

    times: Array
    means: Floats  # of shape (n_channels, n_times)
    counts: Integers  # of the readings, in the channel that has most
    differ: Booleans  # whether the readings of some channel are not all equal


def average(times: Array, readings: Floats) -> Averages:
    """Average readings of shape (n_channels, n_times), whose times are sorted."""
    is_first = np.append(True, times[1:] != times[:-1])
    means = readings[:, is_first]
    counts = np.ones(means.shape[1], np.int32)
    differ = np.zeros(means.shape[1], bool)

    # Most times have one reading, and need no more work.
    is_shared = ~is_first | np.append(~is_first[1:], False)
    if is_shared.any():
        runs = is_shared[is_first]  # which of the distinct times have several
        starts = np.flatnonzero(is_first[is_shared])
        averaged = _average_runs(readings[:, is_shared], starts)
        means[:, runs], counts[runs], differ[runs] = averaged
    return Averages(times[is_first], means, counts, differ)


def _average_runs(readings: Floats, starts: Integers) -> tuple[Array, Array, Array]:
    """Return ``means``, ``counts`` and ``differ`` of each run of readings."""
    present = ~np.isnan(readings)
    counts = np.add.reduceat(present, starts, axis=1, dtype=np.intp)
    lowest = np.fmin.reduceat(readings, starts, axis=1)
    differ = lowest < np.fmax.reduceat(readings, starts, axis=1)
    with np.errstate(invalid="ignore"):  # a channel may have no reading at a time
        sums = np.add.reduceat(np.where(present, readings, 0), starts, axis=1)
        means = np.where(differ, sums / counts, lowest)  # copies stay exact
    return means, counts.max(axis=0), np.asarray(differ.any(axis=0))


def warn_if_repeated(stamps: Averages) -> None:
    """Warn of stamps with several values, unless the clocks were put back then."""
    times = stamps.times[stamps.differ]
    counts = stamps.counts[stamps.differ]
    _, day_starts = np.unique(times.astype("M8[D]"), return_index=True)
    is_unexplained = np.ones(len(times), bool)
    for start, stop in pairwise([*day_starts, len(times)]):
        day = slice(start, stop)
        if counts[day].max() == 2 and is_repeated_hour(times[day]):
            is_unexplained[day] = False
    unexplained = times[is_unexplained]
    if len(unexplained):
        warn(
            f"{len(unexplained)} stamp(s) repeat with different values, the first at "
            f"{as_text(unexplained[0])}, and their readings are averaged. If they "
            "are of several meters, pass one at a time, or a column for each. If the "
            "time of day has a column of its own, add it to the dates. Otherwise drop "
            "or average the repeats first, as in series.groupby(level=0).mean()."
        )


def warn_if_crowded(cells: Averages, step: Any) -> None:
    """Warn if the step that was found merges many readings with different values."""
    merged = (cells.counts[cells.differ] - 1).sum()
    share = merged / cells.counts.sum()
    if share > _MAX_MERGED_SHARE:
        warn(
            f"{merged} readings ({share:.0%}) come between the regular ones, and are "
            "averaged with them. If they are of another meter, pass one at a time, or "
            f"a column for each. If not, pass step={step_text(step)!r}, or less."
        )
