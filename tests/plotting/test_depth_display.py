"""The display of curves by their depth."""

import numpy as np
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth import plotting
from tests.common import depths_of
from tests.plotting.sample import X


def test_depth_display_marks_the_right_curves():
    grid, depths = np.arange(12) ** 2, depths_of("gbd", X[:30], X, np.arange(12) ** 2)
    fitted = fd.GeneralizedBandDepth(grid_points=grid).fit(X[:30])
    ax = plotting.DepthDisplay.from_estimator(fitted, X).ax_
    lines = {line.get_label(): line for line in ax.lines}
    assert_array_equal(lines["deepest"].get_data(), [grid, X[depths.argmax()]])
    assert np.allclose(lines["mean"].get_ydata(), X.mean(axis=0))
    assert np.allclose(
        lines["trimmed mean"].get_ydata(), X[depths.argsort()[8:]].mean(axis=0)
    )
    assert {int(t.get_text()) for t in ax.texts} == set(depths.argsort()[[0, 1, 2, -1]])


def test_masked_values_are_not_drawn():
    masked = np.ma.masked_greater(X, 20)
    assert plotting.DepthDisplay.from_estimator("gbd", masked).ax_.get_ylim()[1] < 20
