"""Estimators that were stored in format 1."""

import pickle

from numpy.testing import assert_allclose

import functional_depth as fd
from tests.store_fixtures import FIXTURES, fitted_case


def test_the_former_default_can_be_rebuilt():
    path = FIXTURES / "format_1" / "EnsembleDepth.pkl"
    _, X, expected = pickle.loads(path.read_bytes())
    members = [("level", "neighbor"), ("slope", fd.NeighborDepth(on_slopes=True))]
    depth = fd.EnsembleDepth(members, margin=2)
    assert_allclose(fitted_case(depth)[0].score_samples(X[4:]), expected[4:])
