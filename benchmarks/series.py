"""Time curves_from_series and cycles_from_series on long logs, beside plain pandas."""

import tracemalloc

import numpy as np
import pandas as pd
from common import duration, print_header, print_row, timed

from functional_depth.preprocessing import curves_from_series, cycles_from_series


def with_pandas(series):
    """What a user would write who knows the step."""
    rounded = series.index.tz_convert("UTC").round("min")
    stamps = rounded.tz_convert(series.index.tz).tz_localize(None)
    days = stamps.normalize()
    return series.groupby([days, stamps - days]).mean().unstack()


def by_batch(log):
    return cycles_from_series(log, by="batch", time="at")


def by_batch_with_pandas(log):
    """What a user would write who knows that the log is sorted, and no batch recurs."""
    return {
        batch: rows[["amps"]].set_axis(rows["at"] - rows["at"].iloc[0])
        for batch, rows in log.groupby("batch")
    }


def peak_bytes(function, series):
    tracemalloc.start()
    function(series)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    print_header("Jittered minutes", "Time", "Over pandas'", "Bytes a reading")
    for years in 1, 10:
        n = years * 365 * 1440
        minutes = pd.date_range("2015", periods=n, freq="min", tz="Europe/Berlin")
        stamps = minutes + pd.to_timedelta(rng.integers(-3, 4, n), "s")
        series = pd.Series(rng.normal(size=n), stamps)
        peak = peak_bytes(curves_from_series, series)
        ours, table = timed(curves_from_series, series)
        theirs, expected = timed(with_pandas, series)
        np.testing.assert_allclose(table, expected)
        print_row(
            f"{years} year(s)",
            duration(ours),
            f"{ours / theirs:.1f}",
            f"{peak / n:.0f}",
        )
    print_header("Cycles of 700 readings", "Time", "Over pandas'", "Bytes a reading")
    for n in 700_000, 7_000_000:
        at = pd.date_range("2025", periods=n, freq="100ms")
        log = pd.DataFrame({"batch": np.arange(n) // 700, "at": at})
        log["amps"] = rng.normal(size=n)
        peak = peak_bytes(by_batch, log)
        ours, cycles = timed(by_batch, log)
        theirs, expected = timed(by_batch_with_pandas, log)
        assert all(cycles[batch].equals(expected[batch]) for batch in expected)
        print_row(f"{n:,}", duration(ours), f"{ours / theirs:.1f}", f"{peak / n:.0f}")
