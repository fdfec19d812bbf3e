"""Which curves count as copies."""

import numpy as np

from functional_depth._sample import counted_once


def test_short_curves_that_are_flat_by_chance_are_no_copies():
    X = np.random.default_rng(0).normal(size=(40, 3))
    X[:5] = np.arange(5)[:, None]
    assert len(counted_once(X, 100).curves) == 40
