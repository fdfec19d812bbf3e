"""A logger's series becomes the table that its owner would draw up by hand."""

import datetime
import io
import tracemalloc
import warnings
from collections import defaultdict

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal

import functional_depth as fd
from functional_depth import stats
from functional_depth.preprocessing import curves_from_series

YEAR = pd.date_range("2025-03-29", "2025-10-27 23:00", freq="h", tz="Europe/Berlin")
LOAD = pd.Series(np.arange(len(YEAR), dtype=float), YEAR, name="load")


def test_days_across_both_clock_changes():
    days = curves_from_series(LOAD)
    assert days.shape == (213, 24)
    assert_array_equal(days.loc["2025-03-30"][:4], [24, 25, nan, 26])
    assert days.loc["2025-10-26"].iloc[2] == LOAD["2025-10-26"].iloc[2:4].mean()
    assert days.isna().to_numpy().sum() == 1
    table = LOAD.rename_axis("at").reset_index()
    forms = table[::-1], table.astype({"at": str}), table.set_index("at")
    for form in *forms, pl.from_pandas(table):
        assert_array_equal(curves_from_series(form, time="at"), days)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/St_Johns"])
@pytest.mark.parametrize("step", ["1h", "15min"])
@pytest.mark.parametrize("form", ["zone", "text", "objects", "polars"])
def test_jitter_at_a_change_of_clocks(zone, step, form):
    days = "2025-03-08", "2025-03-29", "2025-10-25", "2025-11-01"
    exact = pd.concat([logger(step, 3, pd.Timestamp(day, tz=zone)) for day in days])
    for stamps in later(exact, -1), jittered(exact):
        table = jittered(stamps, 1).rename_axis("at").reset_index(name="value")
        forms = {"text": {"at": str}, "objects": {"at": object}}
        table = table.astype(forms.get(form, {}))
        table = pl.from_pandas(table) if form == "polars" else table
        assert_same(curves_from_series(table, time="at"), curves_from_series(exact))


def test_shifts_with_channels():
    frame = LOAD[:48].to_frame().assign(heat=1.0).drop(YEAR[6:14])
    shifts = curves_from_series(frame, period="8h", offset="6h")
    assert shifts.index[:2].strftime("%d %H").tolist() == ["28 22", "29 14"]
    assert_array_equal(shifts["load"].iloc[0], [nan, nan, *range(6)])
    why = fd.DepthOutlierDetector().fit(shifts).explain(shifts)
    assert why.channel_names.tolist() == ["load", "heat"]
    assert stats.trimmed_mean_band(shifts, n_resamples=9).location.shape == (2, 8)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LOAD, {"period": "1ME"}, "fixed length"),
        (LOAD, {"period": 24}, "fixed length"),
        (LOAD, {"period": "0h"}, "longer than zero"),
        (LOAD.reset_index(drop=True), {}, "to_datetime"),
        (LOAD.to_numpy(), {}, "DatetimeIndex"),
        (LOAD.to_frame(), {"time": "at"}, "no column 'at'"),
        (LOAD * nan, {}, "no readings"),
        (LOAD.to_frame(), {"time": ["date", "time"]}, "Join a date"),
        (LOAD.astype(str), {}, r"to float\. Every column"),
        (xr.Dataset({"a": (("time", "depth"), [[1]])}), {}, "'depth'.*Select"),
        (LOAD.to_frame().assign(meter="A"), {}, "'A'.*one meter at a time"),
        (LOAD.set_axis([*YEAR[1:].astype(str), "Total"]), {}, "'Total'.*Drop such"),
        (LOAD[:2].set_axis(["01/02/2025", "02/02/2025"]), {}, "format="),
    ],
)
def test_bad_series(data, options, message):
    with pytest.raises(ValueError, match=message):
        curves_from_series(data, **options)


def logger(step="15min", days=20, start="2025-01-06"):
    """Return readings that count up, at exact stamps."""
    stamps = pd.date_range(
        start, periods=pd.Timedelta(days, "D") // pd.Timedelta(step), freq=step
    )
    return pd.Series(np.arange(len(stamps), dtype=float), stamps)


def later(series, seconds):
    return series.set_axis(series.index + pd.to_timedelta(seconds, "s"))


def jittered(series, seconds=3, seed=0):
    rng = np.random.default_rng(seed)
    return later(series, rng.integers(-seconds, seconds + 1, len(series)))


def at_random(n, days, seed=0):
    seconds = np.random.default_rng(seed).choice(days * 86400, n, replace=False)
    return later(
        pd.Series(np.arange(n, dtype=float), [pd.Timestamp("2025-01-06")] * n), seconds
    )


