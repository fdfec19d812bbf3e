"""The arguments that say how long periods are, and where they start."""

import datetime

import numpy as np
import pandas as pd
import pytest

from functional_depth.preprocessing import curves_from_series
from tests.preprocessing.tables.loggers import (
    HOURS,
    assert_same,
    jittered,
    later,
    literal_table,
    logger,
)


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
