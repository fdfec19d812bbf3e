"""How messages write their values."""

import pandas as pd
import pytest

from functional_depth.preprocessing import curves_from_long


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
