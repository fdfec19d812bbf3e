"""The Canadian weather stations."""

import numpy as np
from numpy.testing import assert_array_equal

from functional_depth.datasets import load_canadian_weather


def test_weather():
    weather = load_canadian_weather()
    assert weather.data.shape == weather.precipitation.shape == (35, 365)
    assert_array_equal(weather.grid_points, np.arange(1, 366))
    assert weather.stations[weather.precipitation.sum(axis=1).argmax()] == "Pr. Rupert"
    assert set(weather.stations[weather.regions == "Arctic"]) == {
        "Iqaluit",
        "Inuvik",
        "Resolute",
    }
