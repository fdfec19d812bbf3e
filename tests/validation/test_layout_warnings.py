"""Each sign of a mistaken layout warns by itself, and its ordinary twin does not."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import functional_depth as fd

NOISE = np.random.default_rng(0).normal(size=(200, 24))
TREND = np.linspace(0, 50, 200)[:, None]
WORDS = ["north", "south", "east", "west"]
DAYS = pd.date_range("2025", periods=200)
HOURS = pd.date_range("2025", periods=200, freq="h")
WAVELENGTHS = 400 + 2 * np.arange(200)
# In both, each row is near the last. Its points are far apart, or nearer still.
STEEP = TREND + NOISE + 100 * np.arange(24)
FLAT = TREND + NOISE[:, :1] + NOISE / 99


def depths(X):
    return fd.FraimanMunizDepth().fit(X).score_samples(X)


def table(values, index=None, columns=WORDS):
    return pd.DataFrame(values[:, : len(columns)], index, columns)


def numbered(stem, count):
    return [f"{stem}{k}" for k in range(count)]


TRANSPOSED = {
    "named columns by day": table(NOISE, DAYS),
    "numbered columns by hour": table(NOISE, HOURS, numbered("x", 4)),
    "named columns by wavelength": table(NOISE, WAVELENGTHS),
    "named columns by fractions": table(NOISE, WAVELENGTHS / 7),
    "smooth columns by wavelength": table(FLAT, WAVELENGTHS, numbered("x", 4)),
}


@pytest.mark.parametrize("X", TRANSPOSED.values(), ids=TRANSPOSED)
def test_curves_in_columns_warn(X):
    with pytest.warns(UserWarning, match="seem to run down the columns"):
        depths(X)


ORDINARY = {
    "few rows": table(NOISE[:20], DAYS[:20]),
    "not much taller than wide": table(NOISE[:30], DAYS[:30], list("abcdefgh")),
    "many numbered points": table(NOISE, HOURS, numbered("h", 24)),
    "few numbered points by day": table(NOISE, DAYS, numbered("x", 4)),
    "many named points that drift": table(STEEP, None, list("abcdefghijkl")),
    "flat curves that drift": table(FLAT),
    "steep curves that do not drift": table(NOISE + 100 * np.arange(24)),
    "dates in no order": table(NOISE, DAYS).sample(frac=1, random_state=0),
    "numbered rows": table(NOISE, 1 + np.arange(200)),
    "serial numbers": table(NOISE, 1000 + np.arange(200) ** 2),
    "the later rows": table(NOISE)[100:],
}


@pytest.mark.parametrize("X", ORDINARY.values(), ids=ORDINARY)
def test_curves_in_rows_do_not_warn(X):
    assert_array_equal(depths(X), depths(X.to_numpy()))


def test_only_a_short_last_axis_with_no_name_is_taken_for_channels():
    X = NOISE.reshape(80, 20, 3)
    with pytest.warns(UserWarning, match="20 channels of 3 points"):
        expected = depths(X)
    named = xr.DataArray(X, dims=["run", "channel", "time"])
    assert_array_equal(depths(named), expected)
    assert depths(NOISE.reshape(40, 20, 6)).shape == (40,)
    assert depths(NOISE.reshape(400, 3, 4)).shape == (400,)


def with_readings_per_point(n_curves, count):
    """Return curves of which each ``count`` have two points that no others have."""
    group = np.arange(n_curves)[:, None] // count
    is_present = group == np.arange(2 * n_curves // count) // 2
    values = np.random.default_rng(0).normal(size=is_present.shape)
    return np.where(is_present, values, np.nan)


@pytest.mark.parametrize(("n_curves", "count"), [(4, 2), (200, 10)])
def test_enough_readings_at_each_point_do_not_warn(n_curves, count):
    assert np.isfinite(depths(with_readings_per_point(n_curves, count))).all()


def test_a_large_sample_needs_more_readings_at_each_point():
    with pytest.warns(UserWarning, match="share too few points"):
        depths(with_readings_per_point(100, 4))
