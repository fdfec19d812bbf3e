"""Segments: runs of adjacent readings along the last axis, marked or equal."""

import numpy as np

from .._typing import Array, Booleans, Floats, Integers


def label_segments(marks: Booleans) -> Integers:
    """Number the runs of marks from 1, through all rows. Other readings get 0."""
    starts = marks.copy()
    starts[..., 1:] &= ~marks[..., :-1]
    return np.asarray(starts.cumsum().reshape(marks.shape) * marks)


def label_flat_runs(X: Floats, resolution: float) -> Integers:
    """Number the runs of equal readings from 1. Each gap is a run of its own."""
    starts = np.ones(X.shape, bool)
    starts[..., 1:] = ~(np.abs(np.diff(X)) <= resolution)
    return np.asarray(starts.cumsum().reshape(X.shape))


def segment_sums(segments: Integers, values: Array | None = None) -> Array:
    """Give each reading the sum of the values in its segment, or else its length."""
    weights = None if values is None else values.ravel()
    return np.asarray(np.bincount(segments.ravel(), weights)[segments] * (segments > 0))


def joined_to(seeds: Booleans, marks: Booleans) -> Booleans:
    """Return the seeds, and the runs of marks that hold or touch one."""
    return np.asarray(segment_sums(label_segments(seeds | marks), seeds) > 0)
