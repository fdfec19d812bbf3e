"""What the untuned detector finds, and what it leaves alone."""

import functools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import false_discovery_control

from functional_depth import DepthOutlierDetector
from tests.common import IGNORE_MANY, STRICT, curves

HOURS = np.linspace(0, 1, 48)
PEAKS = (
    0.3 + np.exp(-(((HOURS - 0.3) / 0.07) ** 2)) + np.exp(-(((HOURS - 0.8) / 0.1) ** 2))
)


def flags(X, sensitivity=1):
    detector = DepthOutlierDetector(contamination="auto", sensitivity=sensitivity)
    return detector.fit_predict(X) == -1


def model_0(rng, n, n_points=48):
    return curves(n=n, n_points=n_points, seed=rng).data


def household(rng, n=365):
    return PEAKS * rng.lognormal(0, 0.5, (n, 1)) * rng.lognormal(0, 0.5, (n, 48))


def test_idle_days_do_not_set_the_scale(rng):
    X = model_0(rng, 100)
    X[:50], X[50] = 0, 1000 * X[50]
    assert np.flatnonzero(flags(X, STRICT)).tolist() == [50]


def test_copies_at_the_threshold_are_all_flagged(rng):
    X = model_0(rng, 100)
    X[:11] = -999
    assert_array_equal(DepthOutlierDetector().fit_predict(X) == -1, np.arange(100) < 11)


def test_a_tie_that_empties_the_result_warns(rng):
    X = model_0(rng, 100)
    X[:40] = -999
    with pytest.warns(UserWarning, match="tie of 40 curves.*None of them"):
        DepthOutlierDetector("linf").fit(X)


def solar(rng, n=365):
    length = 0.5 + np.cos(np.linspace(0, 2 * np.pi, n))[:, None] / 6
    light = np.cos(np.pi * (HOURS - 0.5) / length) * (abs(HOURS - 0.5) < length / 2)
    return light * rng.uniform(0.15, 1, (n, 1)) * rng.lognormal(0, 0.2, (n, 48))


@pytest.mark.parametrize("days", [household, solar])
@pytest.mark.parametrize(
    ("n_idle", "found"), [(20, True), (54, True), (100, False), (182, False)]
)
def test_a_dead_meter_is_a_fault_until_it_is_a_regime(days, n_idle, found, rng):
    for _ in range(4):
        X = rng.permutation(days(rng))
        X[:n_idle] = 0
        flagged = flags(X)
        assert (flagged[:n_idle] == found).all()
        assert flagged[n_idle:].mean() <= 0.03


@pytest.mark.parametrize("days", [household, solar])
def test_a_dead_meter_with_gaps_or_stuck_at_any_level(days, rng):
    X = rng.permutation(days(rng))
    X[:27] = np.where(rng.random((27, 48)) < 0.03, np.nan, 0)
    X[27:54] = rng.uniform(0, 1, (27, 1))
    assert flags(X)[:54].mean() >= 0.9


def channels(rng, n, n_channels, n_points):
    return model_0(rng, n * n_channels, n_points).reshape(n, n_channels, n_points)


@pytest.mark.parametrize("n_channels", [1, 4])
def test_scattered_codes_do_not_blind_the_detector(n_channels, rng):
    X = channels(rng, 200, n_channels, 48)
    X[range(60), rng.integers(n_channels, size=60), rng.integers(48, size=60)] = -999
    X[60:65] += 20
    with pytest.warns(UserWarning, match="flags 3.% of the training curves"):
        flagged = flags(X, STRICT)
    assert flagged[:65].all()
    assert flagged[65:].mean() <= 0.02


@pytest.mark.parametrize("shape", [(30, 30, 24), (10, 3, 24), (60, 8, 40)])
def test_p_values_hold_for_few_curves_and_many_channels(shape, rng):
    shares = []
    for _ in range(30):
        detector = DepthOutlierDetector().fit(channels(rng, *shape))
        shares.append((detector.p_values(channels(rng, 60, *shape[1:])) <= 0.1).mean())
    assert 0.03 <= np.mean(shares) <= 0.13


