"""Which of an xarray's dimensions holds the curves, the channels and the points."""

import re
from itertools import permutations
from typing import Any

import numpy as np

from .._typing import Array
from .wording import quote, quote_some

_CURVES, _CHANNELS, _POINTS = range(3)
# The roles that a name leaves open. A time may date the curves, and a sample may be a
# curve or a point.
_TIME = re.compile(
    r"(t|time|timepoint|timestamp|point|step|second|minute|hour|lag|wavelength"
    r"|wavenumber|freq|frequency|position|depth|angle)s?|.*_time|time_.*"
)
_OPEN_ROLES = {
    r"(curve|instance|case|epoch|trial|run|subject|beat|obs|observation|record|batch"
    r"|id)s?(_id)?": {_CURVES},
    r"(channel|chan|ch|variable|var|sensor|component|feature|signal|ax[ei])s?": {
        _CHANNELS
    },
    r"(station|member|serie|realization)s?(_id)?": {_CURVES, _CHANNELS},
    rf"samples?(_id)?|{_TIME.pattern}": {_CURVES, _POINTS},
}


def is_xarray(X: Any) -> bool:
    return hasattr(X, "dims") and hasattr(X, "coords") and hasattr(X, "ndim")


def is_dataset(X: Any) -> bool:
    return hasattr(X, "data_vars") and hasattr(X, "coords")


def has_tables(X: Any) -> bool:
    """Tell whether ``X`` is a Dataset whose variables are more than one curve each."""
    return is_dataset(X) and any(table.ndim > 1 for table in X.data_vars.values())


def variables_as_frame(dataset: Any) -> Any:
    """Leave out the coordinates, such as a station's height: they are no readings."""
    return dataset.to_dataframe()[list(dataset.data_vars)]


def as_data_array(dataset: Any) -> Any:
    """Make a Dataset's variables the channels of one array."""
    variables = dict(dataset.data_vars)
    widest = max(variables.values(), key=lambda variable: variable.ndim)
    if len(variables) == 1:
        return widest
    alike = [name for name, v in variables.items() if set(v.dims) == set(widest.dims)]
    if widest.ndim > 2:
        raise ValueError(
            f"The Dataset's variables are its channels, but {quote(widest.name)} has "
            f"{widest.ndim} dimensions. Pass it alone, or select or stack some, so "
            "that only those of the curves and of the points are left."
        )
    if len(alike) < len(variables):
        others = [name for name in variables if name not in alike]
        raise ValueError(
            f"The Dataset's variables are its channels, but {quote_some(others)} and "
            f"{quote(alike[0])} have other dimensions. Select the channels, as in "
            f"X[{alike[:3]}]."
        )
    rows, points = widest.dims
    if _POINTS in _open_roles(widest, rows) - _open_roles(widest, points):
        rows, points = points, rows
    channels = (
        "channel" if "variable" in (*dataset.dims, *dataset.coords) else "variable"
    )
    return dataset.to_dataarray(channels).transpose(rows, channels, points)


def coordinate(X: Any, dimension: Any) -> Array | None:
    return np.asarray(X.coords[dimension].values) if dimension in X.coords else None


def is_time(dimension: Any) -> bool:
    return bool(_TIME.fullmatch(str(dimension).lower()))


def roles(X: Any) -> tuple[Any, ...]:
    """Return the dimensions as (curves, points) or (curves, channels, points).

    The given order stands unless a name rules it out. A table is never turned: its rows
    may well be times, each with a profile.
    """
    if X.ndim != 3:
        return tuple(X.dims)
    open_roles = {dimension: _open_roles(X, dimension) for dimension in X.dims}
    sure = any(len(each) == 1 for each in open_roles.values())

    def merit(order: tuple[Any, ...]) -> tuple[int, bool]:
        allowed = sum(role in open_roles[name] for role, name in enumerate(order))
        return allowed, sure and is_time(order[_POINTS])

    return max(permutations(X.dims), key=merit)  # of equals, the first: the given one


def seems_turned(X: Any) -> bool:
    """Tell whether the curves are taken along a time, and their points along none."""
    first, *_, last = roles(X)
    ruled_out = _POINTS not in _open_roles(X, last)
    unnamed = (X.ndim == 3 or str(last).lower().startswith("sample")) and not is_time(
        last
    )
    return is_time(first) and (ruled_out or unnamed)


def _open_roles(X: Any, dimension: Any) -> set[int]:
    for pattern, found in _OPEN_ROLES.items():
        if re.fullmatch(pattern, str(dimension).lower()):
            return found
    labels = coordinate(X, dimension)
    if labels is not None and labels.dtype.kind in "mM":
        return {_CURVES, _POINTS}
    if (
        labels is not None
        and labels.dtype.kind in "OU"
        and not re.search(r"\d", str(labels[:1]))
    ):
        return {_CURVES, _CHANNELS}
    return {_CURVES, _CHANNELS, _POINTS}
