"""The aligner and the elastic depth."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth._kernels.warping import best_warps, steps_up_to
from functional_depth.preprocessing import CurveAligner
from tests import naive
from tests.common import curves, depths_of, held_out_of

T = np.linspace(0, 1, 100)


def peaks(t, second=1.0):
    first, other = (np.exp(-(((t - at) / 0.04) ** 2) / 2) for at in (0.3, 0.7))
    return first + second * other


def clocks(rng, n, t=T):
    return t + rng.uniform(-0.08, 0.08, (n, 1)) * np.sin(np.pi * t)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("noise", [0, 0.1])
def test_the_template_keeps_its_peaks(noise, rng):
    X = peaks(clocks(rng, 100)) + rng.normal(0, noise, (100, 100))
    X[:10] = rng.normal(0, 3, (10, 100))
    assert X[10:].mean(axis=0).max() < 0.8
    assert 0.95 <= CurveAligner().fit(X).template_.max() <= 1.08


def test_warps_undo_the_true_ones_and_give_the_transform(rng):
    true = clocks(rng, 60)
    X = peaks(true)
    aligner = CurveAligner().fit(X)
    warps, aligned = aligner.warps(X), aligner.transform(X)
    assert (np.diff(warps) >= 0).all()
    assert_array_equal(warps[:, [0, -1]], [[0, 1]] * 60)
    assert_allclose(
        [np.interp(w, T, x) for w, x in zip(warps, X, strict=True)], aligned, atol=1e-8
    )
    undone = np.array([np.interp(w, T, g) for w, g in zip(warps, true, strict=True)])
    assert undone[:, [30, 70]].std(axis=0).max() < 0.006
    assert_array_equal([aligner.transform([x])[0] for x in X[:6]], aligned[:6])
    assert_array_equal(CurveAligner(n_jobs=2).fit(X[::-1]).transform(X), aligned)
    assert np.abs(CurveAligner(max_shift=0.03).fit(X).warps(X) - T).max() <= 0.03


@pytest.mark.parametrize("n", [10, 100])
@pytest.mark.parametrize(
    "sample",
    [
        lambda r, n: peaks(T) * r.normal(1, 0.2, (n, 1)) + r.normal(0, 0.1, (n, 100)),
        lambda r, n: peaks(T, r.uniform(0.5, 1.5, (n, 1))),
        lambda r, n: curves(n=n, n_points=100).data,
    ],
)
def test_curves_that_keep_time_do_not_move(sample, n, rng):
    X = sample(rng, n)
    aligner = CurveAligner().fit(X)
    assert aligner.stiffness_ == np.inf
    assert_array_equal(aligner.transform(X), X)


def test_channels_share_one_warp_whatever_their_units(rng):
    true = clocks(rng, 40)
    X = np.stack(
        [peaks(true), rng.normal(size=true.shape), np.ones(true.shape)], axis=1
    )
    aligner, other = CurveAligner().fit(X), X * [[1e-6], [1e6], [1]] + [[1], [0], [5]]
    assert aligner.template_[0].max() > 0.95
    assert_allclose(
        CurveAligner().fit(other).warps(other), aligner.warps(X), atol=0.011
    )


def test_lists_padding_and_gaps_in_a_stored_pipeline(rng):
    runs = [peaks(clocks(rng, 1, np.linspace(0, 1, k))[0]) for k in range(82, 101, 2)]
    runs[3][20:23] = np.nan
    padded = pd.DataFrame(map(pd.Series, runs))
    pipeline = make_pipeline(CurveAligner(), fd.DepthOutlierDetector())
    pipeline = pickle.loads(
        pickle.dumps(pipeline.set_output(transform="pandas").fit(runs))
    )
    aligned = pipeline[0].transform(runs).to_numpy()
    assert_array_equal(aligned, CurveAligner().fit_transform(padded))
    assert np.flatnonzero(np.isnan(aligned).any(axis=1)).tolist() == [3]
    assert np.nanmean(aligned, axis=0).max() > 0.95
    assert_array_equal(pipeline.score_samples(runs[:1]), pipeline[-1].depths_[:1])


def test_aligning_shows_a_fault_behind_the_jitter(rng):
    X = peaks(clocks(rng, 100), np.where(np.arange(100) < 5, 0.8, 1)[:, None])
    X += rng.normal(0, 0.02, X.shape)
    plain, aligned = (
        depths_of("spatial", Z) for Z in (X, CurveAligner().fit_transform(X))
    )
    sound = np.arange(100) >= 5
    assert roc_auc_score(sound, aligned) > max(0.95, roc_auc_score(sound, plain))


@pytest.mark.parametrize("options", [{"max_shift": 2}, {"stiffness": "soft"}])
def test_bad_parameters(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        CurveAligner(**options).fit([T, T])


@given(st.integers(0, 999), st.integers(1, 11), st.integers(0, 11), st.booleans())
def test_the_kernel_is_the_literal_dynamic_program(seed, n_cells, reach, elastic):
    rng, steps = np.random.default_rng(seed), steps_up_to(4, elastic)
    first, *others = 1.0 * rng.integers(-2, 3, (6, 2, n_cells))
    costs = {tuple(move): rng.random() for move in steps.moves.tolist()}
    gains, warps = best_warps(
        first, np.array(others), steps, np.array([*costs.values()]), reach
    )
    for gain, warp, other in zip(gains, warps, others, strict=True):
        assert_allclose(gain, naive.best_warp(first, other, costs, reach, elastic)[0])
        assert np.abs(warp - np.arange(n_cells + 1)).max() <= reach


@pytest.mark.parametrize("part", ["amplitude", "phase", "both"])
def test_elastic_depth_follows_its_definition(part):
    X = curves(n=9, n_points=9).data
    between = np.array([[naive.elastic_distances(x, y) for y in X[:7]] for x in X])
    others = np.array([np.median(np.delete(between[i], i, 0), 0) for i in range(7)])
    units = np.median(others, axis=0) if part == "both" else 1
    columns = {"amplitude": [0], "phase": [1], "both": [0, 1]}[part]
    depth = fd.ElasticDepth(part=part).fit(X[:7])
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


def test_hopeless_work_is_refused():
    with pytest.raises(ValueError, match="Lower max_samples"):
        fd.ElasticDepth(max_samples=None).fit(curves(n=20_000, n_points=300).data)
