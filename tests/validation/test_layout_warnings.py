"""Input that is probably not what the user thinks gets a warning, and no other does."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator, curves_from_long
from tests.common import curves, depths_of
from tests.validation.layouts import CUBE, HOURS, LONG, SPECTRA, TABLE, fit


def headed(labels):
    return pd.DataFrame(curves(n=24, n_points=len(labels)).data, columns=labels)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.DataFrame(SPECTRA.T, 400 + np.arange(400), list("abcdef")), "transpose"),
        (pd.DataFrame(SPECTRA.T, HOURS).add_prefix("pump "), "transpose"),
        (pd.DataFrame(SPECTRA.T, np.linspace(9, 2, 400)), "transpose"),
        (
            pd.DataFrame(SPECTRA.T, 400 + np.arange(400)).add_prefix("sample "),
            "transpose",
        ),
        ([pd.Series(TABLE[0]), pd.Series(TABLE[1])[::-1]], "different orders"),
        (pl.DataFrame(SPECTRA.T, list("abcdef")), "transpose"),
        (pd.DataFrame({"load": SPECTRA[0]}, HOURS), "curves_from_series"),
        (LONG, "curves_from_long"),
        (LONG.sample(frac=1, random_state=0), "curves_from_long"),
        (pl.DataFrame(LONG.to_dict("list")), "curves_from_long"),
        (LONG.assign(step=LONG.step + LONG.value / 99), "curves_from_long"),
        (LONG.set_index(["run", "step"]), "curves_from_long"),
        (headed([*"456789", "fat", "water", "protein"]), "'fat', 'water', 'protein'"),
        (headed(sorted(f"t{i}" for i in range(12))), "order of text"),
        (headed(sorted(f"{i}:00" for i in range(12))), "order of text"),
        (headed(["Apr", "Aug", "Dec", "Feb", "Jan"]), "order of text"),
        (headed([2024, 1, 2, 3, 4, 5, 6]), "Column 2024"),
        (xr.DataArray(CUBE, dims=("time", "lat", "lon")), "transpose"),
    ],
)
def test_a_doubtful_layout_warns(data, message):
    with pytest.warns(UserWarning, match=message):
        fit(data)


DAYS = pd.date_range("2024", periods=400)
WALK = np.random.default_rng(0).normal(size=(400, 1)).cumsum(axis=0)


@pytest.mark.parametrize(
    "data",
    [
        pd.DataFrame(curves(n=400, n_points=24).data, DAYS),
        pd.DataFrame(WALK + 9 * np.sin(np.arange(24)), DAYS).add_prefix("h"),
        pd.DataFrame(WALK + 9 * np.arange(4), DAYS, ["3M", "6M", "1Y", "2Y"]),
        pd.DataFrame(curves(n=400, n_points=4).data.round(), columns=list("abcd")),
        pd.DataFrame(SPECTRA.T, HOURS).add_prefix("t"),
        headed(["1M", "3M", "6M", "9M", "1Y", "2Y"]),
        headed(["63Hz", "125Hz", "250Hz", "500Hz", "1kHz", "2kHz"]),
        headed(["1 min", "5 min", "15 min", "30 min", "1 h"]),
        headed([23, 0, 1, 2, 3, 4, 5]),
        headed(["18", "19", "20", "21", "22", "23", "0"]),
        headed(
            [
                "Jan",
                "Feb",
                "Mär",
                "Apr",
                "Mai",
                "Jun",
                "Jul",
                "Aug",
                "Sep",
                "Okt",
                "Nov",
                "Dez",
            ]
        ),
        headed(["Id", "Iq", "Ud", "Uq"]),
    ],
)
def test_an_ordinary_layout_stays_quiet(data):
    assert_array_equal(CurveInterpolator().fit_transform(data), data)
    assert_array_equal(depths_of("gbd", data), depths_of("gbd", data.to_numpy()))


@pytest.mark.parametrize("depth", ["gbd", "fm", "auto"])
def test_curves_that_share_no_points_warn(depth):
    rng = np.random.default_rng(0)
    long = pd.DataFrame({"c": np.arange(200) // 20, "t": rng.random(200)})
    long["v"] = rng.normal(size=200) + 1000 * (long.c == 0)
    wide = curves_from_long(long, curve="c", time="t", value="v")
    with pytest.warns(UserWarning, match="too few points.*CurveInterpolator"):
        fd.DepthTrimmedMean(depth).fit(wide)
    steps = CurveInterpolator(n_points=20), fd.DepthTrimmedMean(depth)
    assert np.abs(make_pipeline(*steps).fit(wide)[-1].location_).max() < 2


NOISE = np.random.default_rng(0).normal(size=(200, 24))
TREND = np.linspace(0, 50, 200)[:, None]
WORDS = ["north", "south", "east", "west"]
ROW_DAYS = pd.date_range("2025", periods=200)
ROW_HOURS = pd.date_range("2025", periods=200, freq="h")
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
    "named columns by day": table(NOISE, ROW_DAYS),
    "numbered columns by hour": table(NOISE, ROW_HOURS, numbered("x", 4)),
    "named columns by wavelength": table(NOISE, WAVELENGTHS),
    "named columns by fractions": table(NOISE, WAVELENGTHS / 7),
    "smooth columns by wavelength": table(FLAT, WAVELENGTHS, numbered("x", 4)),
}


@pytest.mark.parametrize("X", TRANSPOSED.values(), ids=TRANSPOSED)
def test_curves_in_columns_warn(X):
    with pytest.warns(UserWarning, match="seem to run down the columns"):
        depths(X)


ORDINARY = {
    "few rows": table(NOISE[:20], ROW_DAYS[:20]),
    "not much taller than wide": table(NOISE[:30], ROW_DAYS[:30], list("abcdefgh")),
    "many numbered points": table(NOISE, ROW_HOURS, numbered("h", 24)),
    "few numbered points by day": table(NOISE, ROW_DAYS, numbered("x", 4)),
    "many named points that drift": table(STEEP, None, list("abcdefghijkl")),
    "flat curves that drift": table(FLAT),
    "steep curves that do not drift": table(NOISE + 100 * np.arange(24)),
    "dates in no order": table(NOISE, ROW_DAYS).sample(frac=1, random_state=0),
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


def test_a_tall_table_of_one_column_gets_no_warning_from_numpy():
    X = xr.DataArray(NOISE[:, :1], dims=["run", "point"], coords={"point": ["load"]})
    assert depths(X).shape == (200,)
