"""The outliergram."""

import numpy as np
from numpy.testing import assert_allclose

import functional_depth as fd
from tests.common import depths_of
from tests.reference import SMOOTH


def test_outliergram_follows_the_published_formulas():
    n, model = len(SMOOTH), fd.Outliergram().fit(SMOOTH)
    mei = np.array([(x <= SMOOTH).mean() for x in SMOOTH])
    a0, a1 = -2 / (n * (n - 1)), 2 * (n + 1) / (n - 1)
    distances = a0 + a1 * mei + a0 * n**2 * mei**2 - depths_of("gbd", SMOOTH)
    assert_allclose(
        model.coordinates(SMOOTH), np.column_stack([mei, depths_of("gbd", SMOOTH)])
    )
    assert_allclose(model.distances_, distances, atol=1e-12)
    first, third = np.percentile(distances, [25, 75])
    assert_allclose(-model.offset_, third + 1.5 * (third - first))
