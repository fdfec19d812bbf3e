"""Cutting a log into cycles."""

import io
import tracemalloc
from itertools import groupby

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

from functional_depth.preprocessing import cycles_from_series

AT = pd.date_range("2025-01-01", periods=9, freq="s")
LOG = pd.DataFrame({"at": AT, "batch": list("bbbaacccc"), "amps": np.arange(9.0)})
SPRING, AUTUMN = "2025-03-30 01:00", "2025-10-26 01:00"


def readings_of(cycles):
    return {name: np.ravel(cycle).tolist() for name, cycle in cycles.items()}


def naive_cycles(by, values, min_readings):
    runs = [(key, list(rows)) for key, rows in groupby(range(len(by)), by.__getitem__)]
    is_trigger = all(isinstance(key, bool | None) for key in by)
    runs = [
        (key, rows)
        for key, rows in runs
        if key is not None and key is not False and len(rows) >= min_readings
    ]
    comes_back = len({key for key, _ in runs}) < len(runs)
    return {
        rows[0] if is_trigger else (key, rows[0]) if comes_back else key: [
            values[row] for row in rows
        ]
        for key, rows in runs
    }


@pytest.mark.filterwarnings("ignore:There is no cycle", "ignore:.* runs of by")
@given(
    st.sampled_from([[True, False], [True, False, None], [0, 1, 2], ["a", "b", None]])
    .map(st.sampled_from)
    .flatmap(lambda marks: st.lists(marks, min_size=1, max_size=12)),
    st.integers(1, 3),
)
def test_against_a_literal_version(by, min_readings):
    values = [float(k % 3) for k in range(len(by))]
    cycles = cycles_from_series(pd.Series(values), by=by, min_readings=min_readings)
    expected = naive_cycles(by, values, min_readings)
    assert list(readings_of(cycles).items()) == list(expected.items())
    assert all(c.index.tolist() == list(range(len(c))) for c in cycles.values())


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (LOG, {"by": "batch", "time": "at"}),
        (LOG[::-1], {"by": "batch", "time": "at"}),
        (LOG.sample(frac=1, random_state=0), {"by": "batch", "time": "at"}),
        (LOG.sort_values(["batch", "at"]), {"by": "batch", "time": "at"}),
        (LOG.astype({"at": str, "batch": "category"}), {"by": "batch", "time": "at"}),
        (LOG.assign(at=AT.time), {"by": "batch", "time": "at"}),
        (LOG.assign(at=AT - AT[0]), {"by": "batch", "time": "at"}),
        (LOG.set_index("at"), {"by": LOG["batch"]}),
        (LOG.set_index(["batch", "at"]), {"by": "batch", "time": "at"}),
        (LOG.convert_dtypes(dtype_backend="pyarrow"), {"by": "batch", "time": "at"}),
        (pl.from_pandas(LOG), {"by": "batch", "time": "at"}),
        (pl.from_pandas(LOG), {"by": pl.from_pandas(LOG)["batch"], "time": "at"}),
        (xr.Dataset(LOG.set_index("at")).set_coords("batch"), {"by": "batch"}),
    ],
)
def test_every_form_of_a_log_gives_the_same_cycles(data, options):
    cycles = cycles_from_series(data, **options)
    expected = [("b", [0, 1, 2]), ("a", [3, 4]), ("c", [5, 6, 7, 8])]
    assert list(readings_of(cycles).items()) == expected
    assert cycles["c"].columns.tolist() == ["amps"]
    assert cycles["c"].index.total_seconds().tolist() == [0, 1, 2, 3]