def assert_same(table, expected):
    assert table.index.tolist() == expected.index.tolist()
    assert table.columns.tolist() == expected.columns.tolist()
    assert_allclose(table, expected, rtol=1e-12)


def literal_table(series, period="1D", origin="2025-01-06"):
    """Give each distinct time a column, one reading at a time."""
    cells = defaultdict(list)
    for stamp, value in series.items():
        since = (stamp - pd.Timestamp(origin)) % pd.Timedelta(period)
        cells[stamp - since, since].append(value)
    return pd.Series({cell: np.mean(v) for cell, v in cells.items()}).unstack()


@given(
    st.lists(st.tuples(st.integers(-200, 200), st.integers(0, 3)), min_size=1),
    st.sampled_from(["1D", "8h", "7h", "2D"]),
)
def test_every_stamp_is_kept_as_the_literal_version_does(rows, period):
    quarters, values = np.array(rows).T
    series = later(
        pd.Series(values, [pd.Timestamp("2025-01-06")] * len(rows)), 900 * quarters
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*repeat with different values")
        table = curves_from_series(
            series, period=period, origin="2025-01-06", step=None
        )
    assert_same(table, literal_table(series, period))


@given(
    st.sampled_from(["1min", "96s", "5min", "15min", "90min", "1h"]),
    st.sampled_from([0.02, 0.1, 0.2]),
    st.sampled_from([0, 0.1, 0.5]),
    st.integers(0, 99),
    st.booleans(),
)
def test_jitter_changes_nothing(step, jitter, lost, seed, is_given):
    exact = logger(step, days=20 if pd.Timedelta(step).seconds > 900 else 3)
    seconds = round(jitter * pd.Timedelta(step).seconds)
    kept = np.random.default_rng(seed).random(len(exact)) >= lost
    series = jittered(exact, seconds, seed)[kept]
    table = curves_from_series(series, step=step if is_given else "auto")
    assert_same(table, literal_table(exact.where(kept)))


@pytest.mark.parametrize("days", [1, 30])
@pytest.mark.parametrize("phase", [0, 2, 100, 149, 150])
def test_any_phase_up_to_half_a_step_keeps_every_reading(days, phase):
    exact = logger("5min", days)
    assert_same(curves_from_series(later(jittered(exact), phase)), literal_table(exact))


@pytest.mark.parametrize("jitter", [0, 2])
@pytest.mark.parametrize("drift", [0, 0.02, -0.02])
def test_a_sensor_that_restarts(jitter, drift):
    exact = logger("5min", 60)
    phases = np.repeat([20, 150, 240, 151, 60, 299], 2880)
    series = later(jittered(exact, jitter), (phases + drift * exact.to_numpy()).round())
    series = series[np.arange(len(series)) % 2880 > 24]  # it warms up
    series[:] = (series.index - exact.index[0]).total_seconds()
    table = curves_from_series(series)
    assert table.columns.tolist() == literal_table(exact).columns.tolist()
    assert table.count().sum() >= 0.998 * len(series)
    meant = np.add.outer(table.index - exact.index[0], table.columns) / np.timedelta64(
        1, "s"
    )
    assert np.nanmax(np.abs(table - meant)) <= 160


@pytest.mark.parametrize(
    ("seconds", "n_columns"), [(61.3, 1440), (58, 1440), (420, 206)]
)
def test_a_rate_that_does_not_fit_a_day(seconds, n_columns):
    series = logger(f"{seconds}s", 10)
    table = curves_from_series(series)
    assert table.shape[1] == n_columns
    assert table.count().sum() >= 0.96 * len(series)


HOURS = logger("1h")
AGREEING = {
    "off the hour": later(HOURS, 53 * 60 + 7),
    "by day only": HOURS.between_time("06:00", "18:00"),
    "a schedule": HOURS[HOURS.index.hour.isin([7, 14, 21])],
    "mostly gaps": HOURS.sample(frac=0.3, random_state=0),
    "a faster rate later": pd.concat([HOURS, logger("10min", 2, "2025-01-26")]),
    "one day": later(HOURS[:24], 7),
    "one reading": HOURS[5:6],
}


@pytest.mark.parametrize("series", AGREEING.values(), ids=AGREEING)
def test_stamps_that_agree_are_kept(series):
    assert_same(curves_from_series(series), literal_table(series))


def test_an_extra_report_makes_no_column():
    reports = later(HOURS, 51 * 60)
    extra = pd.Series(7.0, [pd.Timestamp("2025-01-06 05:03")])
    expected = literal_table(reports)
    expected.iloc[0, 4] = (4 + 7) / 2
    assert_same(curves_from_series(pd.concat([reports, extra])), expected)


@pytest.mark.parametrize(("step", "hour"), [("1D", 18), ("6h", 4)])
def test_a_slow_logger_keeps_its_hours(step, hour):
    exact = later(logger(step, 70), 3600 * hour)
    table = curves_from_series(jittered(exact, 600), period="7D", origin="Monday")
    assert_same(table, literal_table(exact, "7D"))


@pytest.mark.parametrize(
    "series",
    [
        logger("1min", 3),
        logger("7min", 3),
        later(logger(), 420),
        at_random(900, 3),
        at_random(30, 9),
    ],
)
def test_a_given_step_averages_as_pandas_does(series):
    expected = literal_table(series.resample("1h").mean())
    table = curves_from_series(series, step="1h")
    assert_same(table, expected.dropna(how="all"))


@pytest.mark.parametrize("step", ["1h", "10min", "5min"])
def test_a_given_step_takes_out_the_jitter_first(step):
    table = curves_from_series(jittered(logger()), step=step)
    assert table.shape == (20, pd.Timedelta("1D") // pd.Timedelta(step))
    assert_same(
        table.dropna(axis=1), literal_table(logger().resample(step).mean().dropna())
    )


@pytest.mark.parametrize("minutes", [0, 20, 42, 57])
@pytest.mark.parametrize("seconds", [3, 400])
def test_with_a_step_a_reading_has_one_column_in_any_export(minutes, seconds):
    exact = later(HOURS.between_time("08:00", "16:00"), 60 * minutes)
    expected = curves_from_series(exact, step="1h")
    assert expected.iloc[0].first_valid_index() == pd.Timedelta(
        hours=8 + (minutes > 30)
    )
    series = jittered(exact, seconds)
    for size in len(series), 9, 3, 1:
        exports = (series[k : k + size] for k in range(0, 45, size))
        tables = pd.concat([curves_from_series(each, step="1h") for each in exports])
        assert_same(tables.groupby(level=0).mean()[:5], expected[:5])


def test_a_jittered_schedule_with_a_step():
    exact = AGREEING["a schedule"]
    table = curves_from_series(jittered(exact), step="1h")
    assert_same(table.dropna(axis=1), literal_table(exact))


def peak_memory(function):
    tracemalloc.start()
    try:
        return function(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("n", "days"), [(500, 10), (30, 200)])
def test_a_small_series_with_no_step_is_kept_with_a_warning(n, days):
    series = at_random(n, days)
    with pytest.warns(UserWarning, match="no regular step.*step=None"):
        assert_same(curves_from_series(series), literal_table(series))


def test_a_series_with_no_step_makes_no_huge_table():
    series = at_random(100_000, 1000)
    with pytest.warns(UserWarning, match="averaged as with step='15min'"):
        table, peak = peak_memory(lambda: curves_from_series(series))
    assert_same(table, curves_from_series(series, step="15min"))
    assert peak < 200 * len(series)


@pytest.mark.parametrize("days", [30, 300])
@pytest.mark.parametrize("jitter", [0, 3])
def test_memory_is_in_proportion_to_the_readings(days, jitter):
    series = jittered(logger("1min", days), jitter)
    table, peak = peak_memory(lambda: curves_from_series(series))
    assert table.shape == (days, 1440)
    assert peak < 200 * len(series)


def test_a_fast_logger_in_a_small_part_of_the_day():
    exact = logger("10ms", 0.001)
    series = later(exact, np.random.default_rng(0).uniform(0, 1e-3, len(exact)))
    assert_same(curves_from_series(series), literal_table(exact))


@pytest.mark.parametrize("period", ["7D", "14D", "5h"])
@pytest.mark.parametrize(
    "origin",
    [
        "Monday",
        "wed",
        "2025-01-06",
        datetime.date(2031, 5, 5),
        np.datetime64("1600-01-03"),
    ],
)
def test_two_exports_line_up(period, origin):
    series = logger("1h", 70)
    whole = curves_from_series(series, period=period, origin=origin)
    second = curves_from_series(
        jittered(series["2025-01-29":]), period=period, origin=origin
    )
    assert_same(second[1:], whole[1 - len(second) :])


def test_origin_and_offset_add_up():
    weeks = curves_from_series(HOURS, period="7D", origin="Sunday", offset="06:00")
    assert_same(weeks, literal_table(HOURS, "7D", "2025-01-05 06:00"))
    aware = pd.Timestamp("2025-01-05 06:00", tz="Asia/Tokyo")
    assert_same(curves_from_series(HOURS, period="7D", origin=aware), weeks)


def test_weeks_with_no_origin_start_on_the_first_day():
    with pytest.warns(UserWarning, match="Pass origin"):
        weeks = curves_from_series(later(jittered(HOURS, 1), -2), period="7D")
    assert_same(weeks.dropna(axis=1, how="all"), literal_table(HOURS, "7D"))


def test_exports_that_are_seconds_apart_or_cover_other_hours():
    series = HOURS % 24 + np.random.default_rng(0).normal(size=len(HOURS))
    detector = fd.DepthOutlierDetector().fit(curves_from_series(series))
    scores = detector.score_samples(curves_from_series(later(series, 2)))
    assert_array_equal(scores, detector.depths_)
    with pytest.warns(UserWarning, match="curves_from_series the same step"):
        detector.predict(curves_from_series(later(series, 1200)))
    with pytest.raises(ValueError, match="curves_from_series the same step"):
        detector.predict(curves_from_series(series[:20]))
    assert detector.predict(curves_from_series(series[:20], step="1h")).shape == (1,)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S+{}",
        "%Y-%m-%d %H:%M:%S.%f-{}",
        "%Y-%m-%dT%H:%M+{}:30",
        "%Y-%m-%dT%H+{}",
        "%Y%m%dT%H%M%S+{}00",
        "%Y-%m-%d %H:%M:%S,000+{}:00:00",
        "%Y-%m-%d %H:%M:%S \u2212{}00",
        "%Y-%m-%d %H:%M:%S +{}00 CET",
        "%Y-%m-%dT%H:%M:%S+{}:00[Europe/Berlin]",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S UTC",
        "%d.%m.%Y %H:%M GMT+{}",
        "%m/%d/%Y %I:%M %p -{}",
    ],
)
def test_text_is_read_on_the_wall_clock(spelling):
    texts = [t.strftime(spelling).format(t.strftime("%z")[1:3]) for t in YEAR]
    assert_same(curves_from_series(LOAD.set_axis(texts)), curves_from_series(LOAD))


