"""Data as users lay it out is read rightly, or the message names cause and remedy."""

import datetime
import io
import pickle

import cftime
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from astropy.nddata import NDDataArray
from astropy.utils.masked import Masked
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_html_repr, get_tags

import functional_depth as fd
from functional_depth import plotting
from functional_depth.preprocessing import (
    CurveInterpolator,
    curves_from_long,
)
from tests.common import all_estimators, curves, depths_of, name_of

X = curves(n=24, n_points=12).data
SPECTRA = curves(n=6, n_points=400).data
CUBE = curves(n=48, n_points=10).data.reshape(16, 3, 10)
HOURS = pd.date_range("2025-03-01", periods=400, freq="h")
LONG = pd.DataFrame(
    {"run": np.arange(288) // 12, "step": np.arange(288) % 12, "value": X.ravel()}
)


def fit(data):
    return fd.GeneralizedBandDepth().fit(data)


def headed(labels):
    return pd.DataFrame(curves(n=24, n_points=len(labels)).data, columns=labels)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.DataFrame(SPECTRA.T, 400 + np.arange(400), list("abcdef")), "transpose"),
        (pd.DataFrame(SPECTRA.T, HOURS).add_prefix("pump "), "transpose"),
        (pd.DataFrame(SPECTRA.T, np.linspace(9, 2, 400)), "transpose"),
        (
            pd.DataFrame(SPECTRA.T, 400 + np.arange(400)).add_prefix("sample "),
            "transpose",
        ),
        ([pd.Series(X[0]), pd.Series(X[1])[::-1]], "different orders"),
        (pl.DataFrame(SPECTRA.T, list("abcdef")), "transpose"),
        (pd.DataFrame({"load": SPECTRA[0]}, HOURS), "curves_from_series"),
        (LONG, "curves_from_long"),
        (LONG.sample(frac=1, random_state=0), "curves_from_long"),
        (pl.DataFrame(LONG.to_dict("list")), "curves_from_long"),
        (LONG.assign(step=LONG.step + LONG.value / 99), "curves_from_long"),
        (LONG.set_index(["run", "step"]), "curves_from_long"),
        (headed([*"456789", "fat", "water", "protein"]), "'fat', 'water', 'protein'"),
        (headed(sorted(f"t{i}" for i in range(12))), "order of text"),
        (headed(sorted(f"{i}:00" for i in range(12))), "order of text"),
        (headed(["Apr", "Aug", "Dec", "Feb", "Jan"]), "order of text"),
        (headed([2024, 1, 2, 3, 4, 5, 6]), "Column 2024"),
        (xr.DataArray(CUBE, dims=("time", "lat", "lon")), "transpose"),
    ],
)
def test_a_doubtful_layout_warns(data, message):
    with pytest.warns(UserWarning, match=message):
        fit(data)


DAYS = pd.date_range("2024", periods=400)
WALK = np.random.default_rng(0).normal(size=(400, 1)).cumsum(axis=0)


@pytest.mark.parametrize(
    "data",
    [
        pd.DataFrame(curves(n=400, n_points=24).data, DAYS),
        pd.DataFrame(WALK + 9 * np.sin(np.arange(24)), DAYS).add_prefix("h"),
        pd.DataFrame(WALK + 9 * np.arange(4), DAYS, ["3M", "6M", "1Y", "2Y"]),
        pd.DataFrame(curves(n=400, n_points=4).data.round(), columns=list("abcd")),
        pd.DataFrame(SPECTRA.T, HOURS).add_prefix("t"),
        headed(["1M", "3M", "6M", "9M", "1Y", "2Y"]),
        headed(["63Hz", "125Hz", "250Hz", "500Hz", "1kHz", "2kHz"]),
        headed(["1 min", "5 min", "15 min", "30 min", "1 h"]),
        headed([23, 0, 1, 2, 3, 4, 5]),
        headed(["18", "19", "20", "21", "22", "23", "0"]),
        headed(
            [
                "Jan",
                "Feb",
                "Mär",
                "Apr",
                "Mai",
                "Jun",
                "Jul",
                "Aug",
                "Sep",
                "Okt",
                "Nov",
                "Dez",
            ]
        ),
        headed(["Id", "Iq", "Ud", "Uq"]),
    ],
)
def test_an_ordinary_layout_stays_quiet(data):
    assert_array_equal(CurveInterpolator().fit_transform(data), data)
    assert_array_equal(depths_of("gbd", data), depths_of("gbd", data.to_numpy()))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (LONG.assign(run="r" + LONG.run.astype(str)), "curves_from_long"),
        (LONG.rename(columns={"run": "run_id"}), "curves_from_long"),
        (pd.DataFrame({"at": HOURS, "load": SPECTRA[0]}), "curves_from_series"),
        (pd.DataFrame({"x": list(map(pd.Series, X)), "n": 1}), "'n' holds single"),
        (pd.Series(SPECTRA[0], HOURS), "curves_from_series"),
        (np.where(np.arange(24)[:, None] % 9 == 2, nan, X), "rows 2, 11, 20"),
        ({"a": [1, 2], "b": [nan, nan], "c": [nan, nan]}, r"1 \(b\), 2 \(c\)"),
    ],
)
def test_a_refusal_names_the_remedy(data, message):
    with pytest.raises(ValueError, match=message):
        fit(data)


