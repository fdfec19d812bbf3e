"""Stretches of faulty readings, in arrays with a row for each curve and channel."""

import numpy as np
from scipy.ndimage import label

from ..._numerics.robust import divide
from ..._typing import Array, Booleans, Floats, Integers

_CHANCE = 1e-5  # small, as ties come in spells
_ALONG_ROWS = [[0, 0, 0], [1, 1, 1], [0, 0, 0]]


def numbered(marks: Booleans) -> Integers:
    """Number the stretches from 1, through all rows. Other readings get 0."""
    return np.asarray(label(marks, _ALONG_ROWS)[0])


def largest_in(stretches: Integers, values: Array) -> Floats:
    """Return the largest value of each stretch, by its number, and 0 at least."""
    largest = np.zeros(stretches.max(initial=0) + 1)
    inside = stretches > 0
    np.fmax.at(largest, stretches[inside], values[inside])
    return largest


def with_adjoining(faulty: Booleans, gaps: Booleans) -> Booleans:
    """Add the gaps that touch a fault, so that no repair leans on a guess."""
    rows = faulty.reshape(-1, faulty.shape[-1])
    stretches = numbered(rows | gaps.reshape(rows.shape))
    return np.asarray(largest_in(stretches, rows)[stretches] > 0).reshape(faulty.shape)


def explained_by_rounding(
    curves: Floats, runs: Booleans, sensitivity: float
) -> Booleans:
    """Mark the runs that are likely, given the ties in the rest of their curve."""
    at = np.nonzero(runs.any(axis=2))
    steps = np.diff(np.where(runs[at], np.nan, curves[at]))
    tie_rates = divide((steps == 0).sum(axis=1), (~np.isnan(steps)).sum(axis=1))
    stretches = numbered(runs[at] & ~np.isnan(curves[at]))
    ties = (np.bincount(stretches.ravel())[stretches] - 1) * sensitivity
    chances = curves.shape[2] * tie_rates[:, None] ** ties.clip(0)
    explained = np.zeros(runs.shape, bool)
    explained[at] = (stretches > 0) & (chances > _CHANCE)
    return explained
