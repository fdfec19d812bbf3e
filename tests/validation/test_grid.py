"""Every kind of grid gives the same measure, or a clear error."""

import datetime

import cftime
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import functional_depth as fd
from tests.common import depths_of
from tests.validation.forms import STEPS, X, fdatagrid
from tests.validation.layouts import TABLE


@pytest.mark.parametrize(
    "grid",
    [
        STEPS.tolist(),
        -STEPS,
        (20 - STEPS).astype(np.uint8),
        pd.Series(STEPS, dtype="Int64"),
        np.datetime64("2024-03-25") + STEPS,
        STEPS.astype("timedelta64[ms]"),
        pd.to_timedelta(STEPS, unit="h"),
        pd.Timestamp("2024-03-31", tz="CET") + pd.to_timedelta(STEPS, unit="h"),
        [datetime.date(2024, 1, 1 + step) for step in STEPS],
        [datetime.time(step) for step in STEPS],
        pl.Series([datetime.timedelta(days=int(step)) for step in STEPS]),
    ],
)
def test_every_kind_of_grid(grid):
    expected = depths_of("gbd", X, grid=STEPS)
    assert_allclose(depths_of("gbd", X, grid=grid), expected, atol=1e-12)


def test_an_fdatagrid_brings_its_grid():
    data, expected = fdatagrid(X, STEPS), depths_of("gbd", X, grid=STEPS)
    assert_array_equal(depths_of("gbd", data), expected)
    nested = fd.DepthTrimmedMean(fd.ResampledDepth("gbd", n_splits=1)).fit(data)
    assert_array_equal(nested.depths_, expected)
    with pytest.raises(ValueError, match="another grid"):
        nested.transform(fdatagrid(X, np.arange(5)))


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ([0, 1, 1, 2, 3], "repeats 1 at position 2"),
        ([0, 2, 1, 3, 4], "turns at position 2"),
        ([0, 1, np.nan, 3, 4], "NaN"),
        (list("abcde"), "numbers, dates or time deltas"),
        ([STEPS], "one-dimensional"),
        (range(4), "4 points, but the curves have 5. Pass one"),
        (range(24), "transpose X"),
    ],
)
def test_bad_grids(grid, message):
    with pytest.raises(ValueError, match=message):
        depths_of("gbd", X, grid=grid)


def test_a_calendar_of_365_days():
    months = [cftime.DatetimeNoLeap(2000, month, 1) for month in range(1, 13)]
    days = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    assert_allclose(
        depths_of("gbd", TABLE, grid=months), depths_of("gbd", TABLE, grid=days)
    )
