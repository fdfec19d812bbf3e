"""The display of flagged curves."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth import plotting
from functional_depth.preprocessing import CurveInterpolator
from tests.plotting.sample import X


def test_the_outlier_display_gives_reasons():
    detector = fd.DepthOutlierDetector(contamination="auto")
    shown = plotting.OutlierDisplay.from_estimator(detector, X)
    assert shown.explanation.reason[5] in shown.ax_.get_legend_handles_labels()[1]


def drawn(ax):
    """Return the curves under each label, and the legend."""
    curves = {
        lines.get_label(): [path.vertices[:, 1] for path in lines.get_paths()]
        for lines in ax.collections
    }
    return curves, [text.get_text() for text in ax.get_legend().get_texts()]


DAYS = pd.DataFrame(
    np.random.default_rng(0).normal(size=(60, 12)) + 50 * (np.arange(60) % 2)[:, None],
    pd.Index(list("ab") * 30, name="line"),
)


@pytest.mark.parametrize("context", [None, "line"])
@pytest.mark.parametrize("wrap", [lambda pipeline: pipeline, fd.DepthMonitor])
def test_one_alarm_is_drawn_before_normal_training_curves(context, wrap):
    detector = fd.DepthOutlierDetector(contamination="auto", context=context)
    steps = make_pipeline(CurveInterpolator(), detector).set_output(transform="pandas")
    model = pickle.loads(pickle.dumps(wrap(steps).fit(DAYS)))
    shown = plotting.OutlierDisplay.from_estimator(model, DAYS[:1] + 20)
    curves, legend = drawn(shown.ax_)
    normal = DAYS[model.predict(DAYS) == 1].to_numpy()
    assert set(map(tuple, curves["normal in training"])) == set(map(tuple, normal))
    assert "not flagged" not in legend
    assert [text.get_text() for text in shown.ax_.texts] == ["a"]


def test_no_curve_is_drawn_twice_and_an_empty_one_is_named():
    detector = fd.DepthOutlierDetector().fit(DAYS)
    week = DAYS.reset_index(drop=True).reindex(range(61))
    _, legend = drawn(plotting.OutlierDisplay.from_estimator(detector, week).ax_)
    assert "normal in training" not in legend
    assert {"not flagged", "no readings: '60'"} <= set(legend)
    plotting.OutlierDisplay.from_estimator(detector, week[60:])
