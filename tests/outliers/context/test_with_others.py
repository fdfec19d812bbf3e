"""Context where it meets other features."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.ensemble import IsolationForest
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveDerivative, CurveInterpolator
from tests.common import CURVE_DEPTHS
from tests.outliers.context.samples import (
    SHAPES,
    auto,
    days,
    flagged,
    heating,
    indexed,
    parts,
    scatter,
    traffic,
    with_channel_columns,
    working_days,
)

LATER = days(70, "2025-01-06")
FOREST = make_pipeline(
    CurveDerivative(), IsolationForest(n_estimators=20, random_state=0)
)


@pytest.mark.filterwarnings("ignore:The threshold falls inside a tie")
@pytest.mark.parametrize("depth", [*CURVE_DEPTHS, FOREST], ids=lambda x: str(x)[:8])
def test_any_depth_sees_a_wrong_recipe(rng, depth):
    kinds = np.arange(40) % 2
    X, new = (parts(rng, kinds).add(20 * kinds, axis=0) for _ in range(2))
    detector = fd.DepthOutlierDetector(depth, context="product").fit(X)
    wrong = detector.score_samples(new.set_axis(new.index[::-1]))
    assert wrong.mean() < detector.score_samples(new).mean()
    assert_array_equal(detector.score_samples(X), detector.depths_)


def test_a_holiday_is_explained_by_the_working_day_that_was_expected(rng):
    X = traffic(rng, days(140))
    X.iloc[[1]] = traffic(rng, X.index[[1]], like_sunday=True)
    detector = auto("weekday").fit(X)
    for holidays in X.iloc[[1]], traffic(rng, working_days(LATER), like_sunday=True):
        why = detector.explain(holidays)
        assert why.is_outlier.all()
        assert_allclose(np.median(why.expected[:, [8, 17]], axis=0), 1100, rtol=0.15)
        assert why.expected.min() >= X.min().min()


def test_a_spike_is_repaired_and_a_gap_filled_in_the_readings_units(rng):
    kinds = np.arange(120) % 4
    detector = auto("product").fit(parts(rng, kinds, 1 + kinds))
    sound = parts(rng, kinds, 1 + kinds)
    X = sound.copy()
    X[20] += 10
    X[5] = np.nan
    why = detector.explain(X)
    assert (why.peak == 20).all()
    assert (why.reason == "has a spike or a jump").mean() > 0.9
    errors = np.abs(why.expected - sound.to_numpy())
    assert np.median(errors[:, [5, 20]], axis=0).max() < 0.5
    assert (errors[:, 30:] == 0).mean() > 0.9
    assert np.isnan(why.departure[:, 5]).all()


@pytest.mark.parametrize(("start", "stop"), [(0, 24), (5, 11)])
def test_a_stuck_sensor_is_found_among_days_that_vary_widely(rng, start, stop):
    def draw(dates):
        return traffic(rng, dates, rng.uniform(0.2, 2, len(dates)))

    detector, X = auto("weekday").fit(draw(days(280))), draw(working_days(LATER))
    X.iloc[:, start:stop] = X[[start] * (stop - start)]
    why = detector.explain(X)
    assert why.is_outlier.mean() > 0.75
    assert np.isin(why.reason, ["stuck or flat", "drops out"]).mean() > 0.9
    assert np.median(why.expected[:, 8] / X[8]) > 1.5


def test_the_sound_part_of_a_curve_that_is_mostly_wrong_is_not_blamed(rng):
    kinds = np.arange(120) % 4
    detector, X = auto("product").fit(parts(rng, kinds)), parts(rng, kinds)
    X.iloc[:, 10:] -= 5
    why = detector.explain(X)
    assert np.abs(why.expected - SHAPES[kinds]).mean(axis=1).max() < 0.7
    assert why.region[:, 10:].mean() > 0.9


def test_a_context_channel_is_never_blamed_and_the_picture_has_the_units(rng):
    X = np.concatenate([heating(rng, 220), scatter(rng, 220)[:, None]], axis=1)
    sound = X[200:210, 1].copy()
    X[200:210, 1] += 8
    X[210:, 2, 7] += 5
    X[200:, 0, 3] = 99
    frame = with_channel_columns(X, ["outdoors", "power", "flow"])
    detector = auto("outdoors").fit(frame[:200])
    why = detector.explain(frame[200:])
    assert why.channel_names[why.channel].tolist() == ["power"] * 10 + ["flow"] * 10
    assert_array_equal(why.expected[:, 0], X[200:, 0])
    assert not why.region[:, 0].any()
    assert not why.departure[:, 0].any()
    assert np.median(np.abs(why.expected[:10, 1] - sound)) < 1

    display = fd.plotting.OutlierDisplay.from_estimator(detector, frame[200:])
    assert_array_equal(display.explanation.expected, why.expected)


def test_a_number_in_a_curves_name_is_short(rng):
    X = indexed(scatter(rng, 30), date=days(30), load=1 / 3, serial=12345678.0)
    X.iloc[0] += 9
    display = fd.plotting.OutlierDisplay.from_estimator(auto("weekday"), X)
    assert "2024-01-01, 0.333333, 12345678.0" in {
        t.get_text() for t in display.ax_.texts
    }


def test_the_warning_of_many_alarms_names_a_judged_channel(rng):
    X = np.concatenate([heating(rng, 100), scatter(rng, 100)[:, None]], axis=1)
    frame = with_channel_columns(X, ["outdoors", "power", "flow"])
    with pytest.warns(UserWarning, match="'flow'") as caught:
        auto("outdoors", sensitivity=1e4).fit(frame)
    assert "outdoors" not in str(caught[0].message)


def test_a_search_behind_a_pipeline_picks_the_context(rng):
    dates = days(210)
    is_holiday = (np.arange(210) % 21 == 1) & (dates.day_of_week < 5)
    X = traffic(rng, dates, like_sunday=is_holiday).mask(rng.random((210, 24)) < 0.02)
    screen = make_pipeline(CurveInterpolator(), auto(None))
    grid = {"depthoutlierdetector__context": [None, "hour", ["weekday"]]}
    search = GridSearchCV(
        screen.set_output(transform="pandas"),
        grid,
        scoring="roc_auc",
        cv=StratifiedKFold(2),
    )
    search.fit(X, np.where(is_holiday, -1, 1))
    assert search.best_index_ == 2
    assert search.best_score_ > 0.99


def test_a_pickle_gives_the_same_numbers_and_needs_no_pandas(rng):
    index = pd.MultiIndex.from_arrays(
        [days(400), list("ab") * 200], names=[None, "line"]
    )
    X = with_channel_columns(heating(rng, 400), ["outdoors", "power"], index)
    detector = auto(["outdoors", "line", "season", "weekday"]).fit(X[:380])
    stored = pickle.dumps(detector)
    assert b"pandas" not in stored
    assert_array_equal(pickle.loads(stored).score_samples(X), detector.score_samples(X))
    assert_array_equal(
        pickle.loads(stored).explain(X).expected, detector.explain(X).expected
    )


def test_a_refit_without_context_forgets_it_and_no_input_is_changed(rng):
    X = heating(rng, 40)
    X.flags.writeable = False
    detector = auto(0).fit(X)
    detector.explain(X)
    detector.set_params(context=None).fit(X)
    assert_array_equal(detector.score_samples(X), auto(None).fit(X).depths_)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.integers(0, 10_000), st.integers(2, 14), st.integers(2, 5), st.booleans())
def test_tiny_samples_with_ties_and_gaps_get_finite_results(seed, n, n_points, gaps):
    rng = np.random.default_rng(seed)
    kinds = rng.integers(0, 2, 2 * n)
    X = rng.integers(0, rng.integers(1, 4), (2 * n, 3, n_points)).astype(float)
    X += 50 * kinds[:, None, None]
    X[:, ::2][rng.random(X[:, ::2].shape) < 0.5 * gaps] = np.nan
    levels = {
        "date": pd.to_datetime(rng.integers(0, 20_000, 2 * n), unit="h"),
        "kind": kinds > 0,
        "load": rng.choice([1.0, 2.0, np.nan], 2 * n),
    }
    frame = with_channel_columns(X, list("abc"), indexed(X[:, 0], **levels).index)
    names = ["kind", "load", "a", "weekday", "season", "hour"]
    context = rng.choice(names, rng.integers(1, 4), replace=False).tolist()
    detector = auto(context).fit(frame[:n])
    scores = detector.score_samples(frame)
    assert np.isfinite(scores).all()
    assert_array_equal(scores[:n], detector.depths_)
    assert np.isfinite(detector.explain(frame).expected[:, 1]).all()


def test_ten_curves_of_two_products(rng):
    kinds = np.arange(100) % 2
    detector, new = auto("product").fit(parts(rng, kinds[:10])), parts(rng, kinds)
    assert flagged(detector, new) < 0.15
    assert flagged(detector, new.set_axis(new.index[::-1])) == 1


FORMS = {
    "frame": lambda X: X,
    "dict": lambda X: dict(zip(X.index, X.to_numpy(), strict=True)),
    "one level": lambda X: indexed(X.to_numpy(), date=X.index),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_monitor_keeps_the_dates(rng, form):
    X = traffic(rng, days(210))
    holidays = traffic(rng, working_days(LATER), like_sunday=True)
    monitor = fd.DepthMonitor(auto("weekday"), window=150).fit(form(X[:140]))
    monitor.partial_fit(form(X[140:])).partial_fit(form(holidays[:2]), [-1, -1])
    monitor = pickle.loads(pickle.dumps(monitor))
    assert flagged(monitor, form(holidays)) == 1
    assert flagged(monitor, form(traffic(rng, LATER))) < 0.06
    assert np.median(monitor.explain(form(holidays)).expected[:, 8]) > 900


@pytest.mark.parametrize("is_ragged", [False, True])
def test_a_monitor_keeps_numeric_codes_categorical(rng, is_ragged):
    def draw(n, wrong=0):
        kinds = np.arange(n) % 20
        X = SHAPES[kinds + wrong] + scatter(rng, n)
        index = pd.CategoricalIndex(kinds, name="product")
        runs = [x[: len(x) - (k == 3)] for k, x in enumerate(X)]
        return pd.DataFrame({"run": runs} if is_ragged else X, index)

    screen = make_pipeline(CurveInterpolator(), auto("product"))
    monitor = fd.DepthMonitor(screen.set_output(transform="pandas"))
    monitor.fit(draw(200)).partial_fit(draw(40))
    assert flagged(monitor, draw(100)) < 0.05
    assert flagged(monitor, draw(100, wrong=1)) == 1


def test_a_verdict_on_a_silent_monday_is_not_one_on_closed_sundays(rng):
    X = traffic(rng, days(211))
    is_sunday = X.index.day_of_week == 6
    X[is_sunday] = X[-1:] = 0
    monitor = fd.DepthMonitor(auto("weekday")).fit(X[:-1]).partial_fit(X[-1:], [-1])
    assert flagged(monitor, X[is_sunday]) == 0
    assert flagged(monitor, X[-1:]) == 1
    assert flagged(monitor.partial_fit(X[-1:], [1]), X[-1:]) == 0
