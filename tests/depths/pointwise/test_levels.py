"""The pointwise depths of five flat curves, which can be checked by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.common import depths_of

LEVELS = np.arange(5.0)[:, None] * np.ones(3)
# F is the share of the curves at or below a curve: 0.2, 0.4, 0.6, 0.8 and 1.
EXPECTED = {
    "fm": [0.7, 0.9, 0.9, 0.7, 0.5],  # 1 - |1/2 - F|
    "tvd": [0.16, 0.24, 0.24, 0.16, 0],  # F (1 - F)
    "half_region": [0.2, 0.4, 0.6, 0.4, 0.2],  # F, or the share at or above if less
    "extremal": [0.4, 0.8, 1, 0.8, 0.4],  # the share that is at least as extreme
}


@pytest.mark.parametrize("name", EXPECTED)
def test_the_depths_of_five_levels(name):
    assert_allclose(depths_of(name, LEVELS), EXPECTED[name], atol=1e-12)
