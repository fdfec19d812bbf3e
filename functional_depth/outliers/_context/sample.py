"""Choose the curves that the regressions are fitted to, whatever the order of rows."""

from collections.abc import Callable

import numpy as np

from ..._kernels.fingerprints import fingerprints
from ..._numerics.channels import side_by_side
from ..._numerics.rows import row_order
from ..._typing import Array, Floats, Integers
from .sources import Source
from .variables import Category, Channel, Cycle, Number, Trend, Variable

_CURVES = 1024  # at most,
_CURVES_PER_LABEL = 8  # unless the categories are too many for that
_SMOOTH: dict[str, Callable[[Floats], Variable]] = {
    "number": Number,
    "cycle": Cycle,
    "trend": Trend,
    "channel": Channel,
}


def learn_variables(
    sources: list[Source], values: list[Array], curves: Floats
) -> tuple[list[Variable], Integers]:
    """Return a variable for each source, and the rows to learn from.

    The categories take turns in these rows, so a rare one is there in full.
    """
    categories = {
        v: Category(values[v])
        for v, source in enumerate(sources)
        if source.kind == "category"
    }
    ids = {v: category.ids(values[v]) for v, category in categories.items()}
    keys = [ids.get(v, x) for v, x in enumerate(values) if x.ndim == 1]
    rows = row_order(np.column_stack([side_by_side(curves), *keys]))
    hashes = fingerprints(np.arange(float(len(rows)))[:, None])[:, 0]
    rows = rows[hashes.argsort()]
    if ids:
        turns = np.min([_count_earlier(x[rows]) for x in ids.values()], axis=0)
        rows = rows[turns.argsort(kind="stable")]
    n_labels = sum(len(category.labels) for category in categories.values())
    rows = rows[: max(_CURVES, _CURVES_PER_LABEL * n_labels)]
    variables = [
        categories.get(v) or _SMOOTH[source.kind](values[v][rows])
        for v, source in enumerate(sources)
    ]
    return variables, rows


def _count_earlier(ids: Integers) -> Integers:
    """Return for each entry how many before it are the same."""
    order = ids.argsort(kind="stable")
    counts = np.empty(len(ids), np.intp)
    counts[order] = np.arange(len(ids)) - np.searchsorted(ids[order], ids[order])
    return counts
