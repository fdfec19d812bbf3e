"""What the functional boxplot, the outliergram and the MS-plot all do."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

import functional_depth as fd
from tests.common import curves, name_of

CLASSIC = [fd.FunctionalBoxplot(), fd.Outliergram(), fd.MagnitudeShapeDetector()]
each_detector = pytest.mark.parametrize(
    "detector",
    [*CLASSIC, fd.DepthOutlierDetector(contamination="auto")],
    ids=name_of,
)


@each_detector
@pytest.mark.parametrize("n", [3, 30])
def test_identical_curves(detector, n):
    for curve in (np.zeros(8), np.full(8, 0.1), np.sin(np.arange(8))):
        fitted = clone(detector).fit(np.tile(curve, (n, 1)))
        assert_array_equal(
            fitted.predict([curve, curve + 9 * (-1) ** np.arange(8)]), [1, -1]
        )


@pytest.mark.parametrize("detector", CLASSIC, ids=name_of)
@pytest.mark.parametrize("shape", [np.zeros(10), np.sin(np.arange(10))])
@pytest.mark.parametrize("pinned", [False, True])
def test_no_outlier_and_exactly_one(detector, shape, pinned):
    sample = np.linspace(0, 1, 30)[:, None] + shape
    if pinned:
        sample[:, 0] = 0
    assert (clone(detector).fit_predict(sample) == 1).all()
    sample[7, 1:] += 40 * (-1) ** np.arange(9)
    labels = clone(detector).fit_predict(sample)
    assert labels[7] == -1
    # The odd curve crosses all the others, which moves their ranks too.
    assert (labels == -1).sum() == 1 or isinstance(detector, fd.Outliergram)


@each_detector
@pytest.mark.parametrize("scale", [1e300, 1e-300])
def test_units(detector, scale):
    sample = curves(3, n=50).data
    expected = clone(detector).fit(sample).score_samples(sample)
    found = clone(detector).fit(sample * scale).score_samples(sample * scale)
    assert_allclose(found, expected, rtol=1e-6, atol=1e-9)
