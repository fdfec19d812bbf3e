"""Kernel ridge regression, with its leave-one-out errors."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth.classification._kernel_ridge import fit_ridge


@given(st.integers(0, 999), st.integers(2, 9))
def test_the_ridge_equals_a_literal_fit_without_each_curve(seed, n_centers):
    rng = np.random.default_rng(seed)
    points, centers = rng.integers(0, 3, (9, 2)), np.arange(n_centers)  # with ties
    kernel = np.exp(-np.square(points[:, None] - points[centers]).sum(axis=2) / 2)
    targets, weights = rng.normal(size=(9, 2)), rng.uniform(0.2, 3, 9)

    def solve(penalty, weights):
        left = kernel.T * weights
        gram = left @ kernel + penalty * kernel[centers]
        return kernel @ np.linalg.pinv(gram, 1e-12) @ left @ targets

    def errors(penalty):
        without = weights * (1 - np.eye(9))
        return targets - [solve(penalty, w)[i] for i, w in enumerate(without)]

    penalties = 10 ** (np.arange(-6, 3) / 2)
    best = min(penalties, key=lambda penalty: (weights @ errors(penalty) ** 2).sum())
    coefficients, found = fit_ridge(kernel, centers, targets, weights)
    assert_allclose(found, errors(best), atol=1e-3)
    assert_allclose(kernel @ coefficients, solve(best, weights), atol=1e-3)
