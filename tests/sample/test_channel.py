"""The description of a channel."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth._sample import Channel
from functional_depth._sample.values import snap
from tests.kinds import KINDS, T, noise, sensor


def test_a_rounded_channel_that_saturates_and_has_a_code(rng):
    X = (sensor(rng, 60) * 10 - 405).round().clip(max=100)
    X[::5, 7] = -999
    channel = Channel.of(X)
    assert (channel.low, channel.high) == (X[X > 0].min(), 100)
    assert channel.resolution == pytest.approx(1e-5 * channel.width)
    assert channel.noise == 1
    assert 100 in channel.rests
    assert channel.codes.tolist() == [-999]
    assert not channel.is_steady
    assert not channel.is_one_number


@pytest.mark.parametrize("shape", [(20, 30), (256, 100), (256, 2000)])
def test_readings_that_are_merely_dense_have_no_level(shape, rng):
    assert not len(Channel.of(rng.normal(size=shape).cumsum(axis=1)).levels)


def test_faint_noise_is_snapped_away(rng):
    true = KINDS["set point"](rng, 60)
    X = true + noise(rng, 60, 4e-5)
    channel = Channel.of(X)
    assert_allclose(np.unique(channel.snap(X)), np.unique(true), atol=1e-4)
    assert channel.is_steady


def test_a_counter_stays_resolved_however_wide_its_range(rng):
    X = 1e9 * rng.random((40, 1)) + rng.uniform(1, 2, (40, len(T))).cumsum(axis=1)
    assert Channel.of(X).resolution < 1


@given(st.integers(0, 999))
def test_a_reading_is_snapped_to_its_nearest_level_only_within_the_resolution(seed):
    rng = np.random.default_rng(seed)
    ticks = 1.0 * rng.integers(5, size=(30, 8))
    channel = Channel.of(ticks)
    offsets = rng.choice([-2, -0.5, 0, 0.5, 2], ticks.shape) * channel.resolution
    literal = np.where(np.abs(offsets) < channel.resolution, ticks, ticks + offsets)
    assert_array_equal(channel.snap(ticks + offsets), literal)


@given(st.integers(0, 999), st.sampled_from([2, 400]))
def test_a_table_finds_the_level_that_a_search_finds(seed, n_curves):
    rng = np.random.default_rng(seed)
    levels = np.unique(rng.integers(-30, 30, 8)) * 0.1
    X = rng.choice([*levels, np.nan, 1e308], (n_curves, 4))
    X += rng.choice([-0.03, -0.009, 0, 0.009, 0.03], X.shape)
    is_near = np.abs(X[..., None] - levels) <= 0.01
    literal = np.where(is_near.any(axis=2), levels[is_near.argmax(axis=2)], X)
    assert_array_equal(snap(X, levels, 0.01), literal)
