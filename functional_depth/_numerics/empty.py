"""Curves that have no reading at all. No method sees them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._typing import Array, Booleans, Floats, Shape
from .channels import side_by_side


def are_empty(X: Floats) -> Booleans:
    table = side_by_side(X)
    is_empty = np.isnan(table[:, 0])  # so that whole curves are hardly looked at
    is_empty[is_empty] = np.isnan(table[is_empty]).all(axis=1)
    return np.asarray(is_empty)


def skip_empty(
    function: Callable[[Floats], Array], X: Floats, fill: Any, shape: Shape = ()
) -> Array:
    """Apply ``function`` to the curves with readings, and give the others ``fill``.

    ``shape`` is that of one curve's result.
    """
    is_empty = are_empty(X)
    if not is_empty.any():
        return function(X)
    result = np.full((len(X), *shape), fill)
    if not is_empty.all():
        result[~is_empty] = function(X[~is_empty])
    return result
