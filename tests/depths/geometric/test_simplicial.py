"""The simplicial depth."""

import numpy as np
from numpy.testing import assert_allclose

import functional_depth as fd
from tests.common import depths_of


def test_sampled_simplices_estimate_the_exact_depth():
    X = np.random.default_rng(0).normal(size=(14, 3))
    sampled = fd.SimplicialDepth(n_simplices=20_000, random_state=0)
    assert_allclose(depths_of(sampled, X), depths_of("simplicial", X), atol=0.015)
    assert (depths_of(sampled, X) == depths_of(sampled, X)).all()
