"""Read the verdicts of a monitor's ``y``."""

from typing import Any

import numpy as np

from .._typing import Integers
from .._validation import as_numbers, warn, warn_if_reordered

NORMAL, UNCHECKED, FAULT = 1, 0, -1
_MEANING = (
    "A verdict is 1 for a curve that was checked and is normal, -1 for a confirmed "
    "fault, and NaN for a curve that nobody checked."
)


def read_verdicts(y: Any, n_curves: int, names: Any) -> Integers:
    """Return one of the three verdicts for each curve, given their names or None."""
    unchecked = np.full(n_curves, UNCHECKED)
    if y is None:
        return unchecked
    given = np.asarray(y).ravel()
    if len(given) != n_curves:
        raise ValueError(
            f"y has {len(given)} verdicts, but X has {n_curves} curves. Pass one for "
            f"each curve, in pandas with y.reindex(X.index). {_MEANING}"
        )
    # True could as well mean "is a fault" as "is normal".
    has_flags = any(isinstance(each, bool) for each in given.tolist())
    try:
        values = as_numbers(y, "y").ravel()
    except (TypeError, ValueError):
        values = None
    if values is None or has_flags or set(values[values == values]) - {1, 0, -1}:
        warn(f"y is ignored, as it has values that are no verdicts. {_MEANING}")
        return unchecked
    if set(values) >= {0, 1} and FAULT not in values:
        warn(
            "y has zeros and ones and no -1, so the ones are taken as normal and the "
            f"zeros as unchecked. {_MEANING} If 1 marks a fault, fit anew with "
            "np.where(y == 1, -1, np.nan)."
        )
    warn_if_reordered(names, getattr(y, "index", None), "y")
    return np.nan_to_num(values, nan=UNCHECKED).astype(int)
