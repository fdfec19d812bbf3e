"""Stamps that lie years from the rest."""

import numpy as np
import pandas as pd
import pytest

from functional_depth.preprocessing import curves_from_series
from tests.preprocessing.tables.loggers import (
    AGREEING,
    HOURS,
    assert_same,
    jittered,
    later,
)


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
