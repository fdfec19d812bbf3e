"""The ways to deal out the labels of groups."""

import numpy as np
import pytest

from functional_depth.stats._permutation.relabellings import Relabellings


@pytest.mark.parametrize(
    ("sizes", "n_strata", "n_possible"),
    [([5, 5], 1, 252), ([2, 3, 2], 1, 210), ([1, 1], 8, 256), ([1, 1, 1], 3, 216)],
)
@pytest.mark.parametrize("n_resamples", [50, 208, 251, 999])
def test_no_relabelling_is_used_twice(sizes, n_strata, n_possible, n_resamples, rng):
    labels = np.concatenate([*Relabellings(sizes, n_strata, n_resamples).blocks(rng)])
    assert len(labels) == len(np.unique(labels, axis=0))
    assert len(labels) == min(n_possible, n_resamples + 1)
    strata = labels.reshape(len(labels), n_strata, -1)
    assert (np.sort(strata) == strata[0]).all()
