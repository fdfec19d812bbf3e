"""The paper's seven models."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.common import curves


@pytest.mark.parametrize(
    ("model", "target", "exponent"), [(0, 1, 1.5), (6, 1, 2), (6, -1, 0.2)]
)
def test_mean_and_covariance(model, target, exponent):
    sample = curves(model, 80_000, 6, contamination=0.5)
    t, X = np.arange(1, 7) / 6, sample.data[sample.target == target]
    assert_allclose([sample.grid_points, sample.mean], [t, 4 * t])
    assert_allclose(X.mean(axis=0), 4 * t, atol=0.02)
    assert_allclose(np.cov(X.T), np.exp(-(abs(t - t[:, None]) ** exponent)), atol=0.025)


@pytest.mark.parametrize(
    ("model", "lengths"),
    [(1, {30}), (2, {30}), (3, set(range(1, 31))), (4, {2}), (5, {5})],
)
def test_contamination(model, lengths):
    sample = curves(model, 5000, 30)
    steps = ((sample.data - sample.mean) / 25).round()
    odd = steps[sample.target == -1]
    assert not steps[sample.target == 1].any()
    assert 0.08 < len(odd) / 5000 < 0.12
    assert set(np.abs(odd.sum(axis=1))) == lengths
    assert (odd < 0).any() == (model > 1)


@pytest.mark.parametrize(
    "options", [{"model": 7}, {"contamination": 2}, {"model": 5, "n_spikes": 99}]
)
def test_bad_arguments(options):
    with pytest.raises(ValueError, match="must be"):
        curves(**options)
