"""Curves for the tests to lay out as users do."""

import numpy as np
import pandas as pd

import functional_depth as fd
from tests.common import curves

TABLE = curves(n=24, n_points=12).data
SPECTRA = curves(n=6, n_points=400).data
CUBE = curves(n=48, n_points=10).data.reshape(16, 3, 10)
HOURS = pd.date_range("2025-03-01", periods=400, freq="h")
LONG = pd.DataFrame(
    {"run": np.arange(288) // 12, "step": np.arange(288) % 12, "value": TABLE.ravel()}
)


def fit(data):
    return fd.GeneralizedBandDepth().fit(data)
