"""The outliergram."""

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import functional_depth as fd
from tests import naive
from tests.common import curves, depths_of
from tests.reference import SMOOTH


def test_outliergram_follows_the_published_formulas():
    n, model = len(SMOOTH), fd.Outliergram().fit(SMOOTH)
    mei = np.array([(x <= SMOOTH).mean() for x in SMOOTH])
    a0, a1 = -2 / (n * (n - 1)), 2 * (n + 1) / (n - 1)
    distances = a0 + a1 * mei + a0 * n**2 * mei**2 - depths_of("gbd", SMOOTH)
    assert_allclose(
        model.coordinates(SMOOTH), np.column_stack([mei, depths_of("gbd", SMOOTH)])
    )
    assert_allclose(model.distances_, distances, atol=1e-12)
    first, third = np.percentile(distances, [25, 75])
    assert_allclose(-model.offset_, third + 1.5 * (third - first))


@given(st.integers(0, 999), st.integers(3, 12), st.sampled_from([1, 0.1]))
def test_scores_follow_the_shifting_step(seed, n, unit):
    rng = np.random.default_rng(seed)
    X = rng.integers(0, 6, (n, 5))
    new = rng.integers(0, 6, (6, 5)) + rng.integers(-8, 9, (6, 1))
    assume(np.ptp(X, axis=0).all())
    queries = np.vstack([X, new])
    own = [next((i for i in range(n) if (X[i] == x).all()), None) for x in queries]
    expected = list(map(naive.outliergram_distance, queries, [X] * len(own), own))
    found = fd.Outliergram().fit(unit * X).score_samples(unit * queries)
    assert_allclose(-found, expected, atol=1e-12)


def test_an_odd_shape_is_found_and_drawn_though_it_lies_above_all_others():
    X = curves(n=60, n_points=30).data
    X[0] += 30 + 4 * np.sin(np.arange(30))
    model = fd.Outliergram().fit(X)
    assert model.distances_[0] == 0
    assert model.predict(X)[0] == model.predict(X[:1] - 60)[0] == -1

    display = fd.plotting.OutliergramDisplay.from_estimator(model, X)
    mei, mbd = display.points.T
    below = mbd < np.interp(mei, *display.boundary.T)
    assert_array_equal(below, model.predict(X) == -1)
