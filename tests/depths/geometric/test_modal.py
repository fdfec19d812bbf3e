"""The modal depth."""

from itertools import combinations

import numpy as np
from numpy.testing import assert_allclose

import functional_depth as fd
from tests.common import curves


def test_modal_bandwidth_is_a_percentile_of_the_distances():
    X = curves().data
    between = [np.sqrt(np.mean((a - b) ** 2)) for a, b in combinations(X, 2)]
    assert_allclose(fd.ModalDepth().fit(X).bandwidth_, np.percentile(between, 15))
