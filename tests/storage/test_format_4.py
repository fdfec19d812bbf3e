"""Estimators that were stored in format 4."""

import pickle

import numpy as np
import xarray as xr
from numpy.testing import assert_array_equal

from tests.store_fixtures import FIXTURES


def load(name):
    return pickle.loads((FIXTURES / "format_4" / f"{name}.pkl").read_bytes())


def test_a_code_no_longer_hides_a_wrong_set_point():
    detector, X, _ = load("variants/detector_one_code")
    assert_array_equal(detector.predict(X[1:2] + 5), -1)
    assert_array_equal(detector.predict(X[1:2] + 1e-6), 1)


def test_a_classifier_with_probabilities_gets_decisions_when_it_is_refitted():
    # A calibrator around it prefers them, but has learnt from the probabilities.
    classifier, X, _ = load("DepthClassifier")
    assert not hasattr(classifier, "decision_function")
    assert classifier.fit(X, np.arange(10) % 2).decision_function(X).shape == (10,)


def test_an_aligner_goes_on_ignoring_the_clocks_of_data_arrays():
    aligner, X, _ = load("CurveAligner")
    clock = {"time": np.arange(X.shape[1]) ** 2}
    runs = [xr.DataArray(row, clock, "time") for row in np.asarray(X)]
    assert_array_equal(aligner.transform(runs), aligner.transform(X))
