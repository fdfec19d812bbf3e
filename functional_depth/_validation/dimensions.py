"""Which of an xarray's dimensions holds the curves, the channels and the points."""

import re
from itertools import permutations
from typing import Any

import numpy as np

from .._typing import Array
from .grid import clock_of, is_ordered
from .wording import quote, quote_some

# The roles of a dimension, numbered as the axes of (n_curves, n_channels, n_points).
_CURVES = 0
_CHANNELS = 1
_POINTS = 2

_TIME = re.compile(
    r"(t|time|timepoint|timestamp|point|step|second|minute|hour|lag|wavelength"
    r"|wavenumber|freq|frequency|position|depth|angle)s?|.*_time|time_.*"
)
_CURVE_NAME = (
    r"(curve|instance|case|epoch|trial|run|subject|beat|obs|observation|record|batch"
    r"|id)s?(_id)?"
)
_CHANNEL_NAME = (
    r"(channel|chan|ch|variable|var|sensor|component|feature|signal|ax[ei])s?"
)
_SOURCE_NAME = r"(station|member|serie|realization)s?(_id)?"
_SAMPLE_NAME = r"samples?(_id)?"
# A time may date the curves, and a sample may be a curve or a point.
_ROLES_BY_NAME = {
    _CURVE_NAME: {_CURVES},
    _CHANNEL_NAME: {_CHANNELS},
    _SOURCE_NAME: {_CURVES, _CHANNELS},
    _SAMPLE_NAME: {_CURVES, _POINTS},
    _TIME.pattern: {_CURVES, _POINTS},
}


def is_xarray(X: Any) -> bool:
    return hasattr(X, "dims") and hasattr(X, "coords") and hasattr(X, "ndim")


def is_dataset(X: Any) -> bool:
    return hasattr(X, "data_vars") and hasattr(X, "coords")


def has_tables(X: Any) -> bool:
    """Tell whether ``X`` is a Dataset whose variables are more than one curve each."""
    return is_dataset(X) and any(table.ndim > 1 for table in X.data_vars.values())


def variables_as_frame(dataset: Any) -> Any:
    """Return a Dataset's variables as a frame, without coordinates such as a height."""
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
    if _may_hold_points(widest, rows) and not _may_hold_points(widest, points):
        rows, points = points, rows
    is_name_taken = "variable" in (*dataset.dims, *dataset.coords)
    channels = "channel" if is_name_taken else "variable"
    return dataset.to_dataarray(channels).transpose(rows, channels, points)


def coordinate(X: Any, dimension: Any) -> Array | None:
    return np.asarray(X.coords[dimension].values) if dimension in X.coords else None


def is_time(dimension: Any) -> bool:
    return bool(_TIME.fullmatch(str(dimension).lower()))


def time_dimension(curve: Any) -> Any:
    """Return the last dimension of one curve, unless only its first is a time."""
    first, last = curve.dims[0], curve.dims[-1]
    return first if is_time(first) and not is_time(last) else last


def own_clock(curve: Any) -> Array | None:
    """Return the coordinate along one curve, if it is a clock."""
    labels = coordinate(curve, time_dimension(curve)) if curve.ndim else None
    clock = clock_of(labels)
    return labels if clock is not None and is_ordered(clock) else None


def order_dimensions(X: Any) -> tuple[Any, ...]:
    """Return the dimensions as (curves, points) or (curves, channels, points).

    The given order stands unless a name rules it out. A table is never transposed: its
    rows may well be times, each with a profile.
    """
    if X.ndim != 3:
        return tuple(X.dims)
    possible = {name: _possible_roles(X, name) for name in X.dims}
    is_any_certain = any(len(roles) == 1 for roles in possible.values())

    def score(order: tuple[Any, ...]) -> tuple[int, bool]:
        n_fitting = sum(role in possible[name] for role, name in enumerate(order))
        return n_fitting, is_any_certain and is_time(order[_POINTS])

    return max(permutations(X.dims), key=score)  # of equals, the first: the given one


def seems_transposed(X: Any) -> bool:
    """Tell whether the curves are taken along a time, and their points along none."""
    first, *_, last = order_dimensions(X)
    if not is_time(first) or is_time(last):
        return False
    is_sample = str(last).lower().startswith("sample")
    return X.ndim == 3 or is_sample or not _may_hold_points(X, last)


def _may_hold_points(X: Any, dimension: Any) -> bool:
    return _POINTS in _possible_roles(X, dimension)


def _possible_roles(X: Any, dimension: Any) -> set[int]:
    """Return the roles that a dimension's name allows, or else its coordinate."""
    for pattern, roles in _ROLES_BY_NAME.items():
        if re.fullmatch(pattern, str(dimension).lower()):
            return roles
    labels = coordinate(X, dimension)
    if labels is not None:
        if labels.dtype.kind in "mM":
            return {_CURVES, _POINTS}
        if labels.dtype.kind in "OU" and not re.search(r"\d", str(labels[:1])):
            return {_CURVES, _CHANNELS}  # words
    return {_CURVES, _CHANNELS, _POINTS}
