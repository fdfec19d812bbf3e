"""Segments: the runs of adjacent marked readings in each row of a mask."""

import numpy as np
from scipy.ndimage import label

from ..._typing import Array, Booleans, Floats, Integers

_ALONG_ROWS = [[0, 0, 0], [1, 1, 1], [0, 0, 0]]  # connects left and right, not rows


def label_segments(marks: Booleans) -> Integers:
    """Number the segments from 1, through all rows. Unmarked readings get 0."""
    labels, _ = label(marks, _ALONG_ROWS)
    return np.asarray(labels)


def largest_in(segments: Integers, values: Array) -> Floats:
    """Return each segment's largest value, or 0 if that is more, indexed by label."""
    largest = np.zeros(segments.max(initial=0) + 1)
    inside = segments > 0
    np.fmax.at(largest, segments[inside], values[inside])
    return largest


def with_adjoining(faulty: Booleans, gaps: Booleans) -> Booleans:
    """Return the faulty readings, together with the gaps that touch them."""
    faulty_rows = faulty.reshape(-1, faulty.shape[-1])
    segments = label_segments(faulty_rows | gaps.reshape(faulty_rows.shape))
    has_fault = largest_in(segments, faulty_rows) > 0
    return np.asarray(has_fault[segments]).reshape(faulty.shape)
