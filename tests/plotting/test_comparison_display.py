"""The display of several depths side by side."""

import matplotlib.pyplot as plt
import pytest

import functional_depth as fd
from functional_depth import plotting
from tests.plotting.sample import X


@pytest.mark.parametrize("n_axes", [0, 1, 3])
def test_comparison_has_a_panel_for_each_depth(n_axes):
    ax = plt.subplots(n_axes)[1] if n_axes else None
    depths = ["cBD", fd.BandDepth(), fd.BandDepth(max_band_size=3)]
    shown = plotting.DepthComparisonDisplay.from_estimator(depths, X, ax=ax)
    titles = [panel.get_title("left") for panel in shown.figure_.axes]
    assert titles == ["cbd", "BandDepth (2)", "BandDepth (3)"]
