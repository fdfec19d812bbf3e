"""The names of curves, and the labels of cycles, pass through every transformer."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator, cycles_from_series
from tests.common import all_estimators, name_of
from tests.validation.layouts import CUBE

TABLE = CUBE[:, 0]
NAMES = [f"run {k}" for k in range(len(TABLE))]
TRANSFORMERS = [e for e in all_estimators() if hasattr(e, "set_output")]


@pytest.mark.parametrize("transformer", TRANSFORMERS, ids=name_of)
@pytest.mark.parametrize(
    "X",
    [
        dict(zip(NAMES, TABLE, strict=True)),
        dict(zip(NAMES, CUBE, strict=True)),
        pd.Series(list(TABLE), NAMES),
        xr.DataArray(TABLE, {"run": NAMES}, ("run", "time")),
    ],
    ids=["dict", "channels", "series", "xarray"],
)
def test_names_become_the_index(transformer, X):
    transformer.set_output(transform="pandas")
    assert transformer.fit_transform(X).index.tolist() == NAMES
    assert transformer.transform(X).index.tolist() == NAMES


def test_a_label_is_a_level_of_the_index():
    def run(product, length):
        label = pd.Categorical([product] * length, ["cup", "lid"])
        return pd.DataFrame({"bar": np.ones(length), "product": label})

    runs = {("a", 1): run("cup", 3), ("a", 2): run(None, 4)}
    model = CurveInterpolator().set_output(transform="pandas")
    index = model.fit_transform(runs).index
    assert index.names == [None, None, "product"]
    assert index[0] == ("a", 1, "cup")
    assert pd.isna(index[1][2])
    with pytest.raises(ValueError, match="'product' holds 'cup'"):
        model.fit([run("cup", 3).astype({"product": str})])


@pytest.mark.parametrize("has_steps", [False, True])
def test_a_monitor_hands_keys_and_labels_on_as_context(has_steps):
    rng, dates = np.random.default_rng(0), pd.date_range("2025-01-06", periods=84)

    def day(k, shift=0):
        n, product = 20 + has_steps * k % 3, "ab"[k % 2]
        level = 9 * (k % 7 > 4) + 20 * (k % 2) + shift + rng.normal(0, 1, n)
        return pd.DataFrame({"v": level, "product": pd.Categorical([product] * n)})

    detector = fd.DepthOutlierDetector(
        contamination="auto", context=["weekday", "product"]
    )
    if has_steps:
        grid = CurveInterpolator(ends="nan").set_output(transform="pandas")
        detector = make_pipeline(grid, detector)
    days = {date: day(k) for k, date in enumerate(dates)}
    monitor = fd.DepthMonitor(detector).fit(dict(list(days.items())[:70]))
    monitor.partial_fit(dict(list(days.items())[70:]))
    new = {dates[0]: day(0), dates[2]: day(2, shift=9), dates[4]: day(4, shift=20)}
    assert monitor.predict(new).tolist() == [1, -1, -1]


@pytest.mark.parametrize("notes", [("x", None), (None, "x")])
def test_a_column_may_be_text_in_one_export_and_blank_in_another(notes):
    rng = np.random.default_rng(0)

    def export(note, n):
        log = pd.DataFrame({"batch": np.arange(9 * n) // 9, "note": note or np.nan})
        return cycles_from_series(log.assign(bar=rng.normal(size=9 * n)), by="batch")

    first, later = export(notes[0], 40), export(notes[1], 4)
    steps = make_pipeline(CurveInterpolator(ends="nan"), fd.DepthOutlierDetector())
    monitor = fd.DepthMonitor(steps).fit(first)
    was_channel = notes[0] is None
    with pytest.warns(match="'note' is a channel") if was_channel else nullcontext():
        monitor.partial_fit(later, [-1, 0, 0, 0])
        assert monitor.explain(later).verdict.tolist() == [-1, 0, 0, 0]
    with pytest.raises(ValueError, match="differ in 'amps'"):
        monitor.predict([first[0].assign(amps=1.0)])


def test_cycles_as_a_series_can_be_searched_over():
    rng = np.random.default_rng(0)
    log = pd.DataFrame({"batch": np.arange(360) // 9 + 7, "bar": rng.normal(size=360)})
    cycles = pd.Series(cycles_from_series(log, by="batch"))
    steps = make_pipeline(CurveInterpolator(), fd.DepthOutlierDetector())
    grid = {"curveinterpolator__duration": [False, True]}
    search = GridSearchCV(steps, grid, scoring="roc_auc", cv=2)
    search.fit(cycles, np.resize([1, -1], 40))
    assert fd.explain(search, cycles.iloc[:2]).to_frame().index.tolist() == [7, 8]
