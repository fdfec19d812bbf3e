"""Which curves count as copies."""

import numpy as np

from functional_depth._sample import counted_once
from tests.kinds import noise


def test_copies_count_once_unless_they_are_the_rule():
    rng = np.random.default_rng(0)
    X = noise(rng, 100, 1)
    assert len(counted_once(np.vstack([X, X[[0] * 15]]), 999).curves) == 100
    assert len(counted_once(np.vstack([X, X]), 999).curves) == 100
    assert len(counted_once(X[np.arange(100) % 25], 999).curves) == 100


def test_short_curves_that_are_flat_by_chance_are_no_copies():
    X = np.random.default_rng(0).normal(size=(40, 3))
    X[:5] = np.arange(5)[:, None]
    assert len(counted_once(X, 100).curves) == 40
