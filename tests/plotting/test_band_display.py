"""The display of a prediction band."""

import numpy as np
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth import plotting
from tests.plotting.sample import X


def test_the_band_display_marks_where_a_curve_leaves():
    band = fd.PredictionBand(random_state=0).fit(X)
    new = np.array([band.center_, band.center_])
    new[1, 4] = band.upper_[4] + 1
    ax = plotting.PredictionBandDisplay.from_estimator(band, new, labels=["a", "b"]).ax_
    marks = next(line for line in ax.lines if line.get_label() == "where it is outside")
    assert_array_equal(marks.get_xydata(), [[4, new[1, 4]]])
    assert [text.get_text() for text in ax.texts] == ["b"]
