"""The mean of a depth over folds of the sample."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import spearmanr
from sklearn.ensemble import IsolationForest

from functional_depth import DepthOutlierDetector, ResampledDepth
from functional_depth.depths.adapter import SHORT_NAMES
from tests.common import curves, depths_of

X = curves(n=32, n_points=3).data


@pytest.mark.parametrize("name", SHORT_NAMES)
def test_it_is_the_mean_over_the_folds_themselves(name):
    model = ResampledDepth(name, n_splits=3, random_state=0).fit(X)
    assert sorted(np.concatenate(model.folds_)) == list(range(32))
    assert sorted(map(len, model.folds_)) == [10, 11, 11]
    expected = np.mean([depths_of(name, X[fold], X) for fold in model.folds_], axis=0)
    assert_allclose(model.score_samples(X), expected, atol=1e-12)


def test_max_samples_limits_the_reference():
    model = ResampledDepth(n_splits=2, max_samples=10).fit(X)
    assert len(set(np.concatenate(model.folds_))) == 10


@pytest.mark.parametrize(("options", "largest"), [({}, 10), ({"max_samples": 9}, 3)])
def test_small_folds_name_the_largest_usable_count(options, largest):
    with pytest.raises(ValueError, match=f"largest usable n_splits is {largest}"):
        ResampledDepth("bd3", n_splits=11, **options).fit(X)
    ResampledDepth("bd3", n_splits=largest, **options).fit(X)


def test_any_estimator_serves_and_is_not_fitted_in_place():
    forest = IsolationForest(n_estimators=10, random_state=0)
    depths = depths_of(
        ResampledDepth(forest, n_splits=2, random_state=0), X, [[0] * 3, [99] * 3]
    )
    assert depths.shape == (2,)
    assert not hasattr(forest, "estimators_")


@pytest.mark.parametrize("name", ["gbd", "cbd", "gbd_o"])
def test_ranks_agree_with_the_full_depth(name):
    sample = curves(n=150, n_points=30).data
    fast = depths_of(ResampledDepth(name, random_state=0), sample)
    assert spearmanr(fast, depths_of(name, sample)).statistic > 0.97


@pytest.mark.parametrize("n_jobs", [2, -1])
def test_n_jobs_changes_nothing(n_jobs):
    sample = curves(n=1500, n_points=30).data
    serial, parallel = (
        depths_of(ResampledDepth("gbd_o", n_jobs=jobs, random_state=0), sample)
        for jobs in (None, n_jobs)
    )
    assert_array_equal(serial, parallel)


def test_a_detector_takes_each_curve_out_of_its_fold():
    model = ResampledDepth("gbd", n_splits=2, random_state=0)
    detector = DepthOutlierDetector(model).fit(X)
    for i in range(5):
        rests = [X[fold[fold != i]] for fold in detector.depth_.folds_]
        expected = np.mean([depths_of("gbd", rest, X[[i]]) for rest in rests])
        assert_allclose(detector.depths_[i], expected, atol=1e-12)
