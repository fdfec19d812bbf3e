"""The band depths, on the paths that only long curves or large samples reach."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from functional_depth.depths.band import _corrected
from tests import naive
from tests.common import depths_of


@pytest.mark.parametrize("name", ["bd", "cbd", "cgbd", "gbd_i", "gbd_o"])
@pytest.mark.parametrize("n_points", [70, 700])
def test_long_rough_curves_with_ties_and_padding(name, n_points, monkeypatch):
    monkeypatch.setattr(_corrected, "_SET_BYTES", 1)  # cBD tables only the first word
    rng = np.random.default_rng(0)
    X = (rng.normal(0, 0.3, (44, n_points)) + rng.normal(0, 3, (44, 1))).round(1)
    X[np.arange(n_points) >= rng.integers(n_points // 2, n_points, (44, 1))] = 0
    X[:, 0], X[1] = 0, X[39]
    w = naive.weights_of(None, n_points)
    expected = [getattr(naive, name)(x, X[:40], w) for x in X[38:42]]
    assert_allclose(depths_of(name, X[:40], X[38:42]), expected, atol=1e-12)


@pytest.mark.parametrize("name", ["bd", "cbd", "cgbd", "gbd_o"])
def test_more_queries_than_a_set_holds(name):
    X = np.random.default_rng(0).normal(size=(1100, 4)).round(1)
    w = naive.weights_of(None, 4)
    found = depths_of(name, X[:6], X)[::37]
    assert_allclose(
        found, [getattr(naive, name)(x, X[:6], w) for x in X[::37]], atol=1e-12
    )


def test_more_curves_than_narrow_codes_hold():
    n = 17_000
    X = np.arange(float(n))[:, None] + [0, 0]
    rows = np.array([0, 5000, n - 1])
    held = rows * (n - 1 - rows) + n - 1
    for name in "bd", "cgbd":
        assert_allclose(depths_of(name, X, X[rows]), held / (n * (n - 1) / 2))
