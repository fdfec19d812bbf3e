"""Every depth equals its literal definition, and the values of other packages."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

import functional_depth as fd
from functional_depth import _scheduling
from functional_depth.depths.adapter import adapt, make_depth
from tests import naive, reference
from tests.common import PAPER_DEPTHS, curves, depths_of, held_out_of, tied_problems

NAMES = "bd gbd cbd cgbd gbd_i gbd_o fm tvd half_region extremal spatial linf"
LITERAL = {name: (name, getattr(naive, name)) for name in NAMES.split()} | {
    "bd3": ("bd3", partial(naive.bd, max_size=3)),
    "bd4": (fd.BandDepth(max_band_size=4), partial(naive.bd, max_size=4)),
    "gbd3": (fd.ModifiedBandDepth(max_band_size=3), partial(naive.gbd, max_size=3)),
    "gbd4": (fd.ModifiedBandDepth(max_band_size=4), partial(naive.gbd, max_size=4)),
    "modal": (fd.ModalDepth(bandwidth=0.8), partial(naive.modal, bandwidth=0.8)),
}
assert_exact = partial(assert_allclose, rtol=0, atol=1e-12)


def check(name, X, queries, grid=None):
    depth, literal = LITERAL[name]
    w = naive.weights_of(grid, X.shape[1])
    assert_exact(
        depths_of(depth, X, queries, grid), [literal(x, X, w) for x in queries]
    )


@pytest.mark.parametrize("name", LITERAL)
@given(tied_problems())
def test_on_ties(name, problem):
    check(name, *problem)


@pytest.mark.parametrize("name", LITERAL)
@pytest.mark.parametrize("n_points", [1, 63, 64, 65, 300])
def test_across_word_boundaries(name, n_points):
    rng = np.random.default_rng(n_points)
    walks = rng.normal(size=(9, n_points)).cumsum(axis=1) / 9 + rng.normal(size=(9, 1))
    walks[1], walks[2], walks[3] = walks[0], 0.0, walks[3].round()
    walks[4, -1] = walks[5, 0] = 50  # excursions in the last bit and in the first
    check(name, walks[:7], walks)
    if n_points > 1:
        check(name, walks[:7], walks, grid=rng.uniform(0.1, 1, n_points).cumsum())


@pytest.mark.parametrize("name", sorted(set(PAPER_DEPTHS) - {"bd3"}))
@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_on_more_curves_than_a_tile_or_a_vector(name, decimals):
    X = curves(n=75, n_points=130).data.round(decimals)
    check(name, X[:70], X[68:72])


@pytest.mark.parametrize("name", [*PAPER_DEPTHS, "bd4"])
def test_when_one_query_is_split_into_parts(name, monkeypatch):
    X = curves(n=70).data.round(1)
    depth = make_depth(LITERAL[name][0]).fit(X)
    whole = depth.score_samples(X[:5])
    monkeypatch.setattr(_scheduling, "_BLOCK_SECONDS", adapt(depth).cost().seconds / 3)
    assert_exact(depth.score_samples(X[:5]), whole)


@pytest.mark.parametrize("name", sorted(set(LITERAL) - {"extremal"}))
@given(tied_problems())
def test_closed_form_equals_leaving_out(name, problem):
    (X, _, grid), (depth, literal) = problem, LITERAL[name]
    w = naive.weights_of(grid, X.shape[1])
    expected = [literal(x, np.delete(X, i, axis=0), w) for i, x in enumerate(X)]
    assert_exact(held_out_of(make_depth(depth, grid).fit(X), X), expected)


@pytest.mark.parametrize("name", reference.BRUTE_FORCE)
def test_reference_values(name):
    depth, X = LITERAL[name][0], reference.TIED
    found = [
        depths_of(depth, X),
        depths_of(depth, X, reference.TIED_QUERIES),
        depths_of(depth, X, grid=reference.UNEVEN_GRID),
    ]
    assert_exact(np.concatenate(found), reference.BRUTE_FORCE[name])


def test_values_of_other_packages():
    for name, expected in reference.SMOOTH_DEPTHS.items():
        assert_exact(depths_of(name, reference.SMOOTH), expected)
    for name, expected in reference.POINT_DEPTHS.items():
        assert_exact(
            depths_of(name, reference.POINTS, reference.POINT_QUERIES), expected
        )


@pytest.mark.parametrize(("name", "min_curves"), [("gbd", 2), ("gbd3", 3), ("fm", 1)])
@given(tied_problems(), st.integers(0, 99))
def test_with_gaps(name, min_curves, problem, seed):
    (X, queries, grid), (depth, literal) = problem, LITERAL[name]
    gaps = np.random.default_rng(seed).random(queries.shape) < 0.4
    gaps[:, 0] = False
    queries = np.where(gaps, np.nan, queries)
    X, w = queries[: len(X)], naive.weights_of(grid, X.shape[1])
    fitted = make_depth(depth, grid).fit(X)
    expected = [naive.with_gaps(literal, x, X, w, min_curves) for x in queries]
    assert_exact(fitted.score_samples(queries), expected)
    rests = [np.delete(X, i, axis=0) for i in range(len(X))]
    pairs = zip(X, rests, strict=True)
    expected = [naive.with_gaps(literal, x, rest, w, min_curves) for x, rest in pairs]
    assert_exact(held_out_of(fitted, X), expected)


@given(tied_problems(), st.integers(1, 4))
def test_neighbor_depth(problem, k):
    X, queries, grid = problem
    w = naive.weights_of(grid, X.shape[1])
    found = np.exp(-depths_of(fd.NeighborDepth(n_neighbors=k), X, queries, grid))
    expected = [naive.mean_neighbor_distance(x, X, w, k) for x in queries]
    assert_allclose(found, expected, atol=1e-11)


def test_neighbor_depth_on_slopes():
    X, steps = curves(n_points=5).data, np.array([1.0, 2, 1, 4])
    slopes, w = np.diff(X) / (steps / steps.mean()), steps / steps.sum()
    expected = [-np.log(naive.mean_neighbor_distance(x, slopes, w, 6)) for x in slopes]
    for grid in ([0, 1, 3, 4, 8], [80, 70, 50, 40, 0]):
        assert_exact(
            depths_of(fd.NeighborDepth(on_slopes=True), X, grid=grid), expected
        )


@given(tied_problems())
def test_projection_depth(problem):
    X, queries, grid = problem
    depth = fd.ProjectionDepth(n_directions=9, grid_points=grid).fit(X)
    w = naive.weights_of(grid, X.shape[1])
    expected = [naive.projection(x, X, w, depth.directions_) for x in queries]
    assert_allclose(depth.score_samples(queries), expected, atol=1e-9)


@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
@given(st.data())
def test_simplicial_depth_on_collinear_and_repeated_points(dimension, data):
    shape = max(6, dimension + 2), dimension
    X = data.draw(arrays(float, shape, elements=st.integers(0, 3), fill=st.nothing()))
    queries = np.array([X[0], (X[0] + X[1]) / 2, X[:4].mean(axis=0), X[0] * 0 + 1.5])
    expected = [naive.simplicial(x, X) for x in queries]
    assert_exact(depths_of("simplicial", X, queries), expected)
    assert_exact(
        depths_of("simplicial", X * 0.1 + 7, queries * 0.1 + 7)[0], expected[0]
    )
    held_out = held_out_of(fd.SimplicialDepth().fit(X), X)
    assert_exact(held_out[0], naive.simplicial(X[0], X[1:]))
