import pickle
import subprocess
import sys

import joblib
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

import functional_depth as fd
from functional_depth._storage import FORMAT_VERSION
from tests.common import all_estimators, name_of, output_of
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
    assert {path.stem for path in CURRENT.iterdir()} == set(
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


def test_a_newer_format_is_refused():
    state = fd.BandDepth().__getstate__()
    assert state["_format_version"] == FORMAT_VERSION
    with pytest.raises(ValueError, match="Upgrade functional_depth"):
        fd.BandDepth().__setstate__(state | {"_format_version": FORMAT_VERSION + 1})
