"""The functional boxplot, the outliergram and the MS-plot."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import median_abs_deviation
from sklearn.base import clone
from sklearn.covariance import MinCovDet

import functional_depth as fd
from tests import naive, reference
from tests.common import curves, depths_of, name_of

X = reference.SMOOTH
CLASSIC = [fd.FunctionalBoxplot(), fd.Outliergram(), fd.MagnitudeShapeDetector()]
each_detector = pytest.mark.parametrize(
    "detector",
    [*CLASSIC, fd.DepthOutlierDetector(contamination="auto")],
    ids=name_of,
)


def test_boxplot_agrees_with_fdaoutlier():
    flagged = np.flatnonzero(fd.FunctionalBoxplot().fit_predict(X) == -1)
    assert flagged.tolist() == reference.SMOOTH_BOXPLOT_OUTLIERS


def test_boxplot_envelopes():
    boxplot = fd.FunctionalBoxplot(factor=1, levels=[0.25, 0.5, 1]).fit(X)
    ranked = X[np.argsort(-depths_of("gbd", X))]
    expected = np.array([[ranked[:k].min(0), ranked[:k].max(0)] for k in (6, 12, 24)])
    assert_array_equal(boxplot.central_envelopes_, expected)
    assert_array_equal(boxplot.median_, ranked[0])
    lower, upper = expected[1]
    assert_allclose(boxplot.fences_, [2 * lower - upper, 2 * upper - lower])
    inside = ((boxplot.fences_[0] <= X) & (boxplot.fences_[1] >= X)).all(axis=1)
    assert_array_equal(boxplot.predict(X) == 1, inside)
    assert_array_equal(boxplot.whiskers_, [X[inside].min(0), X[inside].max(0)])


def test_outliergram_follows_the_published_formulas():
    n, model = len(X), fd.Outliergram().fit(X)
    mei = np.array([(x <= X).mean() for x in X])
    a0, a1 = -2 / (n * (n - 1)), 2 * (n + 1) / (n - 1)
    distances = a0 + a1 * mei + a0 * n**2 * mei**2 - depths_of("gbd", X)
    assert_allclose(model.coordinates(X), np.column_stack([mei, depths_of("gbd", X)]))
    assert_allclose(model.distances_, distances, atol=1e-12)
    first, third = np.percentile(distances, [25, 75])
    assert_allclose(-model.offset_, third + 1.5 * (third - first))


def test_ms_plot_follows_the_published_formulas():
    sample = curves(n=200).data
    model = fd.MagnitudeShapeDetector().fit(sample)
    outlyingness = (sample - np.median(sample, axis=0)) / median_abs_deviation(sample)
    points = np.column_stack([outlyingness.mean(axis=1), outlyingness.var(axis=1)])
    assert_allclose(model.coordinates(sample), points)
    expected = MinCovDet(random_state=0).fit(points).mahalanobis(points)
    assert_allclose(-model.score_samples(sample), expected, rtol=0.2, atol=0.2)


@each_detector
@pytest.mark.parametrize("n", [3, 30])
def test_identical_curves(detector, n):
    for curve in (np.zeros(8), np.full(8, 0.1), np.sin(np.arange(8))):
        fitted = clone(detector).fit(np.tile(curve, (n, 1)))
        assert_array_equal(
            fitted.predict([curve, curve + 9 * (-1) ** np.arange(8)]), [1, -1]
        )


@pytest.mark.parametrize("detector", CLASSIC, ids=name_of)
@pytest.mark.parametrize("shape", [np.zeros(10), np.sin(np.arange(10))])
@pytest.mark.parametrize("pinned", [False, True])
def test_no_outlier_and_exactly_one(detector, shape, pinned):
    sample = np.linspace(0, 1, 30)[:, None] + shape
    if pinned:
        sample[:, 0] = 0
    assert (clone(detector).fit_predict(sample) == 1).all()
    sample[7, 1:] += 40 * (-1) ** np.arange(9)
    labels = clone(detector).fit_predict(sample)
    assert labels[7] == -1
    # The odd curve crosses all the others, which moves their ranks too.
    assert (labels == -1).sum() == 1 or isinstance(detector, fd.Outliergram)


@each_detector
@pytest.mark.parametrize("scale", [1e300, 1e-300])
def test_units(detector, scale):
    sample = curves(3, n=50).data
    expected = clone(detector).fit(sample).score_samples(sample)
    found = clone(detector).fit(sample * scale).score_samples(sample * scale)
    assert_allclose(found, expected, rtol=1e-6, atol=1e-9)


def solar_days(n=200):
    rng, hours = np.random.default_rng(0), np.arange(48) / 2
    daylight = np.sin(np.pi * (hours - 6) / 12).clip(0).round(9) * (abs(hours - 12) < 6)
    return daylight * rng.uniform(0.6, 1, (n, 1)) * rng.normal(1, 0.05, (n, 48))


def test_a_box_of_no_height_gets_a_floor():
    days = solar_days()
    days[:2, 3], days[2] = 1e-4, 20 * days[2]
    boxplot = fd.FunctionalBoxplot().fit(days)
    assert boxplot.score_samples(days).argmin() == 2
    assert_array_equal(boxplot.predict(days[:3]), [1, 1, -1])
    ax = fd.plotting.FunctionalBoxplotDisplay.from_estimator(boxplot, days).ax_
    assert "2" in [text.get_text() for text in ax.texts]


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


def test_skew_adjusted_fences():
    sample = np.exp(X / np.abs(X).max() * 3) * (-1) ** np.arange(X.shape[1])
    boxplot = fd.FunctionalBoxplot(skew_adjusted=True).fit(sample)
    (lower, upper), m = (
        boxplot.central_envelopes_[0],
        np.array([naive.medcouple(c) for c in sample.T]),
    )
    down, up = np.exp(np.where(m >= 0, [-4 * m, 3 * m], [-3 * m, 4 * m]))
    reach = 1.5 * (upper - lower)
    assert_allclose(boxplot.fences_, [lower - down * reach, upper + up * reach])


def test_skew_adjusted_fences_spare_skewed_curves():
    alarms = []
    for seed in range(10):
        noise = curves(n=500, n_points=30, seed=seed)
        sample = np.exp(noise.data - noise.mean)
        sample[:5] += 100
        flagged = fd.FunctionalBoxplot(skew_adjusted=True).fit_predict(sample) == -1
        assert flagged[:5].all()
        alarms.append(flagged[5:].mean())
    assert np.mean(alarms) <= 0.02
