"""What is not moved, though it looks like a late edge."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth._sample import MovingEdges
from tests.kinds import T, noise, set_point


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


def switched(up):
    return 180.0 + 40 * (up <= T) - 25 * (T >= 50)


def test_a_code_just_before_an_edge_is_not_moved_away():
    edges = MovingEdges.of(set_point(np.random.default_rng(0), 100))
    coded = np.where(T == 20, -999, switched(20))
    assert edges.on_time(coded[None]).min() < -900


def test_one_late_curve_does_not_make_lateness_usual():
    X = switched(np.r_[22, [20] * 39][:, None])
    assert not MovingEdges.of(X)


def test_a_few_far_later_curves_do_not_widen_the_reach():
    X = switched(np.repeat([20, 21, 27], [88, 10, 2])[:, None])
    assert_array_equal(MovingEdges.of(X).on_time(X[-1:]), X[-1:])


def test_an_edge_that_comes_near_the_start_is_moved_only_once():
    times = np.repeat([7, 8, 9, 10, 11, 12, 2], [82, 3, 3, 3, 3, 3, 3])
    X = 1.0 * (times[:, None] <= T)
    assert_allclose(MovingEdges.of(X).on_time(X), np.tile(X[0], (100, 1)))


def test_in_a_short_curve_a_later_step_is_another_shape():
    X = 1.0 * (np.repeat([2, 4], [37, 3])[:, None] <= np.arange(6))
    assert_array_equal(MovingEdges.of(X).on_time(X), X)


def test_noise_does_not_make_a_punctual_ramp_move():
    X = ((T - 25) / 12).clip(0, 1) + noise(np.random.default_rng(0), 200, 0.015)
    assert not MovingEdges.of(X)


def test_a_flickering_last_digit_is_no_edge():
    rng = np.random.default_rng(0)
    tick = 40 + rng.choice([0, 1], (100, 1), p=[0.85, 0.15])
    assert not MovingEdges.of(switched(20) + 0.01 * (tick <= T))


def test_spikes_that_come_anywhere_are_no_edges_of_the_next_cycle():
    X = np.tile(switched(20), (100, 1))
    X[range(12), np.arange(-12, 0)] += 20
    assert not MovingEdges.of(X)
