"""The display of flagged curves."""

import functional_depth as fd
from functional_depth import plotting
from tests.plotting.sample import X


def test_the_outlier_display_gives_reasons():
    detector = fd.DepthOutlierDetector(contamination="auto")
    shown = plotting.OutlierDisplay.from_estimator(detector, X)
    assert shown.explanation.reason[5] in shown.ax_.get_legend_handles_labels()[1]
