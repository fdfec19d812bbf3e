"""Files as loggers and other programs write them."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

from functional_depth.preprocessing import (
    CurveAligner,
    CurveInterpolator,
    curves_from_long,
    curves_from_series,
    cycles_from_series,
)
from tests.common import depths_of
from tests.validation.csv_files import each_reader, read
from tests.validation.layouts import TABLE

AT = pd.date_range("2025-01-01", periods=72, freq="h")
LOG = pd.DataFrame({"time": AT, "day": AT.day, "v": np.arange(72) % 7 + 0.5})
CUTS = [
    lambda log: curves_from_series(log, time="time"),
    lambda log: cycles_from_series(log, by="day", time="time")[2],
]


@each_reader
@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LOG.to_csv(), "row numbers"),
        (LOG.set_axis(np.arange(72) % 30).to_csv(), "row numbers"),
        (LOG.set_axis(np.arange(72) * 5 % 72).to_csv(), "row numbers"),
        (LOG.reset_index().to_csv(index=False), "'index' holds row numbers"),
        (LOG.to_csv(index=False).replace("\n", ",\n"), "ends in a separator"),
    ],
)
def test_what_an_export_adds_is_no_channel(reader, cut, text, message):
    with pytest.warns(UserWarning, match=message):
        found = cut(read(reader, text))
    assert_array_equal(found, cut(LOG))


def test_a_separator_after_all_lines_but_the_header_is_told():
    header, lines = LOG.to_csv(index=False).split("\n", 1)
    log = read(pd.read_csv, header + "\n" + lines.replace("\n", ",\n"))
    with pytest.raises(ValueError, match="index_col=False"):
        curves_from_series(log, time="time")


def test_readings_without_a_label_stay():
    text = LOG.to_csv(index=False).replace("time,day,v", "time,,", 1)
    assert curves_from_series(read(pd.read_csv, text), time="time").shape == (3, 48)


@pytest.mark.parametrize("title", ["Logger 7", "Logger 7,,", "TOA5,CR1000,Table1"])
@pytest.mark.parametrize(
    "cut",
    [*CUTS, lambda log: curves_from_long(log, curve="day", time="time", value="v")],
)
def test_a_title_line_is_told(title, cut):
    with pytest.raises(ValueError, match="skiprows=1"):
        cut(read(pd.read_csv, f"{title}\n{LOG.to_csv(index=False)}"))


def test_a_title_line_above_an_index_of_times_is_told():
    text = f"Logger 7\n{LOG[['time', 'v']].to_csv(index=False)}"
    with pytest.raises(ValueError, match="skiprows=1"):
        curves_from_series(read(pd.read_csv, text))


@pytest.mark.parametrize(
    ("iso", "usual"), [("PT1H", "1h"), ("PT1.5H", "90min"), ("PT1H30M", "90min")]
)
def test_lengths_as_in_iso_8601(iso, usual):
    found = curves_from_series(LOG, time="time", period="P1D", step=iso)
    expected = curves_from_series(LOG, time="time", step=usual)
    assert_array_equal(found.columns, expected.columns)
    assert_array_equal(found, expected)
    with pytest.raises(ValueError, match="fixed length"):
        curves_from_series(LOG, time="time", period="P1M")


def test_polars_days_keep_their_zone():
    at = AT.tz_localize("Europe/Berlin")
    table = pd.DataFrame({"day": at.normalize(), "hour": at.hour, "v": 1.0})
    days = [
        curves_from_long(form, curve="day", time="hour", value="v")
        for form in (table, pl.from_pandas(table))
    ]
    assert_frame_equal(*days, check_index_type=False)
    assert days[1].index[0].date() == datetime.date(2025, 1, 1)


@pytest.mark.parametrize("n_batches", [6, 100])
def test_a_long_table_of_successive_batches_is_told(n_batches):
    log = pd.DataFrame({"batch": np.arange(n_batches).repeat(9), "v": 1.0})
    with pytest.warns(UserWarning, match=r"cycles_from_series\(frame, by='batch'"):
        curves_from_long(log.assign(t=log.index), curve="batch", time="t", value="v")
    curves_from_long(log.assign(t=log.index % 9), curve="batch", time="t", value="v")


@pytest.mark.parametrize(
    "form",
    [
        lambda table: table,
        lambda table: table["x"],
        lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
        lambda table: table.to_pandas(types_mapper=pd.ArrowDtype)["x"],
        lambda table: pl.from_arrow(table)["x"],
    ],
)
def test_a_column_of_arrow_lists(form):
    curves = form(pa.table({"x": TABLE.tolist()}))
    assert_array_equal(depths_of("gbd", curves), depths_of("gbd", TABLE))
    ragged = form(pa.table({"x": [None, [0.0, 4], [1, None, 3]]}))
    found = CurveInterpolator().fit(ragged[1:]).transform(ragged)
    assert_array_equal(found, [[nan] * 3, [0, 2, 4], [1, 2, 3]])


def data_array(times):
    return xr.DataArray(np.array(times, float), {"time": times}, "time")


def test_data_arrays_keep_their_clocks_and_channels():
    runs = [data_array([0, 1, 2, 10]), data_array([0, 5, 8, 9, 10])]
    model = CurveInterpolator(n_points=3)
    assert_allclose(model.fit_transform(runs), [[0, 5, 10]] * 2)
    assert_allclose(model.transform(runs[:1]), [[0, 5, 10]])
    assert_allclose(model.fit_transform(runs[:1] * 2), [[0, 5, 10]] * 2)
    pairs = [xr.concat([x, -x], pd.Index(["a", "b"], name="sensor")).T for x in runs]
    frame = model.set_output(transform="pandas").fit_transform(pairs)
    assert_allclose(frame["b"], [[0, -5, -10]] * 2)


@pytest.mark.parametrize("times", [[0, 1, 2, 10], [3, 2, 1, 0]])
def test_an_aligner_reads_coordinates_only_if_it_was_fitted_with_a_clock(times):
    runs = [data_array(times)] * 3
    aligner = CurveAligner(max_shift=0)
    assert_allclose(aligner.fit(np.array(runs)).transform(runs), runs)
    assert_allclose(aligner.fit(runs).transform(runs), runs)
    even = np.linspace(min(times), max(times), 4)
    assert_allclose(aligner.fit([data_array(even)] * 3).transform(runs), [even] * 3)


def test_data_arrays_of_successive_days_are_still_matched_by_position():
    days = [data_array(24 * day + np.arange(4)) for day in range(9)]
    with pytest.warns(UserWarning, match=r"are not used.*from_start=True"):
        model = CurveInterpolator().fit(days[:8])
    assert_array_equal(model.transform(days[7:]), np.array(days[7:]))
    given = CurveInterpolator(grid_points=[0, 1, 2, 3])
    assert_array_equal(given.fit_transform(days), np.array(days))
