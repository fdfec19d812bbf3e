"""The regression's shortcuts give what a literal fit does."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose
from sklearn.kernel_ridge import KernelRidge

from functional_depth.monitor._fault_regression import FaultRegression


def literal(features, verdicts, queries):
    model = KernelRidge(alpha=0.25, kernel="rbf", gamma=1 / 8)
    model.fit(features, 1.0 * (verdicts == -1), np.where(verdicts == 0, 1, 25))
    return model.predict(queries)


@given(
    arrays(float, (9, 3), elements=st.integers(0, 3)),
    arrays(int, 6, elements=st.integers(-1, 1)),
)
def test_values_and_held_out_values(table, verdicts):
    verdicts[0] = -1
    features, queries = np.split(table, [6])
    regression = FaultRegression(features, verdicts)
    weights = regression.weights(regression.distances(queries))
    values = weights[:, verdicts[verdicts != 0] == -1].sum(axis=1)
    assert_allclose(values, literal(features, verdicts, queries), atol=1e-9)
    for k, row in enumerate(features):
        others = np.delete(features, k, axis=0), np.delete(verdicts, k)
        assert_allclose(regression.held_out[k], literal(*others, [row])[0], atol=1e-9)
