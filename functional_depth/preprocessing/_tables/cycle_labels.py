"""Columns that describe a whole cycle, such as its product, and are not judged."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Floats, Integers
from ..._validation import names_a_run, quote, warn
from .batches import read_marks
from .in_and_out import as_pandas

_MIN_COUNTED = 10  # fewer settings may rise from cycle to cycle by chance


def read_labels(
    frame: Any, columns: list[Hashable], rows: Integers, runs: Integers
) -> dict[Hashable, Any]:
    """Return each run's category, for the columns that can be labels and are."""
    import pandas as pd

    labels = {}
    for name in columns:
        cells = as_pandas(frame[name])
        kind = pd.api.types.infer_dtype(cells)
        if kind not in ("string", "categorical") and not names_a_run(name):
            continue
        ids, values = read_marks(cells)
        if values is None:  # booleans are readings
            continue
        given = np.flatnonzero(ids[rows] >= 0)  # a label may stand in one row only
        ids, of_ids = ids[rows[given]], runs[given]
        changes = np.flatnonzero((np.diff(ids) != 0) & (np.diff(of_ids) == 0))
        if not len(changes):
            of_runs = np.full(runs.max(initial=-1) + 1, -1)
            of_runs[of_ids] = ids
            labels[name] = pd.Categorical(np.array([*map(str, values), None])[of_runs])
        elif 2 * len(set(of_ids[changes])) < runs[-1] + 1:
            at = changes[0]
            raise ValueError(
                f"Column {quote(name)} changes from {quote(values[ids[at]])} to "
                f"{quote(values[ids[at + 1]])} within a cycle, in row "
                f"{rows[given[at + 1]]}, though it is constant in most. Mend that row, "
                "or drop the column. If it holds readings, pass any text as na_values."
            )
    return labels


def warn_of_counters(
    readings: Floats, channels: list[Hashable], bounds: Integers
) -> None:
    """Warn of channels that number the runs, which start at these ``bounds``."""
    for name, values in zip(channels, readings, strict=True):
        firsts = values[bounds[:-1]]
        rises = len(firsts) >= _MIN_COUNTED and (np.diff(firsts) > 0).all()
        if rises and np.array_equal(firsts.repeat(np.diff(bounds)), values):
            warn(
                f"Column {quote(name)} is constant within each cycle and rises from "
                "one to the next. As a channel it will make every later cycle odd. If "
                "it is a counter, drop it, or pass it as by."
            )
