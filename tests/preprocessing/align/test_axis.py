"""Where the points of a curve lie before any warp."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.preprocessing import CurveAligner
from tests.peaks import T, clocks, peaks

X = np.random.default_rng(0).normal(size=(5, 70)).cumsum(axis=1)


def test_rounding_in_an_even_clock_widens_no_gap():
    clock = np.linspace(0, 1, 70).round(4)
    aligner = CurveAligner(stiffness=np.inf).fit(X)
    with_gap = np.where(np.arange(70) == 20, np.nan, X[0])
    assert_array_equal(aligner.transform([pd.Series(with_gap, clock)]), [with_gap])


def test_default_labels_are_no_clock():
    clock = np.geomspace(1, 1000, 70)
    aligner = CurveAligner(stiffness=np.inf).fit([pd.Series(x, clock) for x in X])
    assert_array_equal(aligner.transform(pd.DataFrame(X)), X)


def test_labels_that_end_at_infinity_are_no_clock():
    bins = pd.DataFrame(X, columns=[*range(69), np.inf])
    with pytest.warns(UserWarning, match="Column inf"):
        aligned = CurveAligner(stiffness=np.inf).fit_transform(bins)
    assert_array_equal(aligned, X)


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


def test_series_on_an_even_clock_get_an_even_axis():
    clock = np.linspace(0, 1, 70)
    aligner = CurveAligner(stiffness=np.inf).fit([pd.Series(x, clock) for x in X])
    assert aligner._axis.times is None
