"""The elastic depth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics import roc_auc_score

import functional_depth as fd
from tests import naive
from tests.common import curves, depths_of, held_out_of
from tests.peaks import T, clocks, peaks


@pytest.mark.parametrize("grid", [np.arange(9.0), np.geomspace(50, 1, 9)])
@pytest.mark.parametrize("part", ["amplitude", "phase", "both"])
def test_elastic_depth_follows_its_definition(part, grid):
    X = curves(n=9, n_points=9).data
    between = np.array(
        [[naive.elastic_distances(x, y, grid) for y in X[:7]] for x in X]
    )
    others = np.array([np.median(np.delete(between[i], i, 0), 0) for i in range(7)])
    units = np.median(others, axis=0) if part == "both" else 1
    columns = {"amplitude": [0], "phase": [1], "both": [0, 1]}[part]
    depth = fd.ElasticDepth(part=part, grid_points=grid).fit(X[:7])
    for found, medians in (
        (depth.score_samples(X), np.median(between, 1)),
        (held_out_of(depth, X[:7]), others),
    ):
        assert_allclose(
            found, 1 / (1 + (medians / units)[:, columns].max(1)), atol=1e-6
        )


def test_amplitude_ignores_warping_and_phase_ignores_height(rng):
    X = peaks(clocks(rng, 30), rng.uniform(0.5, 1.5, (30, 1)))
    same_shape = peaks(np.array([T, T**1.3, T**0.8]), 0.6)
    amplitude = depths_of(fd.ElasticDepth(part="amplitude"), X, same_shape)
    assert np.ptp(amplitude) < 0.02
    phase = depths_of(fd.ElasticDepth(part="phase"), X, [X[0], 3 * X[0] + 7])
    assert_allclose(phase[0], phase[1], atol=0.01)


def test_each_part_finds_its_own_kind(rng):
    true, rows = clocks(rng, 60), np.arange(60)
    true[5:10] = T + 0.2 * np.sin(np.pi * T) * (-1) ** rows[:5, None]
    X = peaks(true, np.where(rows < 5, 0.6, 1)[:, None])
    for part, odd in (
        ("amplitude", rows < 5),
        ("phase", rows // 5 == 1),
        ("both", rows < 10),
    ):
        depth = fd.ElasticDepth(part=part, max_samples=30)
        assert roc_auc_score(~odd, depths_of(depth, X)) >= 0.97


def test_elastic_depth_sees_the_dense_part_of_a_grid(rng):
    grid = np.geomspace(0.1, 1e4, 60)
    X = np.exp(-grid / rng.uniform(900, 1100, (20, 1)))
    bumped = X[0] + np.pad(np.hanning(9), (5, 46))
    depths = fd.ElasticDepth(grid_points=grid).fit(X).score_samples([*X, bumped])
    assert depths[-1] < depths[:-1].min() / 2


def test_hopeless_work_is_refused():
    with pytest.raises(ValueError, match="Lower max_samples"):
        fd.ElasticDepth(max_samples=None).fit(curves(n=20_000, n_points=300).data)
