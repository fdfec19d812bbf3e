"""What the untuned detector finds, and what it leaves alone."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import uniform_filter1d
from scipy.stats import false_discovery_control

from functional_depth import DepthOutlierDetector
from tests.common import curves

HOURS = np.linspace(0, 1, 48)
PEAKS = (
    0.3 + np.exp(-(((HOURS - 0.3) / 0.07) ** 2)) + np.exp(-(((HOURS - 0.8) / 0.1) ** 2))
)


def flags(X):
    return DepthOutlierDetector(contamination="auto").fit_predict(X) == -1


def model_0(rng, n, n_points=48):
    return curves(n=n, n_points=n_points, seed=rng).data


def household(rng, n=365):
    return PEAKS * rng.lognormal(0, 0.5, (n, 1)) * rng.lognormal(0, 0.5, (n, 48))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_idle_days_do_not_set_the_scale(rng):
    X = model_0(rng, 100)
    X[:50], X[50] = 0, 1000 * X[50]
    assert np.flatnonzero(flags(X)).tolist() == [50]


def test_copies_at_the_threshold_are_all_flagged(rng):
    X = model_0(rng, 100)
    X[:11] = -999
    assert_array_equal(DepthOutlierDetector().fit_predict(X) == -1, np.arange(100) < 11)


def test_a_tie_that_empties_the_result_warns(rng):
    X = model_0(rng, 100)
    X[:40] = -999
    with pytest.warns(UserWarning, match="tie of 40 curves.*None of them"):
        DepthOutlierDetector("linf").fit(X)


@pytest.mark.parametrize(("n_idle", "found"), [(20, True), (50, True), (100, False)])
def test_a_tight_group_is_a_fault_until_it_is_a_regime(n_idle, found, rng):
    X = household(rng)
    X[:n_idle] = 0
    flagged = flags(X)
    assert (flagged[:n_idle] == found).all()
    assert flagged[n_idle:].mean() <= 0.03


@pytest.mark.parametrize(("n_far", "found"), [(30, True), (50, False)])
def test_a_far_group_is_a_fault_at_15_percent_and_a_regime_at_25(n_far, found, rng):
    for _ in range(10):
        X = model_0(rng, 200)
        X[:n_far] = -999
        assert (flags(X)[:n_far] == found).all()


CLEAN = {
    "even levels": lambda r: (
        r.uniform(0, 10, (1000, 1)) + r.normal(0, 0.05, (1000, 48))
    ),
    "skewed": household,
    "counts": lambda r: r.poisson(3 * PEAKS, (300, 48)),
    "rare counts": lambda r: r.poisson(0.1, (300, 48)),
    "rounded": lambda r: model_0(r, 300).round(),
    "two regimes": lambda r: model_0(r, 200) + 10 * (np.arange(200) < 50)[:, None],
    "one factor": lambda r: (
        r.normal(1, 0.15, (300, 1)) * PEAKS + r.normal(0, 0.02, (300, 48))
    ),
    "skewed levels": lambda r: (
        r.exponential(1, (300, 1)) + r.normal(0, 0.05, (300, 48))
    ),
    "two points": lambda r: r.normal(size=(300, 2)),
}


@pytest.mark.parametrize("kind", CLEAN)
def test_clean_samples_raise_few_alarms(kind, rng):
    assert np.mean([flags(CLEAN[kind](rng)).mean() for _ in range(5)]) <= 0.02


FAULTS = {
    "smoother than usual": lambda x, r: uniform_filter1d(x, 5, mode="nearest"),
    "rougher than usual": lambda x, r: x + r.normal(0, 0.4, 100),
    "has a spike or a jump": lambda x, r: x + 3 * (np.arange(100) == 40),
    "clipped at the top": lambda x, r: np.minimum(x, np.quantile(x, 0.8)),
    "higher than usual": lambda x, r: x + 20,
}


@pytest.mark.parametrize("reason", FAULTS)
def test_faults_are_found_and_named(reason, rng):
    X = np.sin(np.linspace(0, 9, 100)) + rng.normal(0, 0.1, (220, 100))
    detector = DepthOutlierDetector(contamination="auto").fit(X[:200])
    why = detector.explain([FAULTS[reason](x, rng) for x in X[200:]])
    assert why.is_outlier.mean() >= 0.9
    assert (why.reason == reason).mean() > 0.5


@pytest.mark.parametrize("kind", ["scattered", "at the end"])
def test_a_gap_alone_is_not_odd(kind, rng):
    train, new = np.split(model_0(rng, 600), 2)
    ends = np.arange(48) >= rng.integers(24, 48, (300, 1))
    gaps = rng.random(new.shape) < 0.2 if kind == "scattered" else ends
    holed, detector = np.where(gaps, np.nan, new), DepthOutlierDetector().fit(train)
    assert (detector.predict(holed) == -1).mean() <= 0.16
    assert (detector.predict(holed + 9) == -1).all()
    together = detector.score_samples(np.vstack([new, holed]))
    assert_array_equal(together[:300], detector.score_samples(new))
    assert_array_equal(together[-1:], detector.score_samples(holed[-1:]))


@pytest.mark.parametrize("depth", ["auto", "gbd"])
def test_training_curves_that_are_known_to_be_good(depth, rng):
    train, new = np.split(model_0(rng, 400), [20])
    detector = DepthOutlierDetector(depth, contamination=0)
    assert (detector.fit_predict(train) == 1).all()
    worse = detector.score_samples(new) < detector.depths_.min()
    assert worse.any()
    assert_array_equal(detector.predict(new) == -1, worse)


def test_p_values_hold_the_false_discovery_rate(rng):
    false_shares, found = [], []
    for _ in range(40):
        train, new = np.split(model_0(rng, 700, 20), [500])
        new[:20] += 5
        p_values = DepthOutlierDetector().fit(train).p_values(new)
        flagged = false_discovery_control(p_values) <= 0.1
        false_shares.append(flagged[20:].sum() / max(1, flagged.sum()))
        found.append(flagged[:20].mean())
    assert np.mean(false_shares) <= 0.1 + 3 * np.std(false_shares) / np.sqrt(40)
    assert np.mean(found) >= 0.8


@pytest.mark.parametrize("n_points", [1, 2, 3, 4, 7, 8, 17])
@pytest.mark.parametrize("n", [2, 3, 9])
def test_tiny_samples(n, n_points, rng):
    X = rng.normal(size=(n, n_points))
    why = DepthOutlierDetector(contamination="auto").fit(X).explain([X[0], X[0] + 1e9])
    assert np.isfinite(why.member_scores).all()
    assert why.is_outlier[1]
    assert why.member_names[:2].tolist() == ["level", "slope"]


def test_beyond_the_calibration_sample(rng):
    X = model_0(rng, 3000, 8)
    expected = DepthOutlierDetector().fit(X).depths_
    found = DepthOutlierDetector(n_jobs=2).fit(3 * X[::-1] - 1)
    assert_allclose(found.depths_[::-1], expected, atol=1e-8)
