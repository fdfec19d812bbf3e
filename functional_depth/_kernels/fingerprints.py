"""Fingerprints by which a curve is known again, without keeping a copy of it."""

import numpy as np

from .._typing import Array, Floats
from .jit import kernel

# Stored estimators hold fingerprints, so a change here needs a new storage format.
_FIRST, _SECOND = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)
_MAGNITUDE, _INFINITY = np.uint64(2**63 - 1), np.uint64(0x7FF << 52)


@kernel("NT NW")
def fingerprint(bits: Array, out: Array) -> None:
    """Hash the bits of each row to two words. All zeros count alike, as do all NaN."""
    half, third = np.uint64(32), np.uint64(29)
    for i in range(len(bits)):
        first, second = _SECOND, _FIRST
        for t in range(bits.shape[1]):
            word = bits[i, t]
            size = word & _MAGNITUDE
            word = _MAGNITUDE if size > _INFINITY else word if size else size
            word = (word ^ (word >> half)) * _SECOND
            word ^= word >> third
            first, second = (first ^ word) * _FIRST, (second + word) * _SECOND
            first, second = first ^ (first >> half), second ^ (second >> third)
        out[i, 0], out[i, 1] = first, second


def fingerprints(X: Floats) -> Array:
    result = np.empty((len(X), 2), np.uint64)
    fingerprint(np.ascontiguousarray(X).reshape(len(X), -1).view(np.uint64), out=result)
    return result
