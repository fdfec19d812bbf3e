"""Pivoting a long table."""

import pandas as pd
import polars as pl
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

from functional_depth.preprocessing import CurveInterpolator, curves_from_long

LONG = {"pump": ["b", "a", "b", "a", "a"], "t": [4, 0, 0, 4, 1], "bar": [8, 1, 0, 3, 2]}
COLUMNS = {"curve": "pump", "time": "t", "value": "bar"}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_long_tables(kind):
    wide = curves_from_long(kind(LONG), **COLUMNS)
    assert (wide.index.tolist(), wide.columns.tolist()) == (["a", "b"], [0, 1, 4])
    assert_array_equal(wide, [[1, 2, 3], [0, nan, 8]])
    filled = CurveInterpolator().set_output(transform="pandas").fit_transform(wide)
    assert filled.loc["b"].tolist() == [0, 2, 8]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"t": [4, 0, 0, 4, 4]}, "duplicate rows for pump=a, t=4"),
        ({"t": [4, 0, nan, 4, 1]}, "'t' is missing in row 2"),
        ({"t": list("eaaeb")}, "convert it first"),
        ({"bar": list("abcde")}, "Column 'bar' holds 'a'"),
    ],
)
def test_bad_long_tables(change, message):
    with pytest.raises(ValueError, match=message):
        curves_from_long(pd.DataFrame(LONG | change), **COLUMNS)


@pytest.mark.parametrize(
    ("curves", "times"),
    [
        ("aab", ["06:00", "08:00", "23:00"]),  # in order as they are
        ("aaa", ["06:00", "23:00", "08:00"]),  # in no order either way
    ],
)
def test_times_of_day_pass_midnight_only_if_that_puts_them_in_order(curves, times):
    long = pd.DataFrame({"curve": list(curves), "time": times, "value": 1})
    table = curves_from_long(long, curve="curve", time="time", value="value")
    assert table.columns.tolist() == pd.to_timedelta([6, 8, 23], "h").tolist()
