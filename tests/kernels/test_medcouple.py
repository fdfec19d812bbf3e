"""The medcouple, a robust measure of skewness."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth._kernels.medcouple import medcouple
from tests import naive


@given(st.integers(0, 999), st.integers(1, 60), st.sampled_from([0, 1, 9]))
def test_medcouple(seed, n, decimals):
    values = np.random.default_rng(seed).lognormal(size=n).round(decimals)
    z = np.sort(values) - np.median(values)
    found = medcouple(z[z > 0], -z[z < 0][::-1], (z == 0).sum())
    assert_allclose(found, naive.medcouple(values), atol=1e-12)
