import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth import plotting
from tests.common import curves, depths_of

X = curves(n=40).data
X[5] += 30 * (-1) ** np.arange(12)
NAMES = [rf"$\nonsense{i}$" for i in range(40)]  # an error if read as mathtext
EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("plot_*.py"))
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


@pytest.mark.parametrize("n_axes", [0, 1, 3])
def test_comparison_has_a_panel_for_each_depth(n_axes):
    ax = plt.subplots(n_axes)[1] if n_axes else None
    depths = ["cBD", fd.BandDepth(), fd.BandDepth(max_band_size=3)]
    shown = plotting.DepthComparisonDisplay.from_estimator(depths, X, ax=ax)
    titles = [panel.get_title("left") for panel in shown.figure_.axes]
    assert titles == ["cbd", "BandDepth (2)", "BandDepth (3)"]


def test_dd_plot():
    y = np.array(NAMES[:2] * 20)
    shown = plotting.DDPlotDisplay.from_estimator("gbd", X, y)
    shown.figure_.canvas.draw()
    expected = fd.DepthTransformer("gbd").fit_transform(X, y)
    assert_array_equal(shown.ax_.collections[1].get_offsets(), expected[1::2])
    with pytest.raises(ValueError, match="two groups"):
        plotting.DDPlotDisplay.from_estimator("gbd", X, np.arange(40) % 3)


def test_missing_matplotlib_is_explained(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib.pyplot", None)
        with pytest.raises(ImportError, match="pip install matplotlib"):
            plotting.DepthDisplay.from_estimator("gbd", X)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_draws(path, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)
    runpy.run_path(str(path))
    assert plt.get_fignums()


def test_the_band_display_marks_where_a_curve_leaves():
    band = fd.PredictionBand(random_state=0).fit(X)
    new = np.array([band.center_, band.center_])
    new[1, 4] = band.upper_[4] + 1
    ax = plotting.PredictionBandDisplay.from_estimator(band, new, labels=["a", "b"]).ax_
    marks = next(line for line in ax.lines if line.get_label() == "where it is outside")
    assert_array_equal(marks.get_xydata(), [[4, new[1, 4]]])
    assert [text.get_text() for text in ax.texts] == ["b"]


def test_the_outlier_display_gives_reasons():
    detector = fd.DepthOutlierDetector(contamination="auto")
    shown = plotting.OutlierDisplay.from_estimator(detector, X)
    assert shown.explanation.reason[5] in shown.ax_.get_legend_handles_labels()[1]
