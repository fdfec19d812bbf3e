"""Ranking the relabellings in bounded memory."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from functional_depth.stats import envelope_test
from functional_depth.stats._permutation import extreme_ranks
from tests.stats.groups import model_0


@pytest.mark.parametrize("shape", [(10_000, 10), (20, 10_000)])
def test_memory_is_bounded(shape, rng):
    groups = np.split(rng.normal(size=shape), 2)
    tracemalloc.start()
    envelope_test(*groups, random_state=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400e6


def test_ranking_in_batches_changes_nothing(monkeypatch, rng):
    groups = np.split(model_0(rng, 18, 400), 3)
    whole = envelope_test(*groups, n_resamples=999, random_state=0)
    monkeypatch.setattr(extreme_ranks, "_KEPT_RANKS", 0)
    for key, value in envelope_test(*groups, n_resamples=999, random_state=0).items():
        assert_array_equal(value, whole[key])
