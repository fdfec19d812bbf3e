"""Bridging a faulty stretch."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth._expected.stretches import bridged
from tests.faults import T


@given(st.integers(0, 999), st.floats(0, 0.99))
def test_a_bridge_is_the_conditional_mean(seed, memory):
    rng = np.random.default_rng(seed)
    x, faulty = rng.normal(size=12).round(), rng.random(12) < 0.5
    covariance, sound = memory ** np.abs(T[:12, None] - T[:12]), ~faulty
    weights = np.linalg.solve(covariance[sound][:, sound], x[sound])
    found = bridged(x[None], faulty[None], np.array(memory))[0]
    assert_allclose(found, covariance[:, sound] @ weights, atol=1e-9)
