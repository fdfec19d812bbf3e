"""The main findings of the paper's Table 1."""

import numpy as np
import pytest

import functional_depth as fd
from tests.common import PAPER_DEPTHS, curves


def mean_error(model, depth, n_samples=25, **options):
    errors = []
    for seed in range(n_samples):
        sample = curves(model, 150, 30, seed)
        location = fd.DepthTrimmedMean(depth, **options).fit(sample.data).location_
        errors.append(np.mean((location - sample.mean) ** 2))
    return np.mean(errors)


def resampled_error(model, name):
    return mean_error(model, fd.ResampledDepth(name, random_state=0))


def test_gbd_o_wins_model_1():
    assert min(PAPER_DEPTHS, key=lambda name: resampled_error(1, name)) == "gbd_o"


@pytest.mark.parametrize("model", [4, 5])
def test_cbd_beats_the_generalized_depths_on_peaks(model):
    names = "cbd", "gbd", "cgbd", "gbd_i", "gbd_o"
    assert min(names, key=lambda name: resampled_error(model, name)) == "cbd"


def test_trimming_in_rounds_repairs_gbd_in_model_1():
    # The error of one round comes from the few most contaminated samples.
    assert mean_error(1, "gbd", 100, n_rounds=30) < mean_error(1, "gbd", 100) / 3
