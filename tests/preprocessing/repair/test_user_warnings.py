"""Faults that cannot be the curves' own events are repaired with no warning."""

import numpy as np
import pytest

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import sensor

pytestmark = pytest.mark.filterwarnings("error")


def test_bursts_of_noise_in_many_curves():
    rng = np.random.default_rng(0)
    X = sensor(rng, 60)
    for row, start in enumerate(rng.integers(5, 55, 24)):
        X[row, start : start + 10] += rng.normal(0, 3, 10)
    assert CurveCleaner().fit(X).locate(X)[:24].any(axis=1).all()


def test_spikes_in_three_of_twelve_curves():
    X = sensor(np.random.default_rng(0), 12)
    X[[0, 1, 2], [10, 30, 50]] += 3
    assert CurveCleaner().fit(X).locate(X).sum() == 3