def test_a_title_above_the_header():
    def read(frame):
        return pd.read_csv(io.StringIO("Plant A, March\n" + frame.to_csv(index=False)))

    with pytest.raises(ValueError, match=r"title above its header.*skiprows=1"):
        fit(read(pd.DataFrame(X).add_prefix("t")))
    with pytest.warns(UserWarning, match="skiprows=1"):
        fit(read(pd.DataFrame(X)))


@pytest.mark.parametrize(
    ("dims", "order"),
    [
        ("beat lead sample", (0, 1, 2)),
        ("day station hour", (0, 1, 2)),
        ("init member lead", (0, 1, 2)),
        ("time channel frequency", (0, 1, 2)),
        ("sample time channel", (0, 2, 1)),
        ("beat sample lead", (0, 2, 1)),
        ("time station variable", (2, 0, 1)),
        ("time channel sample", (2, 1, 0)),
    ],
)
def test_an_xarray_is_turned_only_by_sure_names(dims, order):
    array = xr.DataArray(CUBE.transpose(order), dims=dims.split())
    assert_array_equal(depths_of("gbd", array), depths_of("gbd", CUBE))


def test_labels_in_another_order():
    frame = pd.DataFrame(X, [f"c{i:02}" for i in range(24)])
    y = pd.Series(np.arange(24) % 2, frame.index)
    fitted = fd.DepthClassifier("gbd").fit(frame, y)
    for use in (
        clone(fitted).fit,
        fitted.score,
        fd.DepthTransformer("gbd").fit,
        make_pipeline(CurveInterpolator(), clone(fitted)).fit,
    ):
        with pytest.warns(UserWarning, match=r"y\.loc\[X\.index\]"):
            use(frame, y[::-1])


def test_new_curves_at_other_points():
    depth = fit(pd.DataFrame(X, columns=range(400, 412)))
    depth.score_samples(pd.DataFrame(X, columns=np.arange(400.0, 412)))
    with pytest.warns(UserWarning, match="'700'.*'400'.*CurveInterpolator"):
        depth.score_samples(pd.DataFrame(X, columns=range(700, 712)))
    today = fit(pd.DataFrame(X, columns=HOURS[:12]))
    today.score_samples(pd.DataFrame(X, columns=HOURS[24:36]))
    with pytest.warns(UserWarning, match="matched by position"):
        today.score_samples(pd.DataFrame(X, columns=HOURS[:24:2]))


@pytest.mark.parametrize("wrap", [lambda d: d, lambda d: fd.EnsembleDepth([("a", d)])])
def test_a_frozen_depth_sees_its_columns_reversed(wrap):
    frame = pd.DataFrame(X, columns=range(400, 412))
    model = fd.DepthTrimmedMean(wrap(FrozenEstimator(fit(frame))))
    model.fit(frame)
    with pytest.warns(UserWarning, match="another order"):
        model.fit(frame.iloc[:, ::-1])


@pytest.mark.parametrize(
    "wrap", [lambda d: d, lambda d: fd.ResampledDepth(d, n_splits=1)]
)
def test_the_clock_reaches_an_interpolator_inside_the_depth(wrap):
    frame = pd.DataFrame(np.where(X > 3, nan, X), columns=np.arange(1, 13) ** 2)
    pipeline = make_pipeline(CurveInterpolator(n_points=9), fd.SpatialDepth())
    found = fd.DepthTrimmedMean(wrap(pipeline)).fit(frame).depths_
    assert_allclose(found, clone(pipeline).fit(frame).score_samples(frame))
    assert pipeline[0].grid_points is None


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_a_frame_for_each_run(kind):
    names = ["Id", "Iq", "speed"]
    runs = [kind(dict(zip(names, curve, strict=True))) for curve in CUBE]
    mixed = [run[names[::-1]] if i % 2 else run for i, run in enumerate(runs)]
    model = CurveInterpolator().fit(mixed)
    assert_array_equal(model.transform(mixed[1:]), CUBE[1:])
    assert_array_equal(depths_of("gbd", mixed), depths_of("gbd", CUBE))
    assert_array_equal(model.transform([runs[0][:6]])[0, :, -1], CUBE[0, :, 5])
    with pytest.warns(UserWarning, match="matched by position"):
        model.transform([kind(dict(zip("abc", CUBE[0], strict=True)))])


def test_a_night_that_starts_at_midnight():
    times = [datetime.time(hour) for hour in (22, 23, 0, 1, 2, 3)]
    nights = [pd.Series(range(6), times), pd.Series(range(2, 6), times[2:])]
    expected = [range(6), [2, 2, 2, 3, 4, 5]]
    assert_allclose(CurveInterpolator().fit_transform(nights), expected)
    assert_allclose(CurveInterpolator().fit(nights[:1]).transform(nights), expected)
    long = pd.concat(nights, keys=["a", "b"], names=["c", "t"]).reset_index(name="v")
    wide = curves_from_long(long, curve="c", time="t", value="v")
    assert_array_equal(wide, [range(6), [nan, nan, 2, 3, 4, 5]])


