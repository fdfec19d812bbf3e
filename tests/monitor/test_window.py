"""The window follows drifts and jumps, but no confirmed fault."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth.monitor import _checked
from tests.monitor.strokes import (
    BUMP,
    DENT,
    RINSE,
    RUN,
    assert_window_is,
    flagged,
    ignore_runs,
    serve,
    strokes,
)


def test_a_slow_drift_is_followed(monitor, rng):
    first = monitor.detector_
    X = strokes(rng, 600) + np.linspace(0, 3, 600)[:, None]
    assert serve(monitor, X, 30).mean() <= 0.03
    assert flagged(monitor, strokes(rng, 50) + 3 + BUMP) == 1
    assert flagged(first, X[-50:]) == 1


def test_a_jump_is_followed_with_a_warning(monitor, rng):
    with pytest.warns(
        UserWarning, match=r"^60 unchecked alarms \(curves 200 to 259.*-1"
    ):
        monitor.partial_fit(strokes(rng, 60) + 5)
    assert flagged(monitor, strokes(rng, 100) + 5) <= 0.05
    assert flagged(monitor, strokes(rng, 100) + 5 + BUMP) >= 0.95


def test_a_short_burst_of_faults_hides_no_later_one(monitor, rng):
    with pytest.warns(UserWarning, match=RUN):
        monitor.partial_fit(strokes(rng, 10) + BUMP)
    assert flagged(monitor, strokes(rng, 100) + BUMP) >= 0.95


@settings(max_examples=15)
@given(st.lists(st.booleans(), min_size=1, max_size=25), st.integers(1, 12))
def test_the_window_is_what_the_rule_says_for_any_batches(is_fault, size):
    rng = np.random.default_rng(0)
    history, X = strokes(rng, 40), strokes(rng, len(is_fault))
    X += 50 * np.c_[is_fault] * rng.normal(size=X.shape)
    monitor = fd.DepthMonitor(window=45).fit(history)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        is_alarm = serve(monitor, X, size)
    in_run = np.zeros(len(X), bool)
    for start in range(len(X)):
        if is_alarm[start : start + 10].sum() >= 6:
            in_run[start : start + 10] |= is_alarm[start : start + 10]
    told = [str(each.message) for each in caught if RUN in str(each.message)]
    assert sum(int(text.split()[0]) for text in told) == in_run.sum()
    with warnings.catch_warnings(action="ignore"):
        assert_window_is(monitor, np.r_[history, X[~is_alarm | in_run]][-45:])


def test_a_curve_that_is_given_again_counts_once(rng):
    X = strokes(rng, 60)
    X[[51, 53, 55, 57]] += BUMP  # given twice, they would be a run
    monitor = fd.DepthMonitor().fit(X[:50]).partial_fit(X[50:])
    before = monitor.detector_.depths_
    monitor.partial_fit(X[51:58:2]).partial_fit(X)
    assert_array_equal(monitor.detector_.depths_, before)


def test_dates_show_when_old_curves_push_out_later_ones(rng):
    X = pd.DataFrame(strokes(rng, 100), pd.date_range("2025", periods=100))
    with pytest.warns(UserWarning, match="2025-01-01 is taken as one of the latest"):
        fd.DepthMonitor(window=30).fit(X[::-1])
    fd.DepthMonitor().fit(X[::-1])  # all are in the window
    monitor = fd.DepthMonitor(window=30).fit(X)
    monitor.partial_fit(X[50:53], [1, 1, 1]).partial_fit(X[:1], [-1])
    with pytest.warns(UserWarning, match="2025-01-02 is taken as one of the latest"):
        monitor.partial_fit(X[1:3], [1, 1])


def test_idle_days_that_recur_stay_normal(rng):
    X = strokes(rng, 400)
    X[::3] = 0
    monitor = fd.DepthMonitor(window=90).fit(X[:90])
    assert not serve(monitor, X[90:], 31)[::3].any()
    assert monitor.partial_fit(X[:1], [-1]).predict(X[:1]) == -1
    assert len(np.unique(monitor.detector_.depths_)) == len(monitor.detector_.depths_)


def test_a_share_of_alarms_stays_that_share(rng):
    detector = fd.DepthOutlierDetector("neighbor", contamination=0.1)
    monitor = fd.DepthMonitor(detector, window=200).fit(strokes(rng, 200))
    assert 0.07 < serve(monitor, strokes(rng, 2000), 100)[1000:].mean() < 0.13


@pytest.mark.parametrize("fault", [5, BUMP, DENT], ids=["level", "bump", "dent"])
def test_it_never_gets_used_to_a_confirmed_fault(fault, monitor, rng):
    monitor.partial_fit(strokes(rng, 5) + fault, [-1] * 5)
    sizes = rng.uniform(1, 1.5, (1000, 1))
    serve(monitor, strokes(rng, 1000) + sizes * fault, 100)  # and no warning
    assert flagged(monitor, strokes(rng, 100) + fault) >= 0.9
    assert flagged(monitor, strokes(rng, 100)) <= 0.05


def test_faults_confirmed_within_a_run_keep_the_rest_out(monitor, rng):
    monitor.partial_fit(strokes(rng, 80) + 5, [np.nan] * 78 + [-1, -1])
    assert flagged(monitor.detector_, strokes(rng, 50) + 5) == 1


@ignore_runs
def test_a_fault_of_another_kind_does_not_hold_up_a_jump(monitor, rng):
    monitor.partial_fit(strokes(rng, 3) + BUMP, [-1] * 3)
    serve(monitor, strokes(rng, 100) + 5, 50)
    assert flagged(monitor, strokes(rng, 100) + 5) <= 0.05


@ignore_runs
@pytest.mark.parametrize("rows", [slice(250), slice(3), slice(250, 255)], ids=str)
def test_a_run_is_taken_back_by_all_its_curves_or_a_few(rows, monitor, rng):
    X = strokes(rng, 255) + 5
    serve(monitor, X[:250], 50)
    assert flagged(monitor, strokes(rng, 100)) == 1
    monitor.partial_fit(X[rows], np.full(len(X[rows]), -1))
    assert flagged(monitor, strokes(rng, 100) + 5) == 1
    assert flagged(monitor, strokes(rng, 100)) <= 0.05


@ignore_runs
@pytest.mark.parametrize("faults", [[0], [DENT] * 4, [BUMP] * 4], ids=len)
def test_a_wrong_verdict_or_other_faults_take_no_run_back(faults, monitor, rng):
    serve(monitor, strokes(rng, 150) + 5, 50)
    checked = strokes(rng, len(faults)) + 5 + np.vstack(faults)
    monitor.partial_fit(checked, [-1] * len(faults))
    assert flagged(monitor.detector_, strokes(rng, 100) + 5) <= 0.05


def test_the_pickle_stays_bounded(rng):
    monitor, sizes = fd.DepthMonitor(window=30).fit(strokes(rng, 30)), []
    for _ in range(12):
        X = strokes(rng, 300)
        X[::4] += 20 * rng.normal(size=(75, X.shape[1]))
        with warnings.catch_warnings(action="ignore"):
            monitor.partial_fit(X, rng.choice([1, -1, np.nan], 300))
        sizes.append(len(pickle.dumps(monitor)))
        assert len(monitor._state.memory.records) <= 3 * 30 + 200
    assert sizes[-1] < 1.1 * sizes[1]


def test_a_stored_monitor_goes_on_where_it_stopped(monitor, rng):
    X = strokes(rng, 30) + np.repeat([RINSE, 5 + 0 * RINSE], [3, 27], axis=0)
    monitor.partial_fit(X[:7], [1, 1, 1, 0, 0, 0, -1])
    restored = pickle.loads(pickle.dumps(monitor))
    for each in monitor, restored:
        each.partial_fit(X[7:]).partial_fit(X[:1], [-1])
    assert_array_equal(restored.score_samples(X), monitor.score_samples(X))


def test_predict_changes_nothing(monitor, rng):
    X = strokes(rng, 6) + RINSE
    before = pickle.dumps(monitor.partial_fit(X[:2], [1, -1]))
    monitor.predict(X)
    monitor.explain(X)
    assert pickle.dumps(monitor) == before


def test_a_refused_or_interrupted_call_changes_nothing(rng, monkeypatch):
    X = strokes(rng, 30)
    monitor = fd.DepthMonitor().fit(X)
    before = pickle.dumps(monitor)
    with pytest.raises(ValueError, match="features"):
        monitor.partial_fit(X[:, 1:])
    with pytest.raises(ValueError, match="no confirmed faults"):
        monitor.partial_fit(X, [-1] * 30)
    with pytest.raises(UserWarning, match=RUN):  # warnings are errors here
        monitor.partial_fit(X + 5)

    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(_checked, "_threshold", interrupt)  # the very last step
    with pytest.raises(KeyboardInterrupt):
        monitor.partial_fit(X[:1], [-1])
    assert pickle.dumps(monitor) == before


def test_another_thread_sees_the_old_state_or_the_new_one(rng):
    X, probe = strokes(rng, 150), strokes(rng, 3)
    # Under a share, the threshold moves with each refit, as the scores do.
    monitor = fd.DepthMonitor(fd.DepthOutlierDetector()).fit(X[:50])
    states = [monitor.decision_function(probe).tolist()]

    def learn():
        for batch in np.split(X[50:], 20):
            monitor.partial_fit(batch, [1, -1, 0, 0, 0])
            states.append(monitor.decision_function(probe).tolist())

    seen = []
    with ThreadPoolExecutor(1) as pool:
        learning = pool.submit(learn)
        while not (seen and learning.done()):
            seen.append(monitor.decision_function(probe).tolist())
    learning.result()
    assert all(each in states for each in seen)


def test_partial_fit_on_a_new_monitor_is_fit_and_fit_forgets(monitor, rng):
    X, y = strokes(rng, 40), [-1, 1] + [0] * 38
    expected = fd.DepthMonitor(window=200).partial_fit(X, y).score_samples(X + 0.1)
    monitor.partial_fit(X[:3] + 0.1, [-1] * 3).fit(X, y)
    assert_array_equal(monitor.score_samples(X + 0.1), expected)
