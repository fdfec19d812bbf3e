"""Student's t as a normal score."""

import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

from functional_depth.stats._permutation.student import Comparison


def test_the_normal_score_is_that_of_students_t():
    t, dof = np.meshgrid([-6.0, -2.0, 0.5, 4.0], [3.0, 7.5, 40.0])
    found = Comparison(t, 1.0, dof, 0.0).score()
    assert_allclose(found, stats.norm.isf(stats.t.sf(t, dof)), rtol=0.02)
