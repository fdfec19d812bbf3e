"""Knowing a training curve again."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_array_equal

from functional_depth import DepthOutlierDetector, EnsembleDepth
from functional_depth._numerics.training_curves import TrainingCurves
from tests.common import curves, tied_problems
from tests.corruptions import traces
from tests.kinds import showers

RECIPE = np.where(np.arange(40) < 20, 20.0, 50.0)


@given(tied_problems())
def test_the_first_equal_row_is_found(problem):
    X, queries, _ = problem
    rows = [[i for i, x in enumerate(X) if (x == q).all()] for q in queries]
    expected = [found[0] if found else -1 for found in rows]
    assert_array_equal(TrainingCurves.of(X).find(queries), expected)


@pytest.mark.parametrize("code", [-999, 1e36])
@pytest.mark.parametrize("n_codes", [1, 30])
@pytest.mark.parametrize("recipe", [RECIPE, 0 * RECIPE, 0 * RECIPE + 7])
def test_codes_make_no_other_curve_a_copy(recipe, n_codes, code):
    X = np.tile(recipe, (100, 1))
    X[range(n_codes), range(n_codes)] = code
    assert_array_equal(TrainingCurves.of(X).find(X[-1:] + 0.1), -1)


def test_a_code_hides_no_wrong_set_point_beside_a_sensor(rng):
    X = np.stack([rng.normal(size=(100, 40)), np.tile(RECIPE, (100, 1))], axis=1)
    X[0, 1, 5] = -999
    detector = DepthOutlierDetector(contamination="auto").fit(X)
    X[:, 1, 20:] = 55
    assert_array_equal(detector.predict(X), -1)


def test_days_of_rain_are_known_in_single_precision(rng):
    X = showers(rng, 80) * (np.arange(80) % 2)[:, None]
    training = TrainingCurves.of(X)
    assert_array_equal(training.find(X.astype("f4").astype(float)), training.find(X))


def test_the_default_depth_knows_a_rounded_curve_as_the_detector_does():
    X = curves().data
    depth = EnsembleDepth().fit(X)
    assert_array_equal(depth.score_samples(X.round(3)), depth.score_samples(X))


@pytest.mark.parametrize("n", [20, 60])
@pytest.mark.parametrize("where", [slice(None), slice(9, 10), slice(20, 30)])
def test_an_outlier_that_moves_farther_out_stays_flagged(n, where):
    n_flagged = 0
    for seed, size in enumerate(np.geomspace(0.3, 8, 30)):
        X = traces(np.random.default_rng(seed), n)
        fault = np.zeros(X.shape[1])
        fault[where] = size
        X[0] += fault
        detector = DepthOutlierDetector(contamination="auto").fit(X)
        if detector.depths_[0] < detector.offset_:
            n_flagged += 1
            farther = X[0] + np.outer([0.1, 0.3, 1, 3], fault)
            assert_array_equal(detector.predict(farther), -1)
    assert n_flagged >= 5