def test_masks_of_astropy():
    mask = CUBE > 4
    masked, expected = Masked(CUBE, mask), depths_of("gbd", np.where(mask, nan, CUBE))
    for form in (
        masked,
        list(masked),
        [list(c) for c in masked],
        NDDataArray(CUBE, mask=mask),
    ):
        assert_array_equal(depths_of("gbd", form), expected)


def test_curves_in_a_dict_or_in_cells():
    named = {f"c{i}": curve for i, curve in enumerate(X)}
    column = pd.Series({name: pd.Series(curve) for name, curve in named.items()})
    assert_array_equal(
        depths_of("gbd", pl.DataFrame({"x": X.tolist()})), depths_of("gbd", X)
    )
    for form in named, column, column.to_frame():
        assert_array_equal(depths_of("gbd", form), depths_of("gbd", X))
        ax = plotting.DepthDisplay.from_estimator("gbd", form).ax_
        assert {text.get_text() for text in ax.texts} & set(named)
    cells = pd.DataFrame({c: list(map(pd.Series, CUBE[:, c])) for c in range(3)})
    assert_array_equal(depths_of("gbd", cells), depths_of("gbd", CUBE))
    ragged = {"a": [0, 4], "b": [1, 5, 3]}
    assert_array_equal(
        CurveInterpolator().fit_transform(ragged), [[0, 2, 4], [1, 5, 3]]
    )


def test_a_calendar_of_365_days():
    months = [cftime.DatetimeNoLeap(2000, month, 1) for month in range(1, 13)]
    days = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    assert_allclose(depths_of("gbd", X, grid=months), depths_of("gbd", X, grid=days))


@pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
def test_after_a_fit_with_channels(estimator):
    if not get_tags(estimator).input_tags.three_d_array:
        return
    cube, y = curves(n=48, n_points=4).data.reshape(24, 2, 4), np.arange(24) % 2
    model = clone(estimator).fit(curves(n=200, n_points=5).data, np.arange(200) % 2)
    fresh = clone(estimator).fit(cube, y)
    assert len(pickle.dumps(model.fit(cube, y))) < len(pickle.dumps(fresh)) + 500
    pipeline = make_pipeline(CurveInterpolator(), model).fit(cube, y)
    assert name_of(model) in estimator_html_repr(pipeline)
    if hasattr(model, "transform"):
        names = pipeline.get_feature_names_out()
        assert {type(name) for name in names} == {str}
        assert len(names) == pipeline.transform(cube)[0].size


@pytest.mark.parametrize("offset", [0, 1e6])
def test_a_constant_channel_has_a_band_of_no_width(offset):
    cube = np.stack([X, np.full(X.shape, offset)], axis=1)
    band, alone = (fd.PredictionBand(random_state=0).fit(Z) for Z in (cube, X))
    assert_array_equal([band.lower_[1], band.upper_[1]], offset)
    assert_allclose(band.score_samples(cube), alone.score_samples(X))
    assert (band.predict(cube + np.array([[0], [0.01]])) == -1).all()


def dataset(dims=("run", "time")):
    return xr.Dataset({name: (dims, CUBE[:, c]) for c, name in enumerate("abc")})


@pytest.mark.parametrize(
    "data",
    [
        dataset(),
        dataset().transpose(),
        [dataset().isel(run=row) for row in range(16)],
        dataset(("sensor", "time")).transpose(),
        dataset(("day", "hour")),
        dataset(("x", "y")),
        dataset().assign(b=dataset()["b"].T),
        xr.Dataset({"all": (("run", "channel", "time"), CUBE)}),
    ],
)
def test_a_dataset_has_its_variables_as_channels(data):
    assert_array_equal(depths_of("gbd", data), depths_of("gbd", CUBE))
    assert_array_equal(CurveInterpolator().fit_transform(data), CUBE)


def test_a_dataset_brings_its_names():
    data = dataset().assign_coords(run=list("ABCDEFGHIJKLMNOP"), time=HOURS[:10])
    detector = fd.DepthOutlierDetector().fit(data)
    assert detector.explain(data).channel_names.tolist() == ["a", "b", "c"]
    display = plotting.OutlierDisplay.from_estimator(detector, data)
    assert display.curves.labels[1] == "B"
    with pytest.raises(ValueError, match=r"channels.*another order"):
        detector.predict(data[["b", "a", "c"]])


def test_datasets_of_other_shapes():
    with pytest.raises(ValueError, match=r"'label'.*X\[\['a', 'b', 'c'\]\]"):
        fit(dataset().assign(label=("run", np.arange(16))))
    with pytest.raises(ValueError, match="3 dimensions"):
        fit(dataset().expand_dims(site=2))
    stations = xr.Dataset({f"s{k}": ("time", curve) for k, curve in enumerate(X)})
    with pytest.warns(UserWarning, match=r"dict\(X\).*curves_from_series"):
        depth = fd.GeneralizedBandDepth().fit(stations)
    assert_array_equal(depth.score_samples(stations), depths_of("gbd", X))
