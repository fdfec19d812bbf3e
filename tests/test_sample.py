"""Preparing a sample: stray codes, copies, and edges that move."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth._numerics.rows import IndexedCurves
from functional_depth._sample import (
    MovingEdges,
    SoundRange,
    counted_once,
    without_strays,
)
from functional_depth._sample.edge import Edge
from functional_depth.depths.default._zero_inflation import ZeroInflation
from tests import naive
from tests.kinds import KINDS, T, noise, set_point


@pytest.mark.parametrize("kind", KINDS)
def test_only_codes_are_stray(kind):
    rng = np.random.default_rng(0)
    X = KINDS[kind](rng, 200)
    assert_array_equal(without_strays(IndexedCurves.of(X)).curves, X)
    codes = np.zeros(X.shape, bool)
    codes[:16, ..., 7::20] = True
    spoilt = np.where(codes, -1e7, X)
    spoilt[16] += 1e7  # far off all along, which is no code
    assert_array_equal(np.isnan(without_strays(IndexedCurves.of(spoilt)).curves), codes)


def test_a_range_takes_in_a_long_tail_and_stops_at_a_wide_gap():
    peaks = np.array([0] * 20 + [1, 1, 2, 3, 6, 11, 40, 41])
    curves = (peaks[:, None] * [0.0, 1.0, np.nan])[:, None]
    beyond = SoundRange(curves, 0.5).widths_beyond(curves)[:, 0]
    assert_allclose(beyond, np.maximum(0, peaks - 11) / 11)


def test_copies_count_once_unless_they_are_the_rule():
    rng = np.random.default_rng(0)
    X = noise(rng, 100, 1)
    assert len(counted_once(np.vstack([X, X[[0] * 15]]), 999).curves) == 100
    assert len(counted_once(np.vstack([X, X]), 999).curves) == 100
    assert len(counted_once(X[np.arange(100) % 25], 999).curves) == 100


@given(st.integers(0, 999), st.integers(1, 4), st.integers(1, 3), st.booleans())
def test_an_edge_is_matched_by_least_squares(seed, length, reach, falls):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 4, length) * (-1.0 if falls else 1.0)
    edge = Edge(4, shape / abs(shape.sum()), 1.0, reach, np.zeros(14))
    X = 1.0 * rng.integers(0, 4, (5, 14))
    expected = [naive.explained_by_edge(x, 4, edge.shape, reach) for x in X]
    assert_allclose(edge.match(X).explained, expected, atol=1e-9)


def test_edges_go_back_to_their_time_and_all_else_stays():
    rng = np.random.default_rng(0)
    edges = MovingEdges.of(set_point(rng, 100))
    late = 170.0 + 33 * (T >= 22) - 25 * (T >= 49) + 9 * (T == 35)
    on_time = 170.0 + 33 * (T >= 20) - 25 * (T >= 50) + 9 * (T == 35)
    assert_array_equal(edges.on_time(late[None]), [on_time])


def test_peaks_that_drift_freely_are_not_moved():
    rng = np.random.default_rng(0)
    X = np.exp(-(((T - rng.normal(30, 1, (200, 1))) / 2) ** 2)) + noise(rng, 200, 0.001)
    assert MovingEdges.of(X).on_time(X) is X


@given(st.integers(0, 999), st.integers(20, 40), st.integers(0, 4))
def test_agreement_scores_a_curve_without_itself(seed, n, n_departing):
    logs = np.full((n, 1), -30.0)
    logs[:n_departing, 0] = np.random.default_rng(seed).integers(0, 4, n_departing)
    bounds, blank = (np.array([-29.0]), np.array([2.0])), np.zeros((n, 1))
    found = ZeroInflation(logs, *bounds).held_out(blank, logs)
    for i in range(n):
        without = ZeroInflation(np.delete(logs, i, 0), *bounds)
        assert_allclose(found[i], without.rescore(blank, logs)[i])
    assert_array_equal(found[:, 0] < 0, np.arange(n) < n_departing)
