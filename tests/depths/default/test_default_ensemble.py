"""The default depth and its members."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import logsumexp
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.metrics import roc_auc_score

import functional_depth as fd
from functional_depth.depths.adapter import as_depth
from tests.common import IGNORE_MANY, STRICT, curves, depths_of
from tests.kinds import showers


def samples(model):
    # Misses come by the sample, not by the curve, so a rate needs many samples.
    return [curves(model, 150, 30, seed) for seed in range(200)]


@pytest.mark.parametrize("k", range(5))
def test_a_member_of_the_default_scores_and_refits_by_itself(k):
    X = curves(n=60).data.round()
    detector = fd.DepthOutlierDetector().fit(X[:45])
    member, expected = detector.depth_.estimators_[k], detector.explain(X).member_scores
    assert_array_equal(member.score_samples(X), expected[:, k])
    assert_array_equal(clone(member).fit(X[:45]).score_samples(X), expected[:, k])


def test_the_default_is_a_soft_minimum():
    X = curves(6, n=60).data
    scores = fd.DepthOutlierDetector().fit(X).explain(X).member_scores
    handicaps = [2, 4, 1, 0, 1]
    assert_allclose(depths_of("auto", X), -logsumexp(-scores - handicaps, axis=1))


def test_a_resample_of_the_default_draws_new_neighbours():
    X = curves(n=60).data
    X[:30] += 20
    fitted = as_depth("auto").fit(X)
    depths_in = fitted.resample_scorer(X)
    # Unlike the training scores, a resample keeps the scales of the whole sample.
    assert np.corrcoef(depths_in(np.arange(60)), fitted.score(X))[0, 1] > 0.98
    assert depths_in(np.r_[0, 30 + np.arange(59) % 30]).argmin() == 0


@pytest.mark.parametrize("model", range(7))
def test_the_default_handles_every_model(model):
    errors, aucs, flags, truths = [], [], [], []
    for sample in samples(model):
        detector = fd.DepthOutlierDetector(contamination="auto", sensitivity=STRICT)
        flags.append(detector.fit_predict(sample.data) == -1)
        truths.append(sample.target == -1)
        # Fitting the depth takes nearly all the time, so the mean shares this one.
        mean = fd.DepthTrimmedMean(FrozenEstimator(detector.depth_)).fit(sample.data)
        errors.append(np.mean((mean.location_ - sample.mean) ** 2))
        if model:
            aucs.append(roc_auc_score(sample.target, detector.depths_))
    assert_array_equal(mean.depths_, fd.DepthTrimmedMean().fit(sample.data).depths_)
    flags, truths = np.concatenate(flags), np.concatenate(truths)
    assert np.mean(errors) <= 0.014
    assert flags[~truths].mean() <= 0.01
    if model:
        assert np.mean(aucs) >= 0.99
        assert flags[truths].mean() >= 0.95


def test_a_thinned_reference_ignores_row_order_and_units():
    X = curves(1, n=1200).data
    assert_allclose(
        depths_of("auto", X[::-1] * 7 + 3)[::-1], depths_of("auto", X), atol=1e-9
    )


def test_rounding_noise_in_equal_slopes_is_no_signal():
    X = np.linspace(0, 1, 40)[:, None] + np.sin(np.arange(20))
    detector = fd.DepthOutlierDetector(contamination="auto").fit(X)
    assert_array_equal(detector.explain(X).member_scores[:, 1], 0)


def screen(X):
    return fd.DepthOutlierDetector(contamination="auto").fit(X)


@pytest.mark.parametrize("seed", range(4))
def test_one_reading_far_above_the_range_is_found_among_showers(seed):
    X = showers(np.random.default_rng(seed), 120)
    odd = X[100:].copy()
    odd[:, 12] += 2.5 * np.ptp(X)
    assert_array_equal(screen(X[:100]).predict(odd), -1)


def test_a_spike_is_found_in_curves_of_three_points(rng):
    X = rng.normal(size=(70, 1)) + rng.normal(0, 0.05, (70, 3))
    assert_array_equal(screen(X[:60]).predict(X[60:] + np.array([0, 0.5, 0])), -1)


@pytest.mark.filterwarnings(IGNORE_MANY)  # one curve of three
def test_sound_curves_may_leave_the_range_that_three_curves_show():
    flags = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(53, 1)) + rng.normal(0, 0.05, (53, 72))
        flags.append(screen(X[:3]).predict(X[3:]) == -1)
    assert np.mean(flags) <= 0.03