def test_a_trigger_names_cycles_by_their_starts():
    amps = LOG.set_index("at")["amps"]
    cycles = cycles_from_series(amps, by=amps % 4 > 0)
    assert readings_of(cycles) == {AT[1]: [1, 2, 3], AT[5]: [5, 6, 7]}
    assert cycles[AT[1]].name == "amps"
    signal = pl.Series(amps.to_numpy())
    assert list(cycles_from_series(signal, by=signal % 4 > 0)) == [1, 5]


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
@pytest.mark.parametrize(
    "form",
    [
        lambda log: log,
        lambda log: log.sample(frac=1, random_state=0),
        lambda log: log.astype({"at": str}),
        lambda log: log.assign(at=log["at"].dt.tz_localize(None)),
        lambda log: log.assign(at=log["at"].dt.tz_localize(None))[::-1],
        pl.from_pandas,
    ],
)
def test_time_elapses_evenly_across_a_change_of_clocks(start, form):
    at = pd.date_range(start, periods=200, freq="min", tz="Europe/Berlin")
    log = pd.DataFrame({"at": at, "batch": np.arange(200) // 50, "amps": range(200)})
    cycles = cycles_from_series(form(log), by="batch", time="at")
    assert list(cycles) == [0, 1, 2, 3]
    for batch, cycle in cycles.items():
        assert_array_equal(cycle.index.total_seconds(), 60 * np.arange(50))
        assert_array_equal(cycle["amps"], 50 * batch + np.arange(50))


def test_a_pause_of_an_hour_on_another_day_is_a_pause():
    at = pd.to_datetime(["2025-07-01 01:58", "2025-07-01 01:59", "2025-07-01 03:00"])
    at = at.append(at[-1:] + pd.Timedelta("1min"))
    cycle = cycles_from_series(pd.Series(1.0, at), by=[7] * 4)[7]
    assert cycle.index[-1] == pd.Timedelta("63min")


def test_cycles_in_a_repeated_hour_have_names_of_their_own():
    at = pd.date_range(AUTUMN, periods=180, freq="min", tz="Europe/Berlin")
    log, on = pd.DataFrame({"at": at, "amps": 1.0}), at.minute < 30
    for form in log, log.astype({"at": str}), pl.from_pandas(log):
        assert list(cycles_from_series(form, by=on, time="at")) == list(at[::60])
    with pytest.raises(ValueError, match=r"02:00, as the times repeat.*tz_localize"):
        cycles_from_series(pd.Series(1.0, at.tz_localize(None)), by=on)


def test_clocks_that_start_anew_or_pass_midnight():
    own = LOG.assign(at=[0.5, 1, 2, 0, 2, 1, 2, 3, 4])
    cycles = cycles_from_series(own, by="batch", time="at")
    assert list(cycles) == ["b", "a", "c"]
    assert cycles["b"].index.tolist() == [0, 0.5, 1.5]
    night = LOG.assign(at=(AT - pd.Timedelta("7s")).strftime("%H:%M:%S"))
    assert_frame_equal(
        cycles_from_series(night, by="batch", time="at")["c"],
        cycles_from_series(LOG, by="batch", time="at")["c"],
        check_index_type=False,
    )


def test_constant_text_and_ids_are_labels():
    log = LOG.assign(product=["P", None, None, None, None, *"QQQQ"], tool_id=[7.0] * 9)
    cycles = cycles_from_series(log, by="batch", time="at")
    assert cycles["b"]["product"].tolist() == ["P"] * 3
    assert cycles["a"]["product"].isna().all()
    assert cycles["c"]["tool_id"].cat.categories.tolist() == ["7"]


def test_a_dead_batch_is_kept_and_blank_rows_are_not():
    text = "at,batch,amps\n0,17,\n1,17,\n,,\n2,18,1\n3,18,2\n"
    cycles = cycles_from_series(pd.read_csv(io.StringIO(text)), by="batch", time="at")
    assert list(map(str, cycles)) == ["17", "18"]
    assert_array_equal(cycles[17]["amps"], [nan, nan])


@pytest.mark.parametrize(
    ("log", "by", "message", "expected"),
    [
        (LOG[["amps"]], [False] * 9, "no cycle", {}),
        (LOG[["amps"]], list("abababbbb"), "5 of 6 runs.*one at a time", {"b": 4}),
        (LOG[["amps"]], list("aaaabcccc"), r"1 of 3 runs.*'b'", {"a": 4, "c": 4}),
        (LOG[["amps"]].set_axis(np.arange(9) // 2), [1] * 9, "4 time", {1: 5}),
        (LOG[["amps"]].set_axis(np.arange(9) % 5), LOG["batch"].tolist()[::-1],
         "goes back", {"c": 4, "a": 2, "b": 3}),
    ],
)  # fmt: skip
def test_doubtful_logs_are_told(log, by, message, expected):
    with pytest.warns(UserWarning, match=message):
        cycles = cycles_from_series(log, by=by)
    assert {name: len(cycle) for name, cycle in cycles.items()} == expected


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        (LOG, {"by": "lot"}, "no column 'lot'"),
        (LOG, {"by": ["batch", "amps"]}, "each of the 9 rows"),
        (LOG, {"min_readings": 0}, "min_readings"),
        (LOG, {"time": None}, "'at' holds.*as time="),
        (LOG.assign(step=list("xyxyxyxyx")), {}, "'step' holds.*changes within"),
        (LOG.assign(step=list("xxxyyzzzx")), {}, "'z' to 'x' within.*row 8"),
        (LOG.assign(tool_id=[1] * 8 + [2]), {}, "'tool_id' changes.*row 8"),
        (LOG, {"by": pl.col("amps") > 1}, "polars expression"),
        (LOG[["at", "batch"]], {}, "no readings"),
        (LOG.assign(at=AT.where(AT.second != 4)), {}, "time is missing in row 4"),
    ],
)
def test_bad_logs(log, options, message):
    with pytest.raises(ValueError, match=message):
        cycles_from_series(log, **{"by": "batch", "time": "at"} | options)


def test_a_batch_that_a_blank_cell_cuts_in_two_is_told():
    by = np.arange(60.0) // 5
    by[22] = nan
    with pytest.warns(UserWarning, match="Only 4 comes back"):
        assert len(cycles_from_series(pd.Series(np.ones(60)), by=by)) == 13


def test_a_counter_of_the_cycles_is_told():
    log = pd.DataFrame({"shot": np.arange(60) // 5, "bar": np.arange(60) % 5})
    with pytest.warns(UserWarning, match="'shot' is constant within each cycle"):
        cycles_from_series(log, by=log["bar"] > 0)
    cycles_from_series(log, by=log["shot"])


def test_the_log_is_left_as_it_was():
    log = LOG.copy()
    cycle = cycles_from_series(log, by="batch", time="at")["b"]
    cycle.iloc[0] = -1
    assert_frame_equal(log, LOG)


def test_memory_is_linear_in_the_readings():
    at = pd.date_range("2025-01-01", periods=140_000, freq="100ms")
    log = pd.DataFrame({"batch": np.arange(len(at)) // 700, "at": at, "amps": 1.0})
    tracemalloc.start()
    cycles = cycles_from_series(log, by="batch", time="at")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(cycles) == 200
    assert (
        peak < 10 * log.memory_usage().sum()
    )  # a column for each stamp takes 67 times
