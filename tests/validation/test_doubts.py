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