@pytest.mark.parametrize("spelling", ["%d.%m.%Y %H.%M", "%Y-%m-%d %H:%M:%S.%f+01"])
def test_text_keeps_its_minutes_and_fractions(spelling):
    series = logger() if spelling.endswith("M") else later(logger(), 0.125)
    texts = series.set_axis(series.index.strftime(spelling))
    assert_same(curves_from_series(texts), literal_table(series))


@pytest.mark.parametrize(
    "series",
    [
        LOAD.tz_localize(None),
        LOAD.set_axis(YEAR.astype(object)),
        LOAD.set_axis(YEAR.astype("timestamp[s, tz=Europe/Berlin][pyarrow]")),
        LOAD.set_axis(YEAR.astype(str).astype("category")),
        LOAD.tz_localize(None).to_period("h"),
        xr.DataArray(LOAD.tz_localize(None)).assign_coords(height=2),
    ],
)
def test_other_forms_of_one_series(series):
    assert_same(curves_from_series(series), curves_from_series(LOAD))


@pytest.mark.parametrize("time", [None, "at", "copy"])
def test_the_variables_of_a_dataset_are_channels(time):
    frame = HOURS.rename_axis("at").to_frame("load").assign(heat=1.0)
    dataset = frame.to_xarray().assign_coords(height=2, copy=("at", frame.index))
    assert_same(curves_from_series(dataset, time=time), curves_from_series(frame))


