"""Finding one edge in a curve."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth._sample.edge import Edge
from tests import naive


@given(st.integers(0, 999), st.integers(1, 4), st.integers(1, 3), st.booleans())
def test_an_edge_is_matched_by_least_squares(seed, length, reach, falls):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 4, length) * (-1.0 if falls else 1.0)
    edge = Edge(4, shape / abs(shape.sum()), 1.0, reach, np.zeros(14))
    X = 1.0 * rng.integers(0, 4, (5, 14))
    expected = [naive.explained_by_edge(x, 4, edge.shape, reach) for x in X]
    assert_allclose(edge.match(X).explained, expected, atol=1e-9)
