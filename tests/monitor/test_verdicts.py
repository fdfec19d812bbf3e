"""A verdict carries over to the curves of its kind, and to no others."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.ensemble import IsolationForest

import functional_depth as fd
from tests.monitor.strokes import (
    BUMP,
    DENT,
    RINSE,
    assert_window_is,
    auto,
    flagged,
    serve,
    strokes,
)


def teach(monitor, rng):
    checked = np.r_[strokes(rng, 3) + RINSE, strokes(rng, 5) + DENT]
    return monitor.partial_fit(checked, [1] * 3 + [-1] * 5)


def test_without_verdicts_it_scores_as_its_detector(rng):
    X, new = strokes(rng, 80), strokes(rng, 20) + BUMP * rng.random((20, 1))
    monitor, detector = fd.DepthMonitor(window=50).fit(X), auto().fit(X[-50:])
    assert_array_equal(monitor.decision_function(new), detector.decision_function(new))


def test_false_alarms_silence_their_kind_and_nothing_else(monitor, rng):
    assert flagged(monitor, strokes(rng, 100) + RINSE) == 1
    monitor.partial_fit(strokes(rng, 3) + RINSE, [1, 1, 1])
    assert flagged(monitor, strokes(rng, 100) + RINSE) <= 0.1
    for other in RINSE[::-1], -RINSE, 3 * RINSE, RINSE + BUMP:
        assert flagged(monitor, strokes(rng, 100) + other) >= 0.95


def test_an_accepted_event_passes_at_every_usual_level(rng):
    def levels(n, low, high):
        return rng.uniform(low, high, (n, 1)) + rng.normal(0, 0.05, (n, len(RINSE)))

    monitor = fd.DepthMonitor().fit(levels(300, 0, 10))
    monitor.partial_fit(levels(3, 1, 2) + RINSE, [1, 1, 1])
    assert flagged(monitor, levels(100, 7, 8) + RINSE) <= 0.1
    assert flagged(monitor, levels(100, 20, 21) + RINSE) == 1


def test_confirmed_faults_make_their_kind_found(monitor, rng):
    assert flagged(monitor, strokes(rng, 200) + DENT) <= 0.1
    monitor.partial_fit(strokes(rng, 5) + DENT, [-1] * 5)
    assert flagged(monitor, strokes(rng, 200) + DENT) >= 0.9
    assert flagged(monitor, strokes(rng, 200)) <= 0.05


@pytest.mark.parametrize(
    "detector",
    [
        auto("neighbor"),
        fd.DepthOutlierDetector("modal", contamination=0.02),
        fd.DepthOutlierDetector(IsolationForest(random_state=0)),
    ],
    ids=["neighbor", "modal", "forest"],
)
def test_verdicts_work_under_any_depth(detector, rng):
    monitor = fd.DepthMonitor(detector).fit(strokes(rng, 200))
    assert flagged(monitor, strokes(rng, 100) + RINSE) >= 0.9
    teach(monitor, rng)
    assert flagged(monitor, strokes(rng, 100) + RINSE) <= 0.15
    assert flagged(monitor, strokes(rng, 100) + RINSE[::-1]) >= 0.85
    assert flagged(monitor, strokes(rng, 100) + DENT) >= 0.9


def test_usual_curves_that_are_accepted_silence_no_mild_alarm(rng):
    X, new = strokes(rng, 200), strokes(rng, 300)
    detector = fd.DepthOutlierDetector(contamination=0.2).fit(X)
    verdicts = np.where(detector.predict(X) == 1, 1, np.nan)
    monitor = fd.DepthMonitor(detector).fit(X, verdicts)
    assert_array_equal(monitor.predict(new), detector.predict(new))


def test_verdicts_outlast_the_window_and_many_ordinary_ones(monitor, rng):
    teach(monitor, rng)
    serve(monitor, strokes(rng, 900), 300, verdict=1)
    assert flagged(monitor, strokes(rng, 100) + RINSE) <= 0.1
    assert flagged(monitor, strokes(rng, 100) + DENT) >= 0.9


def test_fit_keeps_the_verdicts_on_curves_before_its_window(rng):
    X = strokes(rng, 400)
    X[:3] += RINSE
    monitor = fd.DepthMonitor(window=100).fit(X, np.ones(400))
    assert flagged(monitor, strokes(rng, 100) + RINSE) <= 0.1


def test_the_latest_hundred_faults_are_kept(monitor, rng):
    first = strokes(rng, 1)
    monitor.partial_fit(first, [-1]).partial_fit(strokes(rng, 99) + 5, [-1] * 99)
    assert monitor.predict(first) == -1
    assert monitor.partial_fit(strokes(rng, 1) + 5, [-1]).predict(first) == 1


@pytest.mark.parametrize("decimals", [None, 3])
def test_a_late_verdict_is_as_good_as_a_prompt_one(decimals, rng):
    X, new = strokes(rng, 260), strokes(rng, 50) + DENT
    X[[205, 210, 215]] += DENT
    X[220] += RINSE
    rows, verdicts = [205, 210, 215, 220], [-1, -1, -1, 1]
    y = np.full(260, np.nan)
    y[rows] = verdicts
    prompt, late = (fd.DepthMonitor(window=100).fit(X[:200]) for _ in range(2))
    prompt.partial_fit(X[200:], y[200:])
    again = X[rows] if decimals is None else X[rows].round(decimals)
    late.partial_fit(X[200:]).partial_fit(again, verdicts)
    assert_array_equal(late.score_samples(new), prompt.score_samples(new))


def test_a_verdict_can_be_corrected_but_not_erased_by_nan(monitor, rng):
    checked, new = strokes(rng, 3) + RINSE, strokes(rng, 50) + RINSE
    assert flagged(monitor.partial_fit(checked, [1, 1, 1]), new) <= 0.1
    assert flagged(monitor.partial_fit(checked, [-1, -1, -1]), new) == 1
    assert flagged(monitor.partial_fit(checked), new) == 1
    assert flagged(monitor.partial_fit(checked, [1, 1, 1]), new) <= 0.1


def test_one_wrong_verdict_does_little_harm(monitor, rng):
    stored = pickle.dumps(monitor)

    def after(event, verdicts):
        checked = strokes(rng, len(verdicts)) + event
        taught = pickle.loads(stored).partial_fit(checked, verdicts)
        return flagged(taught, strokes(rng, 200) + event)

    assert after(0, [-1]) <= 0.05
    assert after(BUMP, [-1, -1, -1, 1]) >= 0.9
    assert after(RINSE, [1, 1, 1, -1]) <= 0.2


def test_a_wrong_fault_does_not_condemn_its_recipe(rng):
    X = strokes(rng, 300)
    X[::7] += RINSE
    monitor = fd.DepthMonitor().fit(X)
    monitor.partial_fit(np.r_[X[:1], strokes(rng, 5) + DENT], [-1] * 6)
    assert flagged(monitor, strokes(rng, 200) + RINSE) <= 0.1
    assert flagged(monitor, strokes(rng, 200) + DENT) >= 0.85
    assert monitor.predict(X[:1]) == -1


def test_a_checked_curve_keeps_its_verdict_against_its_neighbours(monitor, rng):
    twins = strokes(rng, 1) + rng.normal(0, 0.05, (6, len(RINSE)))
    verdicts = [1, 1, 1, 1, 1, -1]
    assert_array_equal(monitor.partial_fit(twins, verdicts).predict(twins), verdicts)


def test_a_score_does_not_depend_on_its_batch(monitor, rng):
    teach(monitor, rng)
    X = np.concatenate([strokes(rng, 90) + event for event in (0, RINSE, DENT)])
    alone = [monitor.score_samples(curve[None])[0] for curve in X[::9]]
    assert_array_equal(monitor.score_samples(X)[::9], alone)
    assert_array_equal(
        monitor.decision_function(X), monitor.score_samples(X) - monitor.offset_
    )


def test_explain_names_the_checked_curve(monitor, rng):
    events = {"rinse": RINSE, "bump": BUMP, "dent": DENT}
    checked = {name: strokes(rng, 1)[0] + event for name, event in events.items()}
    monitor.partial_fit(checked, [1, -1, -1])
    noise = rng.normal(0, 0.02, (3, len(RINSE)))
    X = np.r_[list(checked.values()) + noise, strokes(rng, 2) + np.c_[[0, -5]]]
    why = monitor.explain(X)
    assert why.verdict.tolist() == [1, -1, -1, 0, 0]
    assert why.checked_curve.tolist() == ["rinse", "bump", "dent", None, None]
    assert_array_equal(why.is_outlier, monitor.predict(X) == -1)
    plain = monitor.detector_.explain(X).reason
    assert why.reason.tolist() == [
        f"{plain[0]}, like the checked normal curve rinse",
        f"{plain[1]}, like the confirmed fault bump",
        "like the confirmed fault dent",
        *plain[3:],
    ]


def test_a_curve_without_a_label_is_named_by_its_number(monitor, rng):
    batch = strokes(rng, 5)
    batch[3] += BUMP
    monitor.partial_fit(batch).partial_fit(batch[3:4], [-1])
    assert monitor.explain(strokes(rng, 1) + BUMP).checked_curve.tolist() == [203]


@pytest.mark.parametrize(
    "y",
    [
        [0, 0, -1],
        [None, np.nan, -1.0],
        pd.Series([pd.NA, pd.NA, -1], dtype="Int64"),
        [[0], [0], [-1]],
        np.ma.array([1, -1, -1], mask=[True, True, False]),
    ],
)
def test_spellings_of_unchecked(y, rng):
    X = strokes(rng, 23)
    monitor = fd.DepthMonitor().fit(X[:20]).partial_fit(X[20:], y)
    assert_window_is(monitor, X[:22])
    assert monitor.explain(X[20:]).checked_curve.tolist() == [None, None, 22]


@pytest.mark.parametrize(
    "y",
    [
        [2, 1, -1],
        ["ok", "ok", "bad"],
        [True] * 3,
        [0.5, 1, -1],
        [np.inf, 1, -1],
        [True, np.nan, np.nan],
        {0: 1, 2: -1},
    ],
)
def test_any_other_y_is_ignored_with_a_warning(y, rng):
    X = strokes(rng, 3)
    with pytest.warns(UserWarning, match="y is ignored.*NaN"):
        assert_window_is(fd.DepthMonitor().fit(X, y), X)


def test_zeros_and_ones_get_a_warning_that_names_nan(rng):
    with pytest.warns(UserWarning, match="zeros and ones.*NaN"):
        fd.DepthMonitor().fit(strokes(rng, 4), [0, 0, 0, 1])


def test_verdicts_must_match_the_curves(rng):
    X = pd.DataFrame(strokes(rng, 4))
    with pytest.raises(ValueError, match="3 verdicts, but X has 4"):
        fd.DepthMonitor().fit(X, [1, 1, 1])
    with pytest.warns(UserWarning, match="another order"):
        fd.DepthMonitor().fit(X, pd.Series([1, 1, 1, -1], [3, 2, 1, 0]))
    X.index = pd.date_range("2025", periods=4)
    with pytest.warns(UserWarning, match="other row labels"):
        fd.DepthMonitor().fit(X, pd.Series([1, 1, 1, -1], X.index.shift(1)))
    fd.DepthMonitor().fit(X, pd.Series([1, 1, 1, -1]))
