"""The search for warps, from coarse to fine."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from functional_depth.preprocessing import CurveAligner
from functional_depth.preprocessing._align import search
from tests.peaks import T, clocks, peaks


def test_a_peak_narrower_than_a_coarse_cell_is_still_moved():
    centers = np.linspace(1800, 2200, 5)[:, None]
    X = np.exp(-(((np.arange(4000) - centers) / 1.5) ** 2) / 2)
    aligned = CurveAligner(stiffness=28).fit_transform(X)
    assert np.ptp(aligned.argmax(axis=1)) <= 1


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


def test_flat_curves_are_not_warped_even_at_no_cost():
    X = np.ones((5, 100))
    assert_allclose(CurveAligner(stiffness=0).fit(X).warps(X), [T] * 5, atol=1e-9)
