"""Answers that anyone can see, on every kind of sound curves."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from functional_depth import DepthOutlierDetector, DepthTrimmedMean
from tests.kinds import KINDS, T

EVERYWHERE, ONE_POINT = T >= 0, T == 12
GAPS = {
    "none": T < 0,
    "unfinished": T >= 33,
    "late start": T < 25,
    "scattered": np.random.default_rng(0).random(len(T)) < 0.2,
}


@pytest.fixture(scope="module", params=KINDS)
def sample(request):
    """Training curves, and new ones of the same kind."""
    rng = np.random.default_rng(0)
    return np.split(rng.permutation(KINDS[request.param](rng, 360)), [160])


@pytest.fixture(scope="module")
def detector(sample):
    return DepthOutlierDetector(contamination="auto").fit(sample[0])


def first_channel(X):
    return X[:, 0] if X.ndim == 3 else X


def moved(X, n_ranges, where, sample):
    """Add so many times the range of the sample's first channel to that channel."""
    X = X.copy()
    first_channel(X)[:, where] += n_ranges * np.ptp(first_channel(np.vstack(sample)))
    return X


@pytest.mark.parametrize("gaps", GAPS)
def test_sound_curves_pass(gaps, sample, detector):
    new = np.where(GAPS[gaps], np.nan, sample[1])
    assert (detector.predict(new) == -1).mean() <= 0.08


@pytest.mark.parametrize("n_ranges", [4, -1000])
@pytest.mark.parametrize("where", [EVERYWHERE, ONE_POINT], ids=["shift", "spike"])
def test_gross_faults_are_found_though_the_sample_has_some(where, n_ranges, sample):
    train, new = sample
    dirty = np.vstack([moved(train[:8], n_ranges, where, sample), train[8:]])
    detector = DepthOutlierDetector(contamination="auto").fit(dirty)
    assert (detector.depths_[:8] < detector.offset_).all()
    assert (detector.predict(moved(new[:40], n_ranges, where, sample)) == -1).all()


@pytest.mark.parametrize("gaps", GAPS)
def test_up_is_told_from_down_by_what_is_seen(gaps, sample, detector):
    signs = np.repeat([1, -1], 10)
    odd = moved(sample[1][:20], 10 * signs[:, None], EVERYWHERE, sample)
    why = detector.explain(np.where(GAPS[gaps], np.nan, odd))
    words = np.where(signs > 0, "higher than usual", "lower than usual")
    apart = why.reason == "out of step with the other channels"
    assert ((why.reason == words) | apart).all()
    assert (why.channel == 0).all()
    assert (first_channel(why.region) == ~GAPS[gaps]).all()
    assert not GAPS[gaps][why.peak].any()


def test_a_code_in_an_unfinished_curve_is_located(sample, detector):
    odd = moved(sample[1][:20], -100, ONE_POINT, sample)
    why = detector.explain(np.where(GAPS["unfinished"], np.nan, odd))
    assert why.is_outlier.all()
    assert_array_equal(why.peak, 12)
    assert first_channel(why.region)[:, 12].all()
    assert not why.region[..., GAPS["unfinished"]].any()


@pytest.mark.parametrize("where", [EVERYWHERE, ONE_POINT], ids=["shift", "spike"])
def test_the_mean_stays_among_the_sound_curves(where, sample):
    train = sample[0]
    dirty = np.vstack([moved(train[:16], 1000, where, sample), train[16:]])
    location = DepthTrimmedMean().fit(dirty).location_
    assert (train.min(axis=0) <= location).all()
    assert (location <= train.max(axis=0)).all()
