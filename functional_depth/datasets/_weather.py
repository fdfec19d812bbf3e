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
    cells = _read("canadian_weather.csv")
    return Bunch(
        data=cells[1:, 2:].astype(np.float64),
        precipitation=_read("canadian_precipitation.csv")[1:, 1:].astype(np.float64),
        grid_points=cells[0, 2:].astype(np.float64),
        stations=cells[1:, 0].astype(object),
        regions=cells[1:, 1].astype(object),
    )


def _read(name: str) -> Array:
    text = (files(__package__) / name).read_text(encoding="utf-8")
    return np.array([line.split(",") for line in text.splitlines()])
