"""The range of readings that sound curves take."""

import numpy as np
from numpy.testing import assert_allclose

from functional_depth._sample import NormalRange


def test_a_range_takes_in_a_long_tail_and_stops_at_a_wide_gap():
    peaks = np.array([0] * 20 + [1, 1, 2, 3, 6, 11, 40, 41])
    curves = (peaks[:, None] * [0.0, 1.0, np.nan])[:, None]
    beyond = NormalRange(curves, 0.5).widths_beyond(curves)[:, 0]
    assert_allclose(beyond, np.maximum(0, peaks - 11) / 11)
