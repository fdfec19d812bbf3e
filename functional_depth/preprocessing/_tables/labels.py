"""Columns that describe a whole cycle, such as its product, and are not judged."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Floats, Integers
from ..._validation import names_a_run, quote, warn
from .frames import as_pandas
from .runs import read_marks

_FEWEST_COUNTED = 10  # fewer settings may rise from cycle to cycle by chance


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
        codes, values = read_marks(cells)
        if values is None:  # booleans are readings
            continue
        given = np.flatnonzero(codes[rows] >= 0)  # a label may stand in one row only
        codes, of_codes = codes[rows[given]], runs[given]
        changes = np.flatnonzero((np.diff(codes) != 0) & (np.diff(of_codes) == 0))
        if not len(changes):
            of_runs = np.full(runs.max(initial=-1) + 1, -1)
            of_runs[of_codes] = codes
            labels[name] = pd.Categorical(np.array([*map(str, values), None])[of_runs])
        elif 2 * len(set(of_codes[changes])) < runs[-1] + 1:
            at = changes[0]
            raise ValueError(
                f"Column {quote(name)} changes from {quote(values[codes[at]])} to "
                f"{quote(values[codes[at + 1]])} within a cycle, in row "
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
        rises = len(firsts) >= _FEWEST_COUNTED and (np.diff(firsts) > 0).all()
        if rises and np.array_equal(firsts.repeat(np.diff(bounds)), values):
            warn(
                f"Column {quote(name)} is constant within each cycle and rises from "
                "one to the next. As a channel it will make every later cycle odd. If "
                "it is a counter, drop it, or pass it as by."
            )
