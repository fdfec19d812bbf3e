"""Settings for the tests, and for the examples in docstrings and documents."""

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


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture
def rng():
    return np.random.default_rng(0)
