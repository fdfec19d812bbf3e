"""A canonical order of curves, so that results do not depend on the order of rows."""

import numpy as np

from ._typing import Array, Floats, Integers

_SIGN = np.int64(-(2**63))


def row_keys(X: Floats) -> Array:
    """Return a byte string for each row, which compares and sorts as the row does."""
    values = X + 0.0  # a copy without negative zeros
    values[np.isnan(values)] = np.nan  # NaN has many bit patterns
    bits = values.view(np.int64)
    bits ^= (bits >> 63) | _SIGN
    if np.little_endian:
        bits.byteswap(inplace=True)
    return bits.view(f"V{8 * X.shape[1]}").ravel()


def row_order(X: Floats) -> Integers:
    """Return the indices that sort the rows lexicographically."""
    order = np.argsort(X[:, 0])
    first = X[order, 0]
    if (first[:-1] < first[1:]).all():
        return order
    return np.argsort(row_keys(X), kind="stable")


def canonical_rows(X: Floats, at_most: int | None = None) -> Floats:
    """Return a copy with sorted rows, thinned evenly if there are too many."""
    order = row_order(X)
    if at_most is not None and len(X) > at_most:
        order = order[(2 * np.arange(at_most) + 1) * len(X) // (2 * at_most)]
    return X[order]
