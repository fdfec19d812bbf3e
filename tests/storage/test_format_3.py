"""Estimators that were stored in format 3."""

import pickle

import numpy as np
from numpy.testing import assert_array_equal

from tests.store_fixtures import FIXTURES


def test_a_cleaner_of_format_3_keeps_rain_and_removes_codes():
    path = FIXTURES / "format_3" / "variants" / "cleaner_rain.pkl"
    cleaner, X, _ = pickle.loads(path.read_bytes())
    coded = np.where(np.arange(X.shape[1]) % 4 == 0, -999, X)
    assert_array_equal(cleaner.transform(X), X)
    assert_array_equal(cleaner.locate(coded), coded != X)


def test_a_detector_of_format_3_gets_right_reasons():
    path = FIXTURES / "format_3" / "variants" / "default_late_edges.pkl"
    detector, X, _ = pickle.loads(path.read_bytes())
    assert detector.get_params()["sensitivity"] == 1
    raised = X[detector.predict(X) == 1] + [[1000], [0], [0]]
    raised[..., 30:] = np.nan
    assert set(detector.explain(raised).reason) == {"higher than usual"}


def test_a_cleaner_of_format_3_keeps_a_valve_in_percent():
    path = FIXTURES / "format_3" / "variants" / "cleaner_valve.pkl"
    cleaner, X, _ = pickle.loads(path.read_bytes())
    assert X.max() == 100
    assert_array_equal(cleaner.transform(X), X)
