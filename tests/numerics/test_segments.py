"""Segments of faulty readings."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from functional_depth._numerics.segments import joined_to, label_flat_runs, segment_sums


@given(st.integers(0, 999))
def test_only_gaps_that_touch_a_fault_join_it(seed):
    states = np.random.default_rng(seed).integers(3, size=(2, 2, 9))
    faulty, gaps = states == 1, states == 2
    literal = faulty.copy()
    for _ in range(9):
        literal[..., 1:] |= gaps[..., 1:] & literal[..., :-1]
        literal[..., :-1] |= gaps[..., :-1] & literal[..., 1:]
    assert_array_equal(joined_to(faulty, gaps), literal)


@given(st.integers(0, 999))
def test_each_reading_gets_the_length_of_its_flat_run(seed):
    X = np.random.default_rng(seed).choice([0, 0.1, 1, np.nan], (3, 9))
    literal = np.ones(X.shape)
    for row, point in np.ndindex(X.shape):
        for side in X[row, point:], X[row, point::-1]:
            literal[row, point] += np.cumprod(np.abs(np.diff(side)) <= 0.5).sum()
    assert_array_equal(segment_sums(label_flat_runs(X, 0.5)), literal)
