"""Settings for the tests, and for the examples in docstrings and documents."""

import gc
import os

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

from functional_depth._kernels import twins

# Small samples would never reach the kernels. The twins have tests of their own.
twins.PATIENCE_SECONDS = 0
matplotlib.use("agg")
settings.register_profile(
    "quick", max_examples=40, deadline=None, derandomize=True, database=None
)
settings.load_profile("quick")
# Compiling and drawing make many small objects, and by default each 700 of them start
# a search for garbage.
gc.set_threshold(50_000)


def pytest_configure():
    # For xdist's workers, which take a core each: more threads would only compete.
    for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        os.environ.setdefault(variable, "1")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture
def rng():
    return np.random.default_rng(0)
