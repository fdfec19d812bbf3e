import numpy as np
from hypothesis import assume, given
from numpy.testing import assert_allclose

from functional_depth import MUOD
from tests import naive
from tests.common import tied_problems


@given(tied_problems())
def test_the_indices_are_means_over_regressions(problem):
    X, queries, grid = problem
    assume(np.ptp(X, axis=1).any())
    w = naive.weights_of(grid, X.shape[1])
    found = MUOD(grid_points=grid).fit(X).explain(queries).indices
    assert_allclose(found, [naive.muod(x, X, w) for x in queries], atol=1e-9)


def test_the_cutoffs_are_those_of_a_boxplot():
    X = np.random.default_rng(0).standard_t(3, (200, 9)) + np.arange(9)
    model = MUOD(factor=1).fit(X)
    indices = np.column_stack([model.magnitude_, model.amplitude_, model.shape_])
    first, third = np.percentile(indices, [25, 75], axis=0)
    why = model.explain(X)
    assert (why.exceeds == (indices > 2 * third - first)).all()
    assert ((model.predict(X) == -1) == (why.kind != "")).all()
    assert 0 < why.is_outlier.sum() < 100
