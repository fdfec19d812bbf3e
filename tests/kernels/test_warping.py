"""The dynamic program that finds the best warp."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth._kernels.warping import Corridor, best_warps, steps_up_to
from tests import naive


@given(st.integers(0, 999), st.integers(1, 14), st.integers(0, 14), st.booleans())
def test_the_kernel_is_the_literal_dynamic_program(seed, n_cells, reach, elastic):
    rng, steps = np.random.default_rng(seed), steps_up_to(4, elastic)
    first, *others = 1.0 * rng.integers(-2, 3, (rng.integers(2, 7), 2, n_cells))
    costs = {tuple(move): rng.random() for move in steps.moves.tolist()}
    arguments = first, np.array(others), steps, np.array([*costs.values()])
    diagonal = Corridor.diagonal(n_cells, reach, steps)
    gains, warps = best_warps(*arguments, diagonal)
    near_gains, _ = best_warps(*arguments, diagonal.near(warps[0], 1))

    middles = warps[0].round().clip(*diagonal)

    def within_reach(i, j):
        return abs(i - j) <= reach

    def near(i, j):
        return within_reach(i, j) and abs(j - middles[i]) <= 1

    assert np.abs(warps - np.arange(n_cells + 1)).max() <= reach
    for found, allowed in (gains, within_reach), (near_gains, near):
        literal = [naive.best_warp(first, x, costs, allowed, elastic) for x in others]
        assert_allclose(found, [gain for gain, _ in literal])
