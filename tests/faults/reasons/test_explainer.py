"""The reason, the place and the expected course of a flagged curve."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal

import functional_depth as fd
from functional_depth._faults.reasons import explainer
from tests.common import curves
from tests.corruptions import LOCAL, WHOLE, T, overlap, spoil, traces

TRAIN, NEW = np.split(traces(np.random.default_rng(0), 220), [200])


@pytest.fixture(scope="module")
def detector():
    return fd.DepthOutlierDetector(contamination="auto").fit(TRAIN)


def share_saying(words, why):
    return np.mean([words in reason for reason in why.reason])


@pytest.mark.parametrize("words", WHOLE)
def test_a_fault_of_the_whole_curve_is_named(words, detector):
    rng = np.random.default_rng(1)
    odd = np.array([WHOLE[words](x, rng) for x in NEW])
    why = detector.explain(odd)
    assert why.is_outlier.mean() >= 0.9
    assert share_saying(words, why) >= 0.8


@pytest.mark.parametrize("words", LOCAL)
def test_a_local_fault_is_named_located_and_undone(words, detector):
    odd, where = spoil(NEW, words, np.random.default_rng(1)), LOCAL[words][0]
    why = detector.explain(odd)
    assert why.is_outlier.all()
    assert share_saying(words, why) >= 0.9
    assert overlap(why.region, where) >= 0.85
    assert why.region[range(20), why.peak].all()
    assert_allclose(why.expected, NEW, atol=0.2)
    assert_array_equal(why.expected[~why.region], odd[~why.region])


def test_the_flipped_one_of_related_channels_is_blamed():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(16, 3)) @ curves(n=690, n_points=40).data.reshape(230, 3, 40)
    X += rng.normal(0, 0.1, X.shape)
    flipped, odd = rng.integers(16, size=30), X[200:].copy()
    odd[range(30), flipped] *= -1
    why = fd.DepthOutlierDetector().fit(X[:200]).explain(odd)
    assert (why.channel == flipped).mean() >= 0.9
    assert why.expected.shape == odd.shape
    assert np.abs(why.expected - X[200:]).mean() < np.abs(odd - X[200:]).mean() / 5


def test_a_code_is_blamed_on_its_channel_and_not_on_a_twin():
    rng = np.random.default_rng(0)
    X = np.stack([TRAIN, TRAIN[::-1], TRAIN], axis=1) + rng.normal(size=(200, 1, 1))
    X[:, 2] += rng.normal(0, 0.001, TRAIN.shape)
    X[:20, 0, 30] -= 15
    why = fd.DepthOutlierDetector().fit(X[20:]).explain(X[:20])
    assert_array_equal(why.channel, 0)
    assert_array_equal(why.peak, 30)


@pytest.mark.parametrize("words", ["higher", "clipped", "drifts up", "swings more"])
@pytest.mark.parametrize("seen", [T < 60, T % 5 > 0], ids=["unfinished", "scattered"])
def test_an_account_rests_on_the_points_that_are_seen(seen, words, detector):
    odd = np.array([WHOLE[words](x, None) for x in NEW])
    why = detector.explain(np.where(seen, odd, np.nan))
    assert share_saying(words, why) >= 0.8
    assert not why.region[:, ~seen].any()


def test_a_channel_that_is_not_seen_takes_no_blame():
    X = TRAIN[:120].reshape(40, 3, 100).copy()
    detector = fd.DepthOutlierDetector().fit(X[10:])
    X[:, 0] = np.nan
    assert (detector.explain(X[:10]).channel > 0).all()


def test_resolute_is_first_of_all_cold():
    weather = fd.datasets.load_canadian_weather()
    why = fd.DepthOutlierDetector().fit(weather.data).explain(weather.data)
    assert why.reason[weather.stations == "Resolute"] == "lower than usual"


def test_ten_curves_with_channels_and_gaps_in_any_batch():
    X = TRAIN[:30].reshape(10, 3, 100).copy()
    X[np.random.default_rng(0).random(X.shape) < 0.05] = np.nan
    X[4, 2, 50] = -999
    detector = pickle.loads(pickle.dumps(fd.DepthOutlierDetector().fit(X)))
    why, alone = detector.explain(X), detector.explain(X[4:5])
    assert np.argwhere(alone.region).tolist() == [[0, 2, 50]]
    assert "spike" in why.reason[4]
    assert_allclose(why.expected[4:5], alone.expected)
    assert np.isfinite(why.expected).all()
    assert_array_equal(np.isnan(why.departure), np.isnan(X))


ODD = np.array([spoil(NEW[:1], words, np.random.default_rng(1))[0] for words in LOCAL])


def account(detector, X):
    why = detector.explain(X)
    return why.reason, why.expected, why.region


def test_explain_learns_at_its_first_call_and_again_after_a_refit(monkeypatch):
    samples, learn = [], explainer.FaultModel
    monkeypatch.setattr(
        explainer, "FaultModel", lambda X, c: samples.append(X) or learn(X, c)
    )
    detector = fd.DepthOutlierDetector().fit(TRAIN)
    assert len(samples) == 0
    for x in ODD:
        detector.explain(x[None])
    assert len(samples) == 1
    found = account(detector.fit(TRAIN + 5), ODD)
    assert len(samples) == 2
    assert_equal(found, account(fd.DepthOutlierDetector().fit(TRAIN + 5), ODD))


def test_what_explain_learns_is_not_stored():
    detector = fd.DepthOutlierDetector().fit(TRAIN)
    size = len(pickle.dumps(detector))
    expected = account(detector, ODD)
    stored = pickle.dumps(detector)
    assert len(stored) == size
    assert_equal(account(pickle.loads(stored), ODD), expected)


def test_threads_share_a_detector_from_the_first_call_on(detector):
    shared = fd.DepthOutlierDetector(contamination="auto").fit(TRAIN)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda x: account(shared, x[None]), ODD))
    assert_equal(found, [account(detector, x[None]) for x in ODD])


@pytest.mark.parametrize("delay", [8, 10])
def test_an_unfinished_curve_that_started_late_is_not_called_stuck(delay, detector):
    late = np.array([np.interp(T - delay, T, x) for x in NEW])
    why = detector.explain(np.where(T < 60, late, np.nan))
    assert share_saying("runs late", why) >= 0.9


@pytest.mark.parametrize("jitter", [0.4, 8])
def test_nothing_is_expected_that_no_curve_has_shown(jitter, rng):
    def welds(ends, level):
        current = level + rng.normal(0, 60, (len(ends), 100)) + 600 * (T // 9 % 2)
        return np.where(ends[:, None] > T, current, 0)

    X = welds(rng.normal(60, jitter, 150), 1200)
    odd = np.vstack([welds(np.linspace(30, 95, 30), level) for level in (400, 1000)])
    expected = fd.DepthOutlierDetector().fit(X).explain(odd).expected
    assert 0 <= expected.min() <= expected.max() <= X.max()


@pytest.mark.parametrize("codes", [[-999, -99999], [9999] * 5])
def test_codes_are_spikes_and_none_is_expected(codes, detector):
    odd = NEW.copy()
    odd[:, 10 : 10 + 15 * len(codes) : 15] = codes
    why = detector.explain(odd)
    assert share_saying("spike", why) == 1
    assert_allclose(why.expected, NEW, atol=0.2)


def test_a_switch_is_expected_to_be_on_or_off(rng):
    X = 1.0 * ((T + rng.integers(40, size=(80, 1))) % 40 < rng.integers(9, 30, (80, 1)))
    expected = fd.DepthOutlierDetector().fit(X[:60]).explain(X[60:, ::-1]).expected
    assert set(np.unique(expected)) == {0, 1}


def test_a_code_is_a_plainer_reason_than_a_stuck_run(detector):
    odd = spoil(NEW, "stuck", None)
    odd[:, 70] = -999
    why = detector.explain(odd)
    assert share_saying("spike", why) == 1
    assert why.region[:, 70].all()
