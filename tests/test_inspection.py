"""`explain` through pipelines, searches and monitors, and its table."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils import Bunch

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator

DATES = pd.date_range("2025-01-01", periods=60, name="day")
HOURS = pd.to_timedelta(range(24), "h")
CUBE = np.random.default_rng(0).normal([[20], [4]], 0.2, (60, 2, 24))
CUBE[50, 1, 10:13] += 9
CUBE[51, 0, 5] -= 9
CUBE[52, 0, :12] = np.nan
DAYS = pd.DataFrame(
    CUBE.reshape(60, -1),
    DATES,
    pd.MultiIndex.from_product([["flow", "bar"], HOURS], names=["channel", "time"]),
)
FLOW = CUBE[:52, 0]


def auto(**options):
    return fd.DepthOutlierDetector(contamination="auto", **options)


def screen():
    return make_pipeline(CurveInterpolator(ends="nan"), auto())


def test_the_table_against_the_fields():
    detector = auto().fit(DAYS[:50])
    why = detector.explain(DAYS)
    table = why.to_frame()
    assert isinstance(why, Bunch)
    assert table.index.equals(DATES)
    assert " ".join(table.columns) == (
        "is_outlier score p_value reason channel start end peak observed expected "
        "difference seen"
    )
    assert_array_equal(table["is_outlier"], detector.predict(DAYS) == -1)
    assert_array_equal(table["score"], detector.score_samples(DAYS))
    assert_array_equal(table["p_value"], detector.p_values(DAYS))
    for k, row in enumerate(table.itertuples()):
        at = k, why.channel[k], why.peak[k]
        assert (row.channel, row.peak) == (["flow", "bar"][at[1]], HOURS[at[2]])
        assert (row.observed, row.expected) == (CUBE[at], why.expected[at])
        assert row.difference == CUBE[at] - why.expected[at]
        assert row.seen == (0.75 if k == 52 else 1)
        assert pd.isna([row.reason, row.start, row.end]).tolist() == 3 * [
            not row.is_outlier
        ]
    leak = table.iloc[50]
    assert (leak["channel"], leak["start"], leak["end"]) == ("bar", *HOURS[[10, 12]])
    assert table.query("is_outlier and difference > 5").index.tolist() == [DATES[50]]
    assert table.query("is_outlier and difference < -5").index.tolist() == [DATES[51]]


def search(estimator):
    def score(model, X, y=None):
        return model.score_samples(X).mean()

    return GridSearchCV(estimator, {}, scoring=score, cv=2)


@pytest.mark.parametrize(
    "estimator",
    [
        screen(),
        screen().set_output(transform="pandas"),
        make_pipeline(make_pipeline(CurveInterpolator(), "passthrough"), screen()),
        make_pipeline(CurveInterpolator(ends="nan"), FunctionTransformer(), auto()),
        search(screen()),
        fd.DepthMonitor(),
        fd.DepthMonitor(screen()),
        make_pipeline(CurveInterpolator(ends="nan"), fd.DepthMonitor(screen())),
        make_pipeline(FrozenEstimator(CurveInterpolator(ends="nan").fit(DAYS)), auto()),
    ],
)
def test_any_wrapping_gives_the_same_table(estimator):
    new = DAYS.drop(DATES[52])[45:]
    expected = auto().fit(DAYS[:50]).explain(new).to_frame()
    for model in estimator.fit(DAYS[:50]), FrozenEstimator(estimator):
        assert_frame_equal(
            fd.explain(model, new).to_frame(), expected, check_dtype=False
        )


def test_seen_counts_the_readings_before_any_are_filled():
    model = make_pipeline(CurveInterpolator(), auto()).fit(DAYS[:50])
    assert fd.explain(model, DAYS[51:54]).to_frame()["seen"].tolist() == [1, 0.75, 1]
    runs = {"short": np.ones((2, 5)), "holed": np.array([[1, np.nan], [1, 1]])}
    assert fd.explain(model, runs).to_frame()["seen"].to_dict() == {
        "short": 1,
        "holed": 0.75,
    }


def test_seen_counts_the_rows_that_a_hole_lacks():
    runs = [pd.Series(np.tile(curve, 2)) for curve in FLOW]
    holed = runs[0].drop(range(10, 34))
    assert fd.explain(screen().fit(runs), [holed]).to_frame()["seen"][0] == 0.5


ZONED = pd.date_range("2025-01-01", periods=24, freq="h", tz="Asia/Tokyo")


@pytest.mark.parametrize(
    ("X", "estimator", "peak"),
    [
        (FLOW, auto(), 5),
        (FLOW, auto(depth=fd.EnsembleDepth(grid_points=10 * np.arange(24))), 50),
        (pd.DataFrame(FLOW).add_prefix("t"), screen(), "t5"),
        (pd.DataFrame(FLOW, columns=ZONED), auto(), ZONED[5]),
        (pl.DataFrame(FLOW, [f"{h:02}:00" for h in range(24)]), screen(), HOURS[5]),
        (pd.DataFrame(FLOW, columns=4000 - 2 * np.arange(24)), screen(), 3990),
        ([pd.Series(curve, HOURS) for curve in FLOW], auto(), HOURS[5]),
        ([pd.Series(curve, HOURS) for curve in FLOW], screen(), HOURS[5]),
        (
            pd.DataFrame(FLOW, columns=HOURS),
            make_pipeline(
                fd.DepthTrimmedMean(), CurveInterpolator(n_points=47), auto()
            ),
            HOURS[5],
        ),
    ],
)
def test_the_peak_is_on_the_curves_clock(X, estimator, peak):
    row = fd.explain(estimator.fit(X), X).to_frame().iloc[51]
    assert row["is_outlier"]
    assert row["peak"] == peak


def test_foreign_steps_may_take_anything_and_give_other_points():
    X = pd.DataFrame(FLOW, DATES[:52]).add_prefix("t").assign(site="A")
    numbers = FunctionTransformer(lambda frame: frame.drop(columns="site").to_numpy())
    table = fd.explain(make_pipeline(numbers, PCA(3), auto()).fit(X), X).to_frame()
    assert table.index.equals(X.index)
    assert set(table["peak"]) <= {0, 1, 2}


def test_a_monitors_table_follows_its_verdicts():
    monitor = fd.DepthMonitor(screen()).fit(DAYS[:50]).partial_fit(DAYS[50:52], [1, -1])
    table = monitor.explain(DAYS[50:52]).to_frame()
    assert table["is_outlier"].tolist() == [False, True]
    assert_array_equal(table["score"], monitor.score_samples(DAYS[50:52]))
    assert table["reason"].iloc[1].endswith("like the confirmed fault 2025-02-21")


def test_an_index_that_is_named_like_a_column_can_be_reset():
    days = DAYS.rename_axis("start")
    table = auto().fit(days).explain(days).to_frame().reset_index()
    assert_array_equal(table["curve_start"], DATES)


def test_an_explanation_stands_alone():
    X = CUBE.copy()
    why = auto().fit(X).explain(X)
    table = why.to_frame()
    X[:] = 0
    for other in why, copy.deepcopy(why), pickle.loads(pickle.dumps(why)):
        assert_frame_equal(other.to_frame(), table)
    assert why.region.sum() == other.region.sum()
    assert all(isinstance(field, np.ndarray) for field in why.values())


def test_what_cannot_explain_is_refused():
    for unfitted in auto(), screen(), search(auto()), fd.DepthMonitor():
        with pytest.raises(NotFittedError):
            fd.explain(unfitted, FLOW)
    with pytest.raises(ValueError, match="not FunctionalBoxplot"):
        fd.explain(make_pipeline(fd.FunctionalBoxplot()).fit(FLOW), FLOW)
    with pytest.raises(ValueError, match="refit=True"):
        fd.explain(search(auto()).set_params(refit=False).fit(FLOW), FLOW)


def test_only_the_table_needs_pandas():
    code = """
import sys
sys.modules["pandas"] = None
import numpy as np, functional_depth as fd
from sklearn.pipeline import make_pipeline
X = {k: np.random.default_rng(k).normal(size=9 + k % 3) for k in range(20)}
steps = fd.preprocessing.CurveInterpolator(duration=True), fd.DepthOutlierDetector()
why = fd.explain(fd.DepthMonitor(make_pipeline(*steps)).fit(X), X)
print(*why.channel_names)
why.to_frame()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.strip() == "0 duration"
    assert "pip install pandas" in done.stderr
