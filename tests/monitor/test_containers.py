"""A monitor takes what its detector takes, and its steps get the curves as given."""

import copy
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.decomposition import PCA
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

import functional_depth as fd
from functional_depth.preprocessing import CurveCleaner, CurveInterpolator
from tests.monitor.strokes import BUMP, DENT, RINSE, T, auto, flagged, strokes

NAMES = [f"t{k}" for k in range(len(T))]


def two_channels(X):
    return np.stack([X, X[:, ::-1] ** 2], axis=1)


def channel_frame(X):
    columns = pd.MultiIndex.from_product([["a", "b"], T], names=["channel", None])
    frame = pd.DataFrame(two_channels(X).reshape(len(X), -1), columns=columns)
    return frame.sort_index(axis=1, level=1)  # the channels alternate


def ragged(X):
    return [curve[: len(T) - int(1000 * curve[0]) % 4] for curve in X]


CONTAINERS = {
    "lists": lambda X: X.tolist(),
    "pandas": lambda X: pd.DataFrame(X, columns=NAMES),
    "polars": lambda X: pl.DataFrame(X, schema=NAMES),
    "gaps": lambda X: np.where((1000 * X).astype(int) % 20, X, np.nan),
    "channels": two_channels,
    "channel frame": channel_frame,
    "dict": lambda X: {f"run {curve[0]}": curve for curve in X},
    "xarray": lambda X: xr.DataArray(X, {"time": T**2}, ("run", "time")),
    "grid": lambda X: SimpleNamespace(data_matrix=X[..., None], grid_points=[T**2]),
}
SERIES = {"series": lambda X: [pd.Series(c, T[: len(c)]) for c in ragged(X)]}
CASES = [
    *(([], name) for name in CONTAINERS),
    *(([CurveInterpolator(n_points=30)], name) for name in [*CONTAINERS, *SERIES]),
    ([CurveInterpolator()], "ragged"),
    ([CurveCleaner().set_output(transform="pandas")], "channel frame"),
    ([StandardScaler()], "channel frame"),
    ([StandardScaler(), "passthrough", PCA(5)], "pandas"),
    ([StandardScaler()], "polars"),
    ([StandardScaler()], "xarray"),
]


@pytest.mark.parametrize(("steps", "name"), CASES, ids=str)
def test_the_refit_is_a_plain_fit_of_the_window(steps, name, rng):
    contain = (CONTAINERS | SERIES | {"ragged": ragged})[name]
    X, new = strokes(rng, 40), contain(strokes(rng, 5) + 0.2)
    detector = make_pipeline(*steps, auto()) if steps else auto()
    monitor = fd.DepthMonitor(detector, window=30).fit(contain(X[:30]))
    monitor = pickle.loads(pickle.dumps(monitor))
    monitor.partial_fit(contain(X[30:]), [1] * 9 + [-1])
    plain = clone(detector).fit(contain(X[9:39]))
    assert_allclose(
        monitor.detector_.score_samples(new), plain.score_samples(new), 1e-9
    )
    why = monitor.explain(contain(X[38:]))
    assert why.is_outlier.tolist() == [False, True]
    assert why.verdict[1] == -1


def test_verdicts_with_channels_and_gaps(rng):
    def runs(n, event=0):
        X = np.stack([strokes(rng, n) + event, 1000 * strokes(rng, n)], axis=1)
        return np.where(rng.random(X.shape) < 0.05, np.nan, X)

    monitor = fd.DepthMonitor().fit(runs(200))
    monitor.partial_fit(np.r_[runs(8, RINSE), runs(5, 1.5 * DENT)], [1] * 8 + [-1] * 5)
    assert flagged(monitor, runs(100, RINSE)) <= 0.1
    assert flagged(monitor, runs(100, 1.5 * DENT)) >= 0.9
    assert flagged(monitor, runs(100, RINSE)[:, ::-1] * [[1e-3], [1e3]]) >= 0.9


def test_ten_curves_and_verdicts(rng):
    monitor = fd.DepthMonitor().fit(strokes(rng, 10))
    monitor.partial_fit(strokes(rng, 4) + np.c_[[5, 5, -5, -5]], [1, 1, -1, -1])
    assert flagged(monitor, strokes(rng, 50) + 5) <= 0.1
    assert (monitor.explain(strokes(rng, 50) - 5).verdict == -1).all()


def test_a_table_may_be_followed_by_ragged_runs_and_a_late_verdict(rng):
    monitor = fd.DepthMonitor(make_pipeline(CurveInterpolator(), auto()))
    X, later = strokes(rng, 30), ragged(strokes(rng, 6))
    monitor.fit(X).partial_fit(later, [1] * 6)
    monitor.partial_fit([later[2], X[4]], [-1, -1])
    assert len(monitor.detector_[-1].depths_) == 34


def test_a_table_on_another_clock_is_not_joined_in_silence(rng):
    monitor = fd.DepthMonitor(make_pipeline(CurveInterpolator(), auto()))
    monitor.fit(pd.DataFrame(strokes(rng, 30), columns=T))
    with pytest.warns(UserWarning, match="matched by position"):
        monitor.partial_fit(pd.DataFrame(strokes(rng, 2), columns=T**1.1))


def test_steps_see_the_index_and_cannot_change_what_is_held(rng):
    seen = []

    def center_in_place(frame):
        seen.append(frame.index)
        frame -= 1
        return frame

    index = pd.MultiIndex.from_product([["a", "b"], range(15)], names=["line", "run"])
    X = pd.DataFrame(strokes(rng, 30), index)
    pipeline = make_pipeline(FunctionTransformer(center_in_place), auto())
    monitor = fd.DepthMonitor(pipeline).fit(X[:25]).partial_fit(X[25:].copy(), [1] * 5)
    assert any(each.equals(index) and each.names == index.names for each in seen)
    assert_array_equal(monitor.detector_[-1].depths_, auto().fit(X - 1).depths_)


@pytest.mark.parametrize("contain", [np.copy, ragged])
def test_the_callers_buffer_may_be_reused(contain, rng):
    X, new = contain(strokes(rng, 20)), strokes(rng, 3)
    pipeline = make_pipeline(CurveInterpolator(), auto())
    kept, reused = (fd.DepthMonitor(pipeline).fit(Z) for Z in (copy.deepcopy(X), X))
    for curve in X:
        curve[:] = 0
    scores = [each.partial_fit(new).score_samples(new + 1) for each in (kept, reused)]
    assert_array_equal(*scores)


def test_it_ends_a_pipeline_in_a_search(rng):
    X, y = strokes(rng, 60), np.where(np.arange(60) % 10, 1, -1)
    X[y == -1] += BUMP
    pipeline = make_pipeline(CurveInterpolator(), fd.DepthMonitor())
    grid = {"depthmonitor__window": [10, 50]}
    search = GridSearchCV(pipeline, grid, scoring="roc_auc", cv=2).fit(X, y)
    assert search.best_score_ == 1


@pytest.mark.parametrize(
    ("monitor", "message"),
    [
        (fd.DepthMonitor("gbd"), "must be a DepthOutlierDetector"),
        (fd.DepthMonitor(make_pipeline(PCA(), fd.MUOD())), "ends in one"),
        (fd.DepthMonitor(window=1), "window must be an integer of 2"),
        (fd.DepthMonitor(window="30D"), "window must be an integer of 2"),
    ],
)
def test_bad_parameters(monitor, message, rng):
    with pytest.raises(ValueError, match=message):
        monitor.fit(strokes(rng, 10))