@pytest.mark.parametrize("n_channels", [3, 30])
def test_gaps_in_related_channels_are_no_fault(n_channels, rng):
    X = rng.normal(size=(n_channels, 2)) @ channels(rng, 400, 2, 30)
    train, new = np.split(X + rng.normal(0, 0.05, X.shape), 2)
    detector = DepthOutlierDetector(contamination=0.05).fit(train)
    late = new.copy()
    late[:, 0, :-2] = np.nan
    for holed in late, np.where(rng.random(new.shape) < 0.05, np.nan, new):
        assert (detector.predict(holed) == -1).mean() <= 0.1


@functools.cache
def fitted_to_cycles(n_channels):
    """Return a detector, and new cycles like those that it has learnt."""
    train, new = np.split(channels(np.random.default_rng(0), 400, n_channels, 48), 2)
    return DepthOutlierDetector(contamination=0.05).fit(train), new


@pytest.mark.parametrize("n_channels", [2, 30])
@pytest.mark.parametrize("n_seen", [8, 16, 32])
def test_a_running_cycle_is_judged_by_what_is_seen(n_seen, n_channels):
    detector, whole = fitted_to_cycles(n_channels)
    new = whole.copy()
    new[..., n_seen:] = np.nan
    assert (detector.predict(new) == -1).mean() <= 0.08
    new[:, 1, 5] += 6
    assert (detector.predict(new) == -1).mean() >= 0.9


def test_the_idle_start_of_a_cycle_is_not_too_well_correlated(rng):
    X = channels(rng, 300, 3, 48) * np.where(np.arange(48) < 16, 0.001, 1)
    detector = DepthOutlierDetector(contamination="auto").fit(X[:150])
    X[..., 16:] = np.nan
    why = detector.explain(X[150:])
    assert np.median(why.member_scores[:, why.member_names == "correlation"]) > -1


@pytest.mark.parametrize("depth", ["auto", "gbd", "neighbor"])
@pytest.mark.parametrize("contamination", [0, 0.1])
def test_a_rounded_training_curve_keeps_its_score(depth, contamination, rng):
    X = channels(rng, 35, 3, 40) * [[1], [1e3], [0]] + 0.1
    if depth != "neighbor":
        X[3, 1, 5:9] = np.nan
    detector = DepthOutlierDetector(depth, contamination=contamination).fit(X)
    for copy in X.astype(np.float32), X.round(2):
        assert_array_equal(detector.score_samples(copy), detector.depths_)
    X[:, 0, 7] += 1
    assert (detector.score_samples(X) != detector.depths_).all()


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
    assert np.mean([flags(CLEAN[kind](rng), STRICT).mean() for _ in range(5)]) <= 0.02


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


@pytest.mark.filterwarnings(IGNORE_MANY)  # one curve of three
@pytest.mark.parametrize("n_points", [1, 2, 3, 4, 7, 8, 17])
@pytest.mark.parametrize("n", [2, 3, 9])
def test_tiny_samples(n, n_points, rng):
    X = rng.normal(size=(n, n_points))
    why = DepthOutlierDetector(contamination="auto").fit(X).explain([X[0], X[0] + 1e9])
    assert np.isfinite(why.member_scores).all()
    assert why.is_outlier[1]
    assert why.member_names[:2].tolist() == ["level", "slope"]


def test_new_curves_beside_a_regime_of_copies_that_sort_last(rng):
    X = np.vstack([model_0(rng, 20), np.full((10, 48), 9.0)])
    assert (
        DepthOutlierDetector(contamination="auto").fit(X).predict(X[:2] - 50) == -1
    ).all()


def test_beyond_the_calibration_sample(rng):
    X = model_0(rng, 3000, 8)
    expected = DepthOutlierDetector().fit(X).depths_
    found = DepthOutlierDetector(n_jobs=2).fit(3 * X[::-1] - 1)
    assert_allclose(found.depths_[::-1], expected, atol=1e-8)


@pytest.mark.parametrize("n", [10, 20])
def test_one_curve_of_codes_widens_no_scale_in_a_small_sample(n, rng):
    X = model_0(rng, n)
    spoilt = [np.vstack([np.full(48, code), X[1:]]) for code in (-999, -1e9)]
    near, far = (DepthOutlierDetector().fit(Z).explain(X + 1) for Z in spoilt)
    assert_allclose(near.member_scores, far.member_scores, atol=0.1)
