"""The DD-plot."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth import plotting
from tests.plotting.sample import NAMES, X


def test_dd_plot():
    y = np.array(NAMES[:2] * 20)
    shown = plotting.DDPlotDisplay.from_estimator("gbd", X, y)
    shown.figure_.canvas.draw()
    expected = fd.DepthTransformer("gbd").fit_transform(X, y)
    assert_array_equal(shown.ax_.collections[1].get_offsets(), expected[1::2])
    with pytest.raises(ValueError, match="two groups"):
        plotting.DDPlotDisplay.from_estimator("gbd", X, np.arange(40) % 3)