def test_blank_rows_are_skipped_but_no_reading_is():
    text = HOURS.rename_axis("at").to_csv()
    table = pd.read_csv(io.StringIO(f"{text},\n,\n"))
    assert_same(curves_from_series(table, time="at"), literal_table(HOURS))
    with pytest.raises(ValueError, match="time is missing in row 480"):
        curves_from_series(table.fillna({"0": 1}), time="at")


@pytest.mark.parametrize("options", [{}, {"step": "1h"}, {"step": None}])
def test_two_meters_get_a_warning(options):
    with pytest.warns(UserWarning, match="480 stamp.*repeat.*01-06.*one at a time"):
        table = curves_from_series(pd.concat([HOURS, HOURS + 100]), **options)
    assert_same(table, literal_table(HOURS + 50))


def test_two_meters_with_their_own_jitter_get_one_too():
    both = pd.concat([jittered(HOURS), later(jittered(HOURS + 100, seed=1), 10)])
    with pytest.warns(UserWarning, match=r"480 readings \(50%\).*another meter"):
        assert_same(curves_from_series(both), literal_table(HOURS + 50))


def test_overlapping_exports_and_channels_in_rows_of_their_own_get_none():
    thrice = pd.concat([HOURS / 10] * 3)
    assert_array_equal(curves_from_series(thrice), literal_table(HOURS / 10))
    rows = pd.concat([HOURS.to_frame("a"), jittered(-HOURS, 1).to_frame("b")])
    assert_same(curves_from_series(rows)["b"], literal_table(-HOURS))


