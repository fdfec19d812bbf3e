"""A depth of the channels' vector, averaged over the points."""

import numpy as np
from hypothesis import given
from numpy.testing import assert_allclose

import functional_depth as fd
from tests import naive
from tests.channels import X, on_one_scale
from tests.common import depths_of, held_out_of, tied_problems


def test_integrated_spatial_depth():
    grid, scaled = np.arange(8) ** 2, on_one_scale(X).transpose(2, 0, 1)
    pointwise = [[naive.spatial(v, at, np.ones(3)) for v in at] for at in scaled]
    expected = naive.weights_of(grid, 8) @ pointwise
    assert_allclose(depths_of(fd.IntegratedDepth(), X, grid=grid), expected)


@given(tied_problems())
def test_integrated_simplicial_depth(problem):
    first = problem[0][:5, [0, -1]]
    tied = np.stack([first, np.arange(5)[:, None] % 3 + 0 * first], axis=1)
    tied[0, 0] += 1 * (np.ptp(first, axis=0) == 0)
    points = tied.transpose(2, 0, 1)
    fitted = fd.IntegratedDepth("simplicial").fit(tied)
    inside = np.mean([naive.simplicial(at[0], at) for at in points])
    without = np.mean([naive.simplicial(at[0], at[1:]) for at in points])
    assert_allclose(fitted.score_samples(tied[:1]), inside, atol=1e-12)
    assert_allclose(held_out_of(fitted, tied)[0], without, atol=1e-12)
