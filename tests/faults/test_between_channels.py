"""A whole channel is replaced only if the other channels can be trusted."""

import numpy as np

from functional_depth.preprocessing import CurveCleaner
from tests.corruptions import traces


def test_no_channel_is_replaced_in_a_curve_that_is_odd_in_all():
    X = traces(np.random.default_rng(0), 300).reshape(100, 3, 100)
    assert not CurveCleaner().fit(X[:80]).locate(-X[80:]).any()
