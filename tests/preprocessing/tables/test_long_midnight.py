"""Times of day in a long table pass midnight only if the order of its rows says so."""

import pandas as pd
import pytest

from functional_depth.preprocessing import curves_from_long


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
