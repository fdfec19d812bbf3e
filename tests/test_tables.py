"""Tables as they come from files are read rightly, or the message says why not."""

import io
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth import plotting, stats
from functional_depth.preprocessing import CurveInterpolator, curves_from_long
from tests.common import IGNORE_TIES, all_estimators, curves, depths_of, name_of

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)
each_reader = pytest.mark.parametrize("reader", [pd.read_csv, pl.read_csv])
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"


def read(reader, text):
    return reader(io.BytesIO(text.encode()))


def table(header, reader=pd.read_csv):
    data = curves(n=24, n_points=header.count(",") + 1).data
    return read(reader, "\n".join([header, *(",".join(map(str, x)) for x in data)]))


@each_reader
@pytest.mark.parametrize(
    "header",
    [
        "400,401,410",
        "\ufeff4.00e2, 401.0, 410",
        "10,9,0",
        "2024-01-30,2024-01-31,2024-02-09",
        "30.01.2024,31.01.2024,09.02.2024",
        "1/30/2024,1/31/2024,2/9/2024",
        "20240130,20240131,20240209",
        "00:00,00:30,05:00",
        "11:00 AM,12:00 PM,9:00 PM",
        "2024-03-31T01:00+01:00,2024-03-31T03:00+02:00,2024-03-31T12:00+02:00",
    ],
)
def test_text_labels_are_a_clock(reader, header):
    frame = read(reader, f"{header}\n0,,10\n0,1,10")
    assert_allclose(CurveInterpolator().fit_transform(frame)[0], [0, 1, 10])
    frame = table(header, reader)
    expected = depths_of("gbd", frame, grid=[0, 1, 10])
    assert_allclose(depths_of("gbd", frame, grid=frame.columns), expected)


@each_reader
def test_ambiguous_dates_are_not_guessed(reader):
    frame = read(reader, "01/02/2024,02/02/2024,11/02/2024\n0,,10\n0,1,10")
    with pytest.warns(UserWarning, match="not used as a clock.*to_datetime"):
        assert_allclose(CurveInterpolator().fit_transform(frame)[0], [0, 5, 10])


@each_reader
def test_plots_take_labels_as_their_axis(reader):
    ax = plotting.DepthDisplay.from_estimator("gbd", table("400,401,410", reader)).ax_
    assert_array_equal(ax.lines[0].get_xdata(), [400, 401, 410])


@each_reader
@pytest.mark.parametrize(
    ("header", "odd"),
    [
        ("900,902,904,906,Brix", "'Brix'"),
        (f"YEAR,{MONTHS}", "'YEAR'"),
        ("batch,h1,h2,h3,h4,total", "'batch' and column 'total'"),
        ("00:00,00:30,kWh,01:00,01:30", "'kWh'"),
    ],
)
def test_a_label_that_breaks_the_pattern_is_named(reader, header, odd):
    with pytest.warns(UserWarning, match=f"Column {odd} will be taken.*index"):
        fd.GeneralizedBandDepth().fit(table(header, reader))


@pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
def test_every_estimator_warns_of_an_odd_column(estimator):
    with pytest.warns(UserWarning, match="'Brix'"):
        clone(estimator).fit(table("900,902,904,906,Brix"), np.arange(24) % 2)


def test_functions_and_plots_warn_of_an_odd_column():
    frame = table("900,902,904,906,Brix")
    for use in (
        lambda: stats.depth_rank_test(frame, frame, n_resamples=1),
        lambda: stats.trimmed_mean_band(frame, n_resamples=2),
        lambda: plotting.DepthDisplay.from_estimator("gbd", frame),
    ):
        with pytest.warns(UserWarning, match="'Brix'"):
            use()


@each_reader
@pytest.mark.parametrize(
    "header",
    [MONTHS, "a,b,c,d", "t0,t1,t2,t10", "-1,-0.5,0,0.5,1e3", "1st,2nd,3rd,4th,5th"],
)
def test_a_clean_table_stays_silent(reader, header, recwarn):
    fd.DepthTrimmedMean().fit(table(header, reader))
    assert not recwarn


def test_an_xarray_brings_its_clock_and_its_names():
    values = [[0, nan, 10], [1, 2, 3], [3, 4, 4]]
    array = xr.DataArray(values, {"pump": list("abc"), "time": [0, 1, 10]})
    assert_allclose(CurveInterpolator().fit_transform(array)[0], [0, 1, 10])
    ax = plotting.DepthDisplay.from_estimator("gbd", array.fillna(0)).ax_
    assert_array_equal(ax.lines[0].get_xdata(), [0, 1, 10])
    assert {"a", "b", "c"} & {text.get_text() for text in ax.texts}
    with pytest.warns(UserWarning, match="transpose"):
        fd.BandDepth().fit(array.fillna(0).T)


