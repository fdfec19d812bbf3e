"""What must not change a depth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.depths.adapter import make_depth
from tests.common import CURVE_DEPTHS, PAPER_DEPTHS, curves, depths_of

RNG = np.random.default_rng(0)
X = curves(n=40).data.round(1)
UNEVEN = RNG.uniform(0.1, 1, 12).cumsum()


@pytest.mark.parametrize("name", CURVE_DEPTHS)
@pytest.mark.parametrize("grid", [None, UNEVEN])
def test_row_order_and_batch(name, grid):
    depth = make_depth(name, grid).fit(X)
    expected = depth.score_samples(X)
    assert_array_equal(depths_of(name, X[::-1], X, grid), expected)
    assert_array_equal([depth.score_samples([x])[0] for x in X], expected)


@pytest.mark.parametrize("name", [*PAPER_DEPTHS, "fm", "extremal", "half_region"])
def test_increasing_transformation(name):
    assert_array_equal(depths_of(name, np.exp(X)), depths_of(name, X))


@pytest.mark.parametrize("name", PAPER_DEPTHS)
def test_only_the_consecutive_depths_see_the_order_of_points(name):
    shuffled = X[:, np.random.default_rng(1).permutation(12)]
    unchanged = (depths_of(name, shuffled) == depths_of(name, X)).all()
    assert unchanged == (name not in ("gbd_i", "gbd_o"))


@pytest.mark.parametrize("name", sorted({*CURVE_DEPTHS, "simplicial"} - {"linf"}))
@pytest.mark.parametrize("scale", [1e300, 1e-300, 3.7])
def test_units(name, scale):
    sample = curves(n=20, n_points=3).data
    shift = np.log(scale) if name == "neighbor" else 0
    found = depths_of(name, sample * scale) + shift
    assert_allclose(found, depths_of(name, sample), atol=1e-9)


@pytest.mark.parametrize("name", CURVE_DEPTHS)
def test_one_enormous_curve_is_least_deep_and_spoils_nothing(name):
    depths = depths_of(name, np.vstack([X, np.full(12, 1e300)]))
    assert np.isfinite(depths).all()
    # Under cBD a curve that crosses no other gets most from its own bands.
    assert name == "cbd" or depths[-1] == depths.min()
    assert name == "linf" or len(set(depths)) > 5


@pytest.mark.parametrize(
    "grid",
    [
        np.arange(12) * 0.1,
        np.linspace(5, 1, 12),
        np.linspace(0, 1, 12, dtype=np.float32),
        np.linspace(0, 1, 12).round(3),
        1.7e9 + np.arange(12) / 10,
        np.arange("2020-01-01", "2020-01-13", dtype="datetime64[D]"),
    ],
)
def test_an_even_grid_is_no_grid(grid):
    for name in ("gbd", "cbd", "gbd_o", "auto"):
        assert_array_equal(depths_of(name, X, grid=grid), depths_of(name, X))


def test_a_slightly_uneven_grid_is_uneven():
    grid = np.arange(12) + np.random.default_rng(0).normal(0, 1e-5, 12)
    assert (depths_of("gbd", X, grid=grid) != depths_of("gbd", X)).any()


@pytest.mark.parametrize("name", sorted(set(CURVE_DEPTHS) - {"projection"}))
def test_direction_of_the_grid(name):
    backwards = depths_of(name, X[:, ::-1], grid=UNEVEN[::-1])
    assert_allclose(backwards, depths_of(name, X, grid=UNEVEN), atol=1e-12)
