"""The containers in which a series may come."""

import io

import pandas as pd
import pytest
import xarray as xr

from functional_depth.preprocessing import curves_from_series
from tests.preprocessing.tables.loggers import (
    HOURS,
    LOAD,
    YEAR,
    assert_same,
    literal_table,
)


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