@pytest.mark.parametrize("depth", ["gbd", "fm", "auto"])
def test_curves_that_share_no_points_warn(depth):
    rng = np.random.default_rng(0)
    long = pd.DataFrame({"c": np.arange(200) // 20, "t": rng.random(200)})
    long["v"] = rng.normal(size=200) + 1000 * (long.c == 0)
    wide = curves_from_long(long, curve="c", time="t", value="v")
    with pytest.warns(UserWarning, match="too few points.*CurveInterpolator"):
        fd.DepthTrimmedMean(depth).fit(wide)
    steps = CurveInterpolator(n_points=20), fd.DepthTrimmedMean(depth)
    assert np.abs(make_pipeline(*steps).fit(wide)[-1].location_).max() < 2


def test_days_on_their_own_dates():
    hours = pd.date_range("2024-01-01", periods=240, freq="h")
    series = pd.Series(np.arange(240.0), hours)
    days = [day for _, day in series.groupby(hours.date)]
    with pytest.warns(UserWarning, match="hardly overlap.*from_start=True"):
        CurveInterpolator().fit(days)
    model = CurveInterpolator(from_start=True).fit(days[:5])
    assert_allclose(model.transform(days), series.to_numpy().reshape(10, 24))
    assert model.get_feature_names_out()[:2].tolist() == ["00:00", "01:00"]


def test_a_new_clock_is_used_or_reported():
    def frame(labels):
        return pd.DataFrame([[0, 4, 8]], columns=labels)

    seconds = CurveInterpolator().fit(frame(pd.to_timedelta([0, 2, 4], "s")))
    assert_allclose(
        seconds.transform(frame(pd.to_timedelta([0, 1, 2], "s"))), [[0, 8, 8]]
    )
    numbers = CurveInterpolator().fit(frame([0, 2, 4]))
    with pytest.warns(UserWarning, match="cannot be told from column numbers"):
        numbers.transform(frame([0, 1, 2]))
    named = frame([0, 1, 2]).rename_axis(columns="time")
    assert_allclose(numbers.transform(named), [[0, 8, 8]])


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["400", "401", "410"], ["400", "405", "410"]),
        (
            pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-05"]),
            ["2024-01-01", "2024-01-03", "2024-01-05"],
        ),
        (pd.to_timedelta([0, 1, 3], "h"), ["00:00", "01:30", "03:00"]),
    ],
)
def test_the_clock_survives_a_pipeline(labels, expected):
    frame = pd.DataFrame([[0, nan, 10]], columns=labels)
    steps = CurveInterpolator(n_points=3), CurveInterpolator()
    output = make_pipeline(*steps).set_output(transform="pandas").fit_transform(frame)
    assert output.columns.tolist() == expected
    assert_allclose(output, [[0, 5, 10]])


@pytest.mark.parametrize(
    ("times", "text"),
    [
        (pd.to_datetime(["2024-01-02"] * 2), "t=2024-01-02. "),
        (pd.to_timedelta([90, 90], "min"), "t=01:30. "),
    ],
)
def test_messages_write_times_as_people_do(times, text):
    long = pd.DataFrame({"c": "a", "t": times, "v": 1})
    with pytest.raises(ValueError, match=text):
        curves_from_long(long, curve="c", time="t", value="v")


@pytest.mark.parametrize(
    "reader", [pd.read_csv, pl.read_csv, partial(pd.read_csv, index_col=0)]
)
@pytest.mark.parametrize("separator", [";", "\t", " "])
def test_a_wrong_separator_gets_a_short_message(reader, separator):
    lines = np.vstack([900 + np.arange(400), curves(n_points=400).data]).astype(str)
    frame = read(reader, "\n".join(map(separator.join, lines)))
    for use in (
        fd.DepthOutlierDetector().fit,
        CurveInterpolator().fit,
        lambda f: curves_from_long(f, curve="a", time="b", value="c"),
    ):
        with pytest.raises(ValueError, match="sep") as error:
            use(frame)
        assert len(str(error.value)) < 300


@pytest.mark.parametrize("kind", [fd.FunctionalBoxplot, fd.DepthTrimmedMean])
def test_the_next_deepest_curve_fills_a_hole_in_the_median(kind):
    X = curves(n=60).data
    X[np.random.default_rng(0).random(X.shape) < 0.3] = nan
    model = kind("gbd").fit(X)
    ranked = X[np.argsort(-model.depths_)]
    assert np.isnan(ranked[0]).any()
    assert_array_equal(model.median_, [c[~np.isnan(c)][0] for c in ranked.T])
