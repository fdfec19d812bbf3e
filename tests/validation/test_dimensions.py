"""Arrays and data sets of xarray."""

import numpy as np
import pytest
import xarray as xr
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal

import functional_depth as fd
from functional_depth import plotting
from functional_depth.preprocessing import CurveInterpolator
from tests.common import depths_of
from tests.validation.layouts import CUBE, HOURS, TABLE, fit


@pytest.mark.parametrize(
    ("dims", "order"),
    [
        ("beat lead sample", (0, 1, 2)),
        ("day station hour", (0, 1, 2)),
        ("init member lead", (0, 1, 2)),
        ("time channel frequency", (0, 1, 2)),
        ("sample time channel", (0, 2, 1)),
        ("beat sample lead", (0, 2, 1)),
        ("time station variable", (2, 0, 1)),
        ("time channel sample", (2, 1, 0)),
    ],
)
def test_an_xarray_is_turned_only_by_sure_names(dims, order):
    array = xr.DataArray(CUBE.transpose(order), dims=dims.split())
    assert_array_equal(depths_of("gbd", array), depths_of("gbd", CUBE))


def dataset(dims=("run", "time")):
    return xr.Dataset({name: (dims, CUBE[:, c]) for c, name in enumerate("abc")})


@pytest.mark.parametrize(
    "data",
    [
        dataset(),
        dataset().transpose(),
        [dataset().isel(run=row) for row in range(16)],
        dataset(("sensor", "time")).transpose(),
        dataset(("day", "hour")),
        dataset(("x", "y")),
        dataset().assign(b=dataset()["b"].T),
        xr.Dataset({"all": (("run", "channel", "time"), CUBE)}),
    ],
)
def test_a_dataset_has_its_variables_as_channels(data):
    assert_array_equal(depths_of("gbd", data), depths_of("gbd", CUBE))
    assert_array_equal(CurveInterpolator().fit_transform(data), CUBE)


def test_a_dataset_brings_its_names():
    data = dataset().assign_coords(run=list("ABCDEFGHIJKLMNOP"), time=HOURS[:10])
    detector = fd.DepthOutlierDetector().fit(data)
    assert detector.explain(data).channel_names.tolist() == ["a", "b", "c"]
    display = plotting.OutlierDisplay.from_estimator(detector, data)
    assert display.curves.labels[1] == "B"
    with pytest.raises(ValueError, match=r"channels.*another order"):
        detector.predict(data[["b", "a", "c"]])


def test_datasets_of_other_shapes():
    with pytest.raises(ValueError, match=r"'label'.*X\[\['a', 'b', 'c'\]\]"):
        fit(dataset().assign(label=("run", np.arange(16))))
    with pytest.raises(ValueError, match="3 dimensions"):
        fit(dataset().expand_dims(site=2))
    stations = xr.Dataset({f"s{k}": ("time", curve) for k, curve in enumerate(TABLE)})
    with pytest.warns(UserWarning, match=r"dict\(X\).*curves_from_series"):
        depth = fd.GeneralizedBandDepth().fit(stations)
    assert_array_equal(depth.score_samples(stations), depths_of("gbd", TABLE))


def test_an_xarray_brings_its_clock_and_its_names():
    values = [[0, nan, 10], [1, 2, 3], [3, 4, 4]]
    array = xr.DataArray(values, {"pump": list("abc"), "time": [0, 1, 10]})
    assert_allclose(CurveInterpolator().fit_transform(array)[0], [0, 1, 10])
    ax = plotting.DepthDisplay.from_estimator("gbd", array.fillna(0)).ax_
    assert_array_equal(ax.lines[0].get_xdata(), [0, 1, 10])
    assert {"a", "b", "c"} & {text.get_text() for text in ax.texts}
    with pytest.warns(UserWarning, match="transpose"):
        fd.BandDepth().fit(array.fillna(0).T)
