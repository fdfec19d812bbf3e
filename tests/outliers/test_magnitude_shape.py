"""The MS-plot."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import median_abs_deviation
from sklearn.covariance import MinCovDet

import functional_depth as fd
from tests import naive
from tests.channels import on_one_scale, with_channels
from tests.common import curves
from tests.outliers.solar import solar_days


def test_ms_plot_follows_the_published_formulas():
    sample = curves(n=200).data
    model = fd.MagnitudeShapeDetector().fit(sample)
    outlyingness = (sample - np.median(sample, axis=0)) / median_abs_deviation(sample)
    points = np.column_stack([outlyingness.mean(axis=1), outlyingness.var(axis=1)])
    assert_allclose(model.coordinates(sample), points)
    expected = MinCovDet(random_state=0).fit(points).mahalanobis(points)
    assert_allclose(-model.score_samples(sample), expected, rtol=0.2, atol=0.2)


def test_the_ms_plot_leaves_out_points_at_which_most_curves_agree():
    days = solar_days()
    days[:30, :8] = 1e-4
    whole, daytime = (
        fd.MagnitudeShapeDetector().fit(d) for d in (days, days[:, 13:36])
    )
    assert_allclose(whole.shape_, daytime.shape_)
    assert (whole.predict(days) == -1).mean() < 0.1


@pytest.mark.parametrize("sign", [1, -1])
def test_the_ms_plot_leaves_out_dawn_when_days_differ_in_length(sign):
    rng, from_noon = np.random.default_rng(0), np.arange(48) / 2 - 12
    length = 12 + 4 * np.cos(2 * np.pi * np.arange(365) / 365)[:, None]
    days = np.cos(np.pi * from_noon / length) * (abs(from_noon) < length / 2)
    days *= sign * rng.uniform(0.6, 1, (365, 1)) * rng.normal(1, 0.05, (365, 48))
    days[0] *= 3
    flagged = fd.MagnitudeShapeDetector().fit_predict(days) == -1
    assert flagged[0]
    assert flagged.mean() < 0.15


def test_the_ms_plot_keeps_small_counts():
    counts = np.random.default_rng(0).poisson(1.1, (400, 12))  # a third are zero
    outlyingness = (counts - np.median(counts, axis=0)) / median_abs_deviation(counts)
    model = fd.MagnitudeShapeDetector().fit(counts)
    assert_allclose(model.shape_, outlyingness.var(axis=1))


def test_the_ms_plot_does_not_move_with_scikit_learn():
    # Our own figures: they tie the oldest and the newest supported version together.
    model = fd.MagnitudeShapeDetector().fit(curves(n=200).data)
    assert_allclose(np.diag(model.covariance_), [1.604255, 0.0317803], rtol=1e-5)


def test_joint_outlyingness_follows_its_definition():
    data = with_channels(41, 2)
    detector = fd.MagnitudeShapeDetector().fit(data)
    directions = detector._outlyingness._directions
    points = on_one_scale(data).transpose(2, 0, 1)
    vectors = np.array(
        [naive.directional_outlyingness(at, directions) for at in points]
    )
    magnitude = vectors.mean(axis=0)
    assert_allclose(detector.magnitude_, magnitude, atol=1e-9)
    assert_allclose(detector.shape_, ((vectors - magnitude) ** 2).sum(2).mean(0))
