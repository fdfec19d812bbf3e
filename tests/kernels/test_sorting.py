"""The sort that also returns the order."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from functional_depth._kernels.sorting import sort_with_order
from tests.kernels.values import SHAPES


@pytest.mark.parametrize("shape", SHAPES)
@given(st.integers(0, 999), st.integers(1, 3000))
def test_sort_with_order(shape, seed, n):
    values = SHAPES[shape](np.random.default_rng(seed).normal(size=n))
    row = values.copy()
    order = sort_with_order(row[None])[0]
    assert_array_equal(row, np.sort(values))
    assert_array_equal(values[order], row)
    assert_array_equal(np.sort(order), np.arange(n))
