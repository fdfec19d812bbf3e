"""Stamps are read as the local clock showed them."""

import pandas as pd
import polars as pl
import pytest

from functional_depth.preprocessing import curves_from_series
from tests.preprocessing.tables.loggers import (
    LOAD,
    YEAR,
    assert_same,
    jittered,
    later,
    literal_table,
    logger,
)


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