@pytest.mark.parametrize(
    "zone", ["America/New_York", "America/Santiago", "Australia/Lord_Howe"]
)
@pytest.mark.parametrize("stamps_the_end", [False, True])
def test_only_a_change_of_clocks_excuses_a_repeat(zone, stamps_the_end):
    stamps = pd.date_range("2025-01-01", "2025-12-31", freq="30min", tz=zone)
    series = pd.Series(np.arange(len(stamps)), stamps.tz_localize(None))
    series = later(series, 1800 * stamps_the_end)
    assert series.index.has_duplicates
    assert curves_from_series(series).shape[1] == 48
    for extra in (
        pd.Timestamp("2025-10-19 02:00"),
        series.index[series.index.duplicated()][-1],
    ):
        with pytest.warns(UserWarning, match="repeat with different values"):
            curves_from_series(pd.concat([series, pd.Series(-1, [extra])]))


@pytest.mark.parametrize("period", ["1D", "7D"])
@pytest.mark.parametrize(
    "series",
    [
        HOURS,
        later(jittered(HOURS), 1800),
        AGREEING["a schedule"],
        AGREEING["off the hour"],
    ],
)
@pytest.mark.parametrize(
    ("stray", "unit"),
    [
        ("1970-01-01T00:41:17", "ns"),
        ("1677-09-21T00:12:44", "ns"),
        ("2262-04-11T23:47:16", "ns"),
        ("0001-01-01T00:00:00", "us"),
        ("9999-12-31T23:59:59", "s"),
    ],
)
def test_a_stray_stamp_moves_no_other_row(period, series, stray, unit):
    stamps = np.append(
        series.index.to_numpy().astype(f"M8[{unit}]"), np.datetime64(stray, unit)
    )
    with pytest.warns(
        UserWarning, match=f"1 stamp.*from the rest.*{stray[:10]}|Pass origin"
    ) as told:
        table = curves_from_series(pd.Series([*series, -1], stamps), period=period)
    assert len(told) == 1 + (period == "7D")
    is_stray = (table == -1).any(axis=1)
    assert abs(table.index[is_stray].year.item() - int(stray[:4])) <= 1
    assert_same(
        table[~is_stray], curves_from_series(series, period=period, origin="Monday")
    )


@pytest.mark.parametrize(
    "offset", ["06:00", "6:00:00", "6:00 AM", "-18:00", datetime.time(6)]
)
def test_an_offset_as_a_time_of_day(offset):
    expected = literal_table(HOURS, origin="2025-01-06 06:00")
    assert_same(curves_from_series(HOURS, offset=offset), expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"period": "MS"}, "milliseconds.*curves_from_long"),
        ({"period": "3MS"}, "milliseconds"),
        ({"period": "24"}, "nanoseconds.*'24h'"),
        ({"offset": "6"}, "nanoseconds"),
        ({"offset": "1,5h"}, "decimal point"),
    ],
)
def test_lengths_that_pandas_misreads(options, message):
    with pytest.warns(UserWarning, match=message):
        curves_from_series(HOURS, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"step": "0s"}, "longer than zero"),
        ({"step": "2D"}, "no longer than period"),
        ({"step": 15}, "fixed length"),
        ({"step": "15"}, "nanoseconds"),
        ({"step": "MS"}, "milliseconds"),
        ({"origin": "06:00"}, "use offset"),
        ({"origin": "01/02/2025"}, "such as '2025-01-06'"),
        ({"origin": 0}, "weekday's name"),
        ({"origin": pd.NaT}, "weekday's name"),
    ],
)
def test_bad_steps_and_origins(options, message):
    with pytest.raises(ValueError, match=message):
        curves_from_series(HOURS, **options)


def test_the_series_is_left_as_it_was():
    frame = jittered(HOURS)[::-1].to_frame()
    before = frame.copy()
    table = curves_from_series(frame)
    table.iloc[:] = 0
    pd.testing.assert_frame_equal(frame, before)
