"""What all displays do."""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import functional_depth as fd
from functional_depth import plotting
from tests.common import curves
from tests.plotting.sample import NAMES, X

each_display = pytest.mark.parametrize(
    ("display", "estimator"),
    [
        (plotting.DepthDisplay, "auto"),
        (plotting.DepthDisplay, fd.DepthTrimmedMean()),
        (plotting.OutlierDisplay, fd.DepthOutlierDetector()),
        (plotting.FunctionalBoxplotDisplay, fd.FunctionalBoxplot()),
        (plotting.OutliergramDisplay, fd.Outliergram()),
        (plotting.MagnitudeShapeDisplay, fd.MagnitudeShapeDetector()),
    ],
)


@each_display
@pytest.mark.parametrize(
    "columns",
    [
        range(12, 0, -1),
        pd.date_range("2024", periods=12),
        pd.to_timedelta(range(12), "h"),
    ],
)
def test_row_labels_are_drawn_as_plain_text(display, estimator, columns):
    _, ax = plt.subplots()
    shown = display.from_estimator(estimator, pd.DataFrame(X, NAMES, columns), ax=ax)
    shown.figure_.canvas.draw()
    assert shown.ax_ is ax
    assert NAMES[5] in [text.get_text() for text in ax.texts]
    assert shown.plot().ax_ is not ax


@each_display
def test_identical_curves(display, estimator):
    shown = display.from_estimator(estimator, np.ones((12, 5)))
    shown.figure_.canvas.draw()
    assert np.isfinite(shown.ax_.get_ylim()).all()


@each_display
def test_a_large_sample_takes_few_artists(display, estimator):
    ax = display.from_estimator(estimator, curves(3, n=10_000).data).ax_
    assert len(ax.get_children()) < 40
    assert sum(len(lines.get_paths()) for lines in ax.collections) < 2000


def test_missing_matplotlib_is_explained(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib.pyplot", None)
        with pytest.raises(ImportError, match="pip install matplotlib"):
            plotting.DepthDisplay.from_estimator("gbd", X)
