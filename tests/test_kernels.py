"""The fast paths that only large samples reach."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import rankdata

from functional_depth._kernels.sorting import sort_rows
from tests.common import depths_of

SHAPES = {
    "normal": lambda z: z,
    "tied": lambda z: z.round(1),
    "constant": lambda z: 0 * z,
    "skewed": lambda z: np.exp(9 * z),
    "gaps": lambda z: np.where(z > 2, np.nan, z),
    "huge": lambda z: np.tanh(z) * 1.7e308,
    "tiny": lambda z: z * 1e-320,
}


@pytest.mark.parametrize("shape", SHAPES)
@given(st.integers(0, 999), st.integers(1990, 3000))
def test_sort_rows(shape, seed, n):
    rows = SHAPES[shape](np.random.default_rng(seed).normal(size=(2, n)))
    expected = np.sort(rows)
    sort_rows(rows)
    assert_array_equal(rows, expected)


@pytest.mark.parametrize("shape", sorted(set(SHAPES) - {"gaps"}))
def test_gbd_of_a_large_sample_follows_from_its_ranks(shape):
    n = 5000
    X = SHAPES[shape](np.random.default_rng(0).normal(size=(n, 3)))
    below, above = rankdata(X, "min", axis=0) - 1, n - rankdata(X, "max", axis=0)
    missed = (below * (below - 1) + above * (above - 1)) / (n * (n - 1))
    assert_allclose(depths_of("gbd", X), 1 - missed.mean(axis=1), atol=1e-12)
