"""Readings that share a time."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from functional_depth.preprocessing import curves_from_series
from tests.preprocessing.tables.loggers import (
    HOURS,
    assert_same,
    jittered,
    later,
    literal_table,
)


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
