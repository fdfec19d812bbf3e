"""Which of an xarray's dimensions holds the curves, the channels and the points."""

import re
from itertools import permutations
from typing import Any

import numpy as np

from .._typing import Array

_CURVES = re.compile(
    r"(curve|sample|instance|case|epoch|trial|run|subject|station|member|series|obs"
    r"|observation|record|batch|id|realization)s?(_id)?"
)
_CHANNELS = re.compile(
    r"(channel|chan|ch|variable|var|sensor|lead|component|feature|signal|ax[ei]|dim)s?"
)
_POINTS = re.compile(
    r"(t|time|timepoint|timestamp|point|step|second|minute|hour|lag|wavelength"
    r"|wavenumber|freq|frequency|position|depth|angle)s?|.*_time|time_.*"
)


def is_xarray(X: Any) -> bool:
    return hasattr(X, "dims") and hasattr(X, "coords") and hasattr(X, "ndim")


def coordinate(X: Any, dimension: Any) -> Array | None:
    return np.asarray(X.coords[dimension].values) if dimension in X.coords else None


def roles(X: Any) -> tuple[Any, ...]:
    """Return the dimensions as (curves, points) or (curves, channels, points).

    A table is never turned: its rows may well be times, each with a profile.
    """
    if X.ndim != 3:
        return tuple(X.dims)
    fits = {dimension: _fit_to_roles(X, dimension) for dimension in X.dims}
    # Of equally good orders, max takes the first, which is the given one.
    return max(
        permutations(X.dims),
        key=lambda order: sum(fits[d][role] for role, d in enumerate(order)),
    )


def seems_turned(X: Any) -> bool:
    """Tell whether a table has its points down the rows."""
    rows, columns = (_fit_to_roles(X, dimension) for dimension in X.dims)
    return rows[2] >= 4 and (columns[0] > 0 or columns[2] < 0)


def names_its_points(X: Any) -> bool:
    return _fit_to_roles(X, roles(X)[-1])[2] > 0


def _fit_to_roles(X: Any, dimension: Any) -> list[int]:
    name = str(dimension).lower()
    fits = [4 * bool(role.fullmatch(name)) for role in (_CURVES, _CHANNELS, _POINTS)]
    labels = coordinate(X, dimension)
    if labels is not None and labels.dtype.kind in "mM":
        fits[1] -= 2
        fits[2] += labels.dtype.kind == "m"
    elif labels is not None and labels.dtype.kind in "OU":
        fits[2] -= not any(character.isdigit() for character in str(labels[:1]))
    return fits
