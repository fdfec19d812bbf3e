"""An ensemble of the user's own depths."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import median_abs_deviation

import functional_depth as fd
from tests.common import curves, depths_of


def test_a_margin_lets_the_first_member_lead():
    X = curves(6, n=60).data
    standard = []
    for on_slopes in (False, True):
        depths = depths_of(fd.NeighborDepth(on_slopes=on_slopes), X)
        spread = median_abs_deviation(depths, scale="normal")
        standard.append((depths - np.median(depths)) / spread)
    depth = fd.EnsembleDepth(["neighbor", fd.NeighborDepth(on_slopes=True)], margin=2)
    assert_allclose(depths_of(depth, X), np.minimum(standard[0], standard[1] + 2))


def test_own_members_count_alike():
    X = curves(4).data
    alone = [depths_of(fd.EnsembleDepth([name]), X) for name in ("gbd", "linf")]
    assert_array_equal(
        depths_of(fd.EnsembleDepth(["gbd", "linf"]), X), np.minimum(*alone)
    )


@pytest.mark.parametrize("depths", [[], "gbd", ["gbd", "nope"]])
def test_bad_members(depths):
    with pytest.raises(ValueError, match=r"non-empty list|Unknown depth"):
        fd.EnsembleDepth(depths).fit(curves().data)
