"""Stored estimators of every format open, and give their numbers."""

import pickle
import subprocess
import sys

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import Pipeline

import functional_depth as fd
from tests.common import IGNORE_TIES, all_estimators, name_of, output_of
from tests.store_fixtures import CURRENT, FIXTURES, fitted_case

LOAD = """
import pickle, sys, joblib
from numpy.testing import assert_array_equal
from tests.common import output_of

cases = pickle.load(open(sys.argv[1], "rb")) + joblib.load(sys.argv[2], mmap_mode="r")
for estimator, X, expected in cases:
    assert_array_equal(output_of(estimator, X), expected)
print(len(cases))
"""


def test_a_fresh_process_scores_identically(tmp_path):
    cases = [fitted_case(estimator) for estimator in all_estimators()]
    paths = tmp_path / "plain.pkl", tmp_path / "mapped.joblib"
    paths[0].write_bytes(pickle.dumps(cases))
    joblib.dump(cases, paths[1])
    command = [sys.executable, "-c", LOAD, *paths]
    assert int(subprocess.check_output(command, cwd=FIXTURES.parents[1])) == 2 * len(
        cases
    )


def test_every_estimator_has_a_fixture():
    assert {path.stem for path in CURRENT.glob("*.pkl")} == set(
        map(name_of, all_estimators())
    )


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("*/*.pkl")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_stored_estimators_open_whole(path):
    stored = path.read_bytes()
    estimator, X, expected = pickle.loads(stored)
    assert_allclose(output_of(estimator, X), expected, rtol=1e-9, atol=1e-12)
    assert set(vars(fitted_case(clone(estimator))[0])) <= set(vars(estimator))
    # Other libraries' objects would tie a pickle to their versions.
    assert b"numba" not in stored
    assert b"sklearn" not in stored


@pytest.mark.filterwarnings(IGNORE_TIES)
@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("*/variants/*.pkl")), ids=lambda path: path.stem
)
def test_stored_variants_give_their_numbers_through_every_method(path):
    estimator, X, expected = pickle.loads(path.read_bytes())
    for model in estimator, pickle.loads(pickle.dumps(estimator)):
        for method, output in expected.items():
            found = getattr(model, method)(X)
            if method == "explain":
                assert_same_explanation(found, output, path.stem)
            elif method == "transform" and path.stem.startswith("cleaner"):
                assert_similar_repair(found, output, X)
            else:
                assert_same(found, output)
    refitted = estimator.fit(X, np.arange(len(X)) % 2)
    fresh = clone(estimator).fit(X, np.arange(len(X)) % 2)
    assert_same(output_of(refitted, X), output_of(fresh, X))


def assert_same_explanation(found, stored, name):
    """The default detector learns anew what to expect. Alarms keep their reasons."""
    if name.startswith("default") and "expected" in stored:
        flagged = found.is_outlier
        assert_same(found.reason[flagged], stored["reason"][flagged])
        relearnt = "reason", "expected", "departure", "peak", "region"
        stored = {key: stored[key] for key in stored if key not in relearnt}
    for key, value in stored.items():
        assert_same(found[key], value)


def assert_similar_repair(found, stored, X):
    """A cleaner learns anew. It changes the same readings, by nearly as much."""
    assert_same(found == X, stored == X)
    assert_allclose(X - found, X - stored, rtol=0.1)


def assert_same(found, expected):
    if expected.dtype.kind == "f":
        assert_allclose(found, expected, rtol=1e-9, atol=1e-12)
    else:
        assert found.tolist() == expected.tolist()


@pytest.mark.parametrize(
    "path",
    sorted(FIXTURES.glob("*/pipelines/*.pkl")),
    ids=lambda p: f"{p.parts[-3]}-{p.stem}",
)
def test_stored_pipelines_of_frames(path):
    steps, X, columns, names, expected = pickle.loads(path.read_bytes())
    data = X if columns is None else pd.DataFrame(X, columns=columns)
    stored = Pipeline(steps)
    for pipeline in stored, pickle.loads(pickle.dumps(stored)):
        assert pipeline[0].get_feature_names_out().tolist() == names
        assert_allclose(output_of(pipeline, data), expected, rtol=1e-9, atol=1e-12)
    fresh = clone(stored).fit(data)
    assert_array_equal(output_of(stored.fit(data), data), output_of(fresh, data))


@pytest.mark.parametrize(
    "path",
    sorted(FIXTURES.glob("*/DepthOutlierDetector.pkl")),
    ids=lambda path: path.parent.name,
)
def test_a_stored_detector_gives_a_table_and_a_picture(path):
    detector, X, scores = pickle.loads(path.read_bytes())
    X = np.vstack([X, np.full(X.shape[1], np.nan)])
    table = fd.explain(detector, X).to_frame()
    assert_same(table["score"].to_numpy()[:-1], scores)
    assert table["reason"].iloc[-1] == "no readings"
    ax = fd.plotting.OutlierDisplay.from_estimator(detector, X).ax_
    keeps_curves = path.parent.name not in ("format_1", "format_2")
    assert ("normal in training" in ax.get_legend_handles_labels()[1]) == keeps_curves
