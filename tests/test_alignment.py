"""The aligner and the elastic depth."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import uniform_filter1d
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth._kernels.warping import Corridor, best_warps, steps_up_to
from functional_depth.preprocessing import CurveAligner
from functional_depth.preprocessing._align import search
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


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("height", [0.5, -5, 1000])
def test_a_spike_survives_and_does_not_steer_the_warp(width, height, rng):
    X = peaks(clocks(rng, 80)) + rng.normal(0, 0.01, (80, 100))
    spikes = np.zeros((40, 100))
    for row, start in enumerate(range(10, 90, 2)):
        spikes[row, start : start + width] = height
    pipeline = make_pipeline(CurveAligner(), fd.DepthOutlierDetector()).fit(X[:40])
    aligner, spiked = pipeline[0], X[40:] + spikes
    warps = aligner.warps(spiked)
    left = [np.interp(w, T, spike) for w, spike in zip(warps, spikes, strict=True)]
    assert np.abs(left).max(axis=1).min() >= 0.99 * abs(height)
    assert np.abs(warps - aligner.warps(X[40:]))[:, [30, 70]].mean() < 0.01
    assert (pipeline.predict(spiked) == -1).all()


def test_a_code_in_every_curve_does_not_stop_the_aligning(rng):
    X = peaks(clocks(rng, 20))
    X[range(20), rng.integers(5, 95, 20)] = -999
    assert np.median(CurveAligner().fit_transform(X), axis=0).max() > 0.95


def test_a_spike_beside_a_gap_survives_a_shortened_run(rng):
    aligner = CurveAligner().fit(peaks(clocks(rng, 20)))
    run = peaks(np.linspace(0, 1, 700))
    run[301], run[302:340] = 9, np.nan
    assert np.nanmax(aligner.transform([run])) == 9


def lines(rng, n, n_points, drift):
    """Narrow peaks of unequal heights, which drift by up to so many points."""
    t = np.arange(n_points) - rng.uniform(-drift, drift, (n, 1)) * np.hanning(n_points)
    places = np.linspace(0.2, 0.8, 7) * n_points
    heights = rng.uniform(0.8, 1.2, (7, n, 1))
    X = (heights * np.exp(-(((t - places[:, None, None]) / 2.5) ** 2) / 2)).sum(axis=0)
    return X + rng.normal(0, 0.005, X.shape), places.round().astype(int)


@pytest.mark.parametrize("drift", [0, 10, 80])
def test_narrow_peaks_on_a_long_axis(drift, rng):
    X, places = lines(rng, 12, 3000, drift)
    aligner = CurveAligner().fit(X)
    tops = [aligner.template_[at - 90 : at + 90].max() for at in places]
    assert_allclose(tops, 1, atol=0.15)
    assert (aligner.stiffness_ == np.inf) == (drift == 0)


def test_refining_finds_what_a_full_search_does(rng, monkeypatch):
    X = peaks(clocks(rng, 8, np.linspace(0, 1, 900)))
    aligner = CurveAligner(stiffness=1).fit(X)
    refined = aligner.transform(X)
    monkeypatch.setattr(search, "_COARSEST", 900)
    assert_allclose(refined, aligner.transform(X), atol=0.01)


def trials(rng, jitter, noise):
    rough = uniform_filter1d(rng.normal(0, noise * np.sqrt(3), (60, 100)), 3)
    return np.exp(-(((T - rng.normal(0.5, jitter, (60, 1))) / 0.04) ** 2) / 2) + rough


@pytest.mark.parametrize("noise", [0.15, 0.3])
def test_noisy_trials_move_only_if_they_jitter(noise, rng):
    assert 0.92 < CurveAligner().fit(trials(rng, 0.05, noise)).template_.max() < 1.1
    assert CurveAligner().fit(trials(rng, 0, noise)).stiffness_ == np.inf


def test_jitter_that_noise_nearly_hides_gets_a_warning(rng):
    with pytest.warns(UserWarning, match="set stiffness=16"):
        aligners = [CurveAligner().fit(trials(rng, j / 500, 0.3)) for j in range(8, 16)]
    assert aligners[0].stiffness_ == np.inf


@pytest.mark.parametrize("seen", [90, 50])
@pytest.mark.parametrize("container", [np.array, lambda X: list(map(pd.Series, X))])
def test_a_late_gap_stays_one_where_most_rows_are_whole(seen, container, rng):
    whole = peaks(clocks(rng, 30), 3)
    X = whole.copy()
    X[:5, seen:] = np.nan
    aligner = CurveAligner(stiffness=0.25).fit(container(X))
    aligned, usual = aligner.transform(container(X))[:5], aligner.transform(whole)[:5]
    assert np.isnan(aligned[:, -1]).all()
    assert_allclose(aligned[:, :40], usual[:, :40], atol=0.15)


def test_a_series_is_read_by_its_clock(rng):
    X = peaks(clocks(rng, 20), 0.5)
    hours = pd.date_range("2025-01-01", periods=100, freq="h")
    expected = CurveAligner().fit_transform(X)
    turned = [pd.Series(x, hours)[::-1] for x in X]
    assert_allclose(CurveAligner().fit_transform(turned), expected, atol=1e-9)
    with pytest.warns(UserWarning, match="from the lowest to the highest"):
        found = CurveAligner().fit_transform([pd.Series(x, T)[::-1] for x in X])
    assert_allclose(found, expected, atol=1e-9)

    descending = pd.DataFrame(X, columns=4000 - 10 * np.arange(100))
    rows = [row.sort_index() for _, row in descending.iterrows()]
    assert_allclose(CurveAligner().fit(descending).transform(rows), expected, atol=1e-9)


def test_the_dense_part_of_a_shared_clock_is_kept(rng):
    X, grid = peaks(clocks(rng, 20)), np.geomspace(1, 1e5, 100)
    runs = [pd.Series(x, grid) for x in X]
    aligner = CurveAligner().fit(runs)
    assert_allclose(aligner.transform(runs), CurveAligner().fit_transform(X), atol=1e-6)
    shares = (grid - 1) / (1e5 - 1)
    warps = CurveAligner(max_shift=0.02, stiffness=1).fit(runs).warps(runs)
    assert 0.019 < np.abs(warps - shares).max() < 0.0201


def test_clocks_that_differ_are_read_at_even_times(rng):
    times = np.sort(np.c_[[0] * 20, rng.random((20, 298)), [1] * 20])
    runs = [(t, peaks(t)) for t in times]
    aligned = CurveAligner(stiffness=np.inf).fit_transform(runs)
    assert np.abs(aligned - peaks(np.linspace(0, 1, 300))).max() < 0.1


def test_channels_are_matched_by_name(rng):
    true = clocks(rng, 12)
    runs = [pd.DataFrame({"a": peaks(t), "b": t}) for t in true]
    aligner = CurveAligner().fit(runs)
    expected = aligner.transform(runs)
    table = pd.concat(
        {c: pd.DataFrame([r[c].values for r in runs]) for c in "ba"}, axis=1
    )
    table.columns.names = "channel", None
    assert_array_equal(aligner.transform([run[["b", "a"]] for run in runs]), expected)
    assert_array_equal(aligner.transform(table), expected)
    with pytest.warns(UserWarning, match="matched by position"):
        aligner.transform(table.rename(columns={"b": "c"}))


@pytest.mark.parametrize("options", [{"max_shift": 2}, {"stiffness": "soft"}])
def test_bad_parameters(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        CurveAligner(**options).fit([T, T])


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
