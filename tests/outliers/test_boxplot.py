"""The functional boxplot."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import functional_depth as fd
from tests import naive
from tests.common import curves, depths_of
from tests.outliers.solar import solar_days
from tests.reference import SMOOTH, SMOOTH_BOXPLOT_OUTLIERS


def test_boxplot_agrees_with_fdaoutlier():
    flagged = np.flatnonzero(fd.FunctionalBoxplot().fit_predict(SMOOTH) == -1)
    assert flagged.tolist() == SMOOTH_BOXPLOT_OUTLIERS


def test_boxplot_envelopes():
    boxplot = fd.FunctionalBoxplot(factor=1, levels=[0.25, 0.5, 1]).fit(SMOOTH)
    ranked = SMOOTH[np.argsort(-depths_of("gbd", SMOOTH))]
    expected = np.array([[ranked[:k].min(0), ranked[:k].max(0)] for k in (6, 12, 24)])
    assert_array_equal(boxplot.central_envelopes_, expected)
    assert_array_equal(boxplot.median_, ranked[0])
    lower, upper = expected[1]
    assert_allclose(boxplot.fences_, [2 * lower - upper, 2 * upper - lower])
    inside = ((boxplot.fences_[0] <= SMOOTH) & (boxplot.fences_[1] >= SMOOTH)).all(
        axis=1
    )
    assert_array_equal(boxplot.predict(SMOOTH) == 1, inside)
    assert_array_equal(
        boxplot.whiskers_, [SMOOTH[inside].min(0), SMOOTH[inside].max(0)]
    )


def test_a_box_of_no_height_gets_a_floor():
    days = solar_days()
    days[:2, 3], days[2] = 1e-4, 20 * days[2]
    boxplot = fd.FunctionalBoxplot().fit(days)
    assert boxplot.score_samples(days).argmin() == 2
    assert_array_equal(boxplot.predict(days[:3]), [1, 1, -1])
    ax = fd.plotting.FunctionalBoxplotDisplay.from_estimator(boxplot, days).ax_
    assert "2" in [text.get_text() for text in ax.texts]


def test_skew_adjusted_fences():
    sample = np.exp(SMOOTH / np.abs(SMOOTH).max() * 3) * (-1) ** np.arange(
        SMOOTH.shape[1]
    )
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
