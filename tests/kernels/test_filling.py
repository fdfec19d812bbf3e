"""The kernels that fill gaps."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from functional_depth._kernels import filling


@given(st.lists(st.sampled_from([0, 1, 2, 3, np.inf]), min_size=1), st.data())
def test_the_smallest_values_come_as_in_a_stable_sort(values, data):
    count = data.draw(st.integers(1, len(values)))
    expected = np.argsort(values, kind="stable")[:count]
    assert filling._smallest(np.array(values), count).tolist() == expected.tolist()
