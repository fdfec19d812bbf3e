"""Series as loggers write them, and the table that each should become."""

from collections import defaultdict

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

YEAR = pd.date_range("2025-03-29", "2025-10-27 23:00", freq="h", tz="Europe/Berlin")
LOAD = pd.Series(np.arange(len(YEAR), dtype=float), YEAR, name="load")


def logger(step="15min", days=20, start="2025-01-06"):
    """Return readings that count up, at exact stamps."""
    stamps = pd.date_range(
        start, periods=pd.Timedelta(days, "D") // pd.Timedelta(step), freq=step
    )
    return pd.Series(np.arange(len(stamps), dtype=float), stamps)


def later(series, seconds):
    return series.set_axis(series.index + pd.to_timedelta(seconds, "s"))


def jittered(series, seconds=3, seed=0):
    rng = np.random.default_rng(seed)
    return later(series, rng.integers(-seconds, seconds + 1, len(series)))


def at_random(n, days, seed=0):
    seconds = np.random.default_rng(seed).choice(days * 86400, n, replace=False)
    return later(
        pd.Series(np.arange(n, dtype=float), [pd.Timestamp("2025-01-06")] * n), seconds
    )


def assert_same(table, expected):
    assert table.index.tolist() == expected.index.tolist()
    assert table.columns.tolist() == expected.columns.tolist()
    assert_allclose(table, expected, rtol=1e-12)


def literal_table(series, period="1D", origin="2025-01-06"):
    """Give each distinct time a column, one reading at a time."""
    origin, period = pd.Timestamp(origin), pd.Timedelta(period)
    cells = defaultdict(list)
    for stamp, value in series.items():
        since = (stamp - origin) % period
        cells[stamp - since, since].append(value)
    return pd.Series({cell: sum(v) / len(v) for cell, v in cells.items()}).unstack()


HOURS = logger("1h")
AGREEING = {
    "off the hour": later(HOURS, 53 * 60 + 7),
    "by day only": HOURS.between_time("06:00", "18:00"),
    "a schedule": HOURS[HOURS.index.hour.isin([7, 14, 21])],
    "mostly gaps": HOURS.sample(frac=0.3, random_state=0),
    "a faster rate later": pd.concat([HOURS, logger("10min", 2, "2025-01-26")]),
    "one day": later(HOURS[:24], 7),
    "one reading": HOURS[5:6],
}
