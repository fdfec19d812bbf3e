"""The Canadian weather stations."""

from importlib.resources import files

import numpy as np
from sklearn.utils import Bunch

from .._typing import Array


def load_canadian_weather() -> Bunch:
    """Load a year of mean daily temperature and precipitation at 35 Canadian stations.

    The data is from Ramsay and Silverman, *Functional Data Analysis* (2005), by way of
    the package fdars (MIT licence). It ships with this package.

    Returns
    -------
    weather : Bunch
        ``data`` (35, 365) in degrees Celsius; ``precipitation`` (35, 365) in
        millimetres; ``grid_points`` (365,), the day of the year; ``stations`` (35,);
        and ``regions`` (35,), each Arctic, Atlantic, Continental or Pacific.

    Examples
    --------
    >>> from functional_depth.datasets import load_canadian_weather
    >>> weather = load_canadian_weather()
    >>> print(weather.stations[weather.data.mean(axis=1).argmin()])
    Resolute
    """
    # Both files have a header, and the station in the first column. That of the
    # temperatures has the region in the second.
    temperature = _read_csv("canadian_weather.csv")
    precipitation = _read_csv("canadian_precipitation.csv")
    header, rows = temperature[0], temperature[1:]
    return Bunch(
        data=rows[:, 2:].astype(np.float64),
        precipitation=precipitation[1:, 1:].astype(np.float64),
        grid_points=header[2:].astype(np.float64),
        stations=rows[:, 0].astype(object),
        regions=rows[:, 1].astype(object),
    )


def _read_csv(name: str) -> Array:
    """Return the cells of a file of this package, as text."""
    text = (files(__package__) / name).read_text(encoding="utf-8")
    return np.array([line.split(",") for line in text.splitlines()])
