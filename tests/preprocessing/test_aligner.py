"""The aligner."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveAligner
from tests.common import depths_of
from tests.peaks import T, clocks, peaks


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


def test_a_single_curve_is_its_own_template():
    assert_allclose(CurveAligner().fit([peaks(T)]).template_, peaks(T), atol=1e-9)
