"""Segments of faulty readings."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from functional_depth._numerics.segments import joined_to


@given(st.integers(0, 999))
def test_only_gaps_that_touch_a_fault_join_it(seed):
    states = np.random.default_rng(seed).integers(3, size=(2, 2, 9))
    faulty, gaps = states == 1, states == 2
    literal = faulty.copy()
    for _ in range(9):
        literal[..., 1:] |= gaps[..., 1:] & literal[..., :-1]
        literal[..., :-1] |= gaps[..., :-1] & literal[..., 1:]
    assert_array_equal(joined_to(faulty, gaps), literal)
