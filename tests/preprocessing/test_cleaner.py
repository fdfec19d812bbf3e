"""The cleaner."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveCleaner
from tests.common import curves
from tests.corruptions import LOCAL, T, overlap, spoil, traces

TRUE = traces(np.random.default_rng(0), 150)
KINDS = [*LOCAL] * 18  # 60% of the curves
DIRTY = np.vstack(
    [spoil(TRUE[[i]], k, np.random.default_rng(i)) for i, k in enumerate(KINDS)]
    + [TRUE[90:]]
)


def fitted_to_dirty(cleaner, X):
    """Faults that are this common could as well be the curves' own events."""
    with pytest.warns(UserWarning, match="own events"):
        return cleaner.fit(X)


@pytest.fixture(scope="module")
def cleaner():
    return fitted_to_dirty(CurveCleaner(), DIRTY)


def test_faults_are_repaired_and_nothing_else_changes(cleaner):
    marked, repaired = cleaner.locate(DIRTY), cleaner.transform(DIRTY)
    assert overlap(marked[:90], (DIRTY != TRUE)[:90]) >= 0.9
    assert marked[90:].mean() <= 0.002
    assert_array_equal(repaired[~marked], DIRTY[~marked])
    assert np.linalg.norm(repaired - TRUE) < 0.15 * np.linalg.norm(DIRTY - TRUE)
    holed = fitted_to_dirty(CurveCleaner(fill="nan"), DIRTY).transform(DIRTY)
    assert_array_equal(holed, np.where(marked, np.nan, DIRTY))


def test_a_result_depends_on_neither_batch_nor_order_nor_workers(cleaner):
    expected = cleaner.transform(DIRTY)
    assert_array_equal([cleaner.transform([x])[0] for x in DIRTY[:12]], expected[:12])
    assert_array_equal(
        fitted_to_dirty(CurveCleaner(n_jobs=2), DIRTY[::-1]).transform(DIRTY), expected
    )
    assert_array_equal(cleaner.locate(DIRTY.astype("f4")), cleaner.locate(DIRTY))


def test_sensitivity_marks_more():
    X = curves(n=200, n_points=50).data
    shares = [CurveCleaner(sensitivity=s).fit(X).locate(X).mean() for s in (1, 2, 4)]
    assert shares[0] <= 0.002
    assert shares[0] < shares[1] < shares[2]


def test_a_curve_that_is_odd_as_a_whole_is_left_alone(cleaner):
    x, noise = TRUE[-1], np.random.default_rng(0).normal(size=100)
    odd = np.array([x + 20, 5 * x, -x, 0 * x, noise, x + T / 20])
    assert_array_equal(cleaner.transform(odd), odd)


@pytest.mark.parametrize(
    "artefact",
    [
        lambda rng: 15 * np.exp(-(((T - rng.uniform(10, 90)) / 5) ** 2)),
        lambda rng: -999 * (rng.integers(100) == T),
        lambda rng: 15 * np.sin(T / 5 + rng.random()),
    ],
)
def test_the_mean_survives_an_artefact_in_most_curves(artefact):
    rng, sample = np.random.default_rng(0), curves(n=1800, n_points=100)
    X = (sample.data - sample.mean).reshape(150, 12, 100)
    dirty = X.copy()
    for curve in dirty[:90]:
        curve[rng.integers(12)] += artefact(rng)
    cleaned = CurveCleaner().fit_transform(dirty)
    assert (cleaned.mean(0) ** 2).mean() <= 1.25 * (X.mean(0) ** 2).mean()


def test_related_channels_repair_each_other():
    rng = np.random.default_rng(0)
    true = rng.normal(size=(6, 2)) @ rng.normal(size=(120, 2, 60))
    true += rng.normal(0, 0.02, true.shape)
    X = true.copy()
    X[:10, 3, 20] += 1  # well within that channel's own noise
    X[10:20, 1, 30:40] = 0
    assert_allclose(CurveCleaner().fit_transform(X), true, atol=0.25)


def test_ten_curves_with_gaps_in_a_stored_pipeline_of_frames():
    X = pd.DataFrame(TRUE[:10].copy(), list("abcdefghij"), 400 + T)
    X.iloc[2, 30:36], X.iloc[2, 36], X.iloc[5, 0] = np.nan, -999, 1e300
    steps = CurveCleaner(), fd.DepthOutlierDetector()
    pipeline = make_pipeline(*steps).set_output(transform="pandas").fit(X)
    cleaned = pickle.loads(pickle.dumps(pipeline))[0].transform(X)
    assert cleaned.index.equals(X.index)
    assert cleaned.columns[:2].tolist() == ["400", "401"]
    assert_array_equal(cleaned.isna(), X.isna())
    assert np.nanmax(np.abs(cleaned.to_numpy() - TRUE[:10])) < 0.2


def test_nights_of_changing_length_are_not_stuck():
    rng = np.random.default_rng(0)
    light = (np.cos((T - 50) / rng.uniform(11, 21, (200, 1)))).clip(0) * (
        abs(T - 50) < 34
    )
    days = light * rng.normal(1, 0.03, (200, 100))
    assert CurveCleaner().fit(days).locate(days).mean() <= 0.002


@pytest.mark.parametrize(
    "options",
    [
        {"sensitivity": 0},
        {"fill": "zero"},
        {"faults": ["spikes"]},
        {"faults": None},
        {"codes": "none"},
        {"codes": ["-999"]},
        {"codes": [np.nan]},
        {"codes": None},
        {"codes": {"air": -1}},
    ],
)
def test_bad_parameters(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        CurveCleaner(**options).fit(TRUE)


@pytest.fixture(scope="module")
def one_of_each():
    """Return normal curves, one with each kind of fault, and each kind's readings."""
    rng = np.random.default_rng(0)
    X = traces(rng, 65)[:, None] + rng.normal(0, 0.03, (65, 3, 100))
    train, true = X[:60], X[60:]
    odd = true.copy()
    odd[0, 0, 10:14] = -999
    odd[1, 1, 20:35], odd[1, 2, 60:70] = odd[1, 1, 20] + 1e-3, -3
    odd[2, 2, 30:33] += 2
    odd[3, 0, 40:44] += 2
    odd[4, 1] = rng.normal(0, 3, 100)
    kinds = "code", "stuck", "spike", "stretch", "channel"
    rows = np.arange(5)[:, None, None]
    return train, odd, {k: (odd != true) & (rows == i) for i, k in enumerate(kinds)}


@pytest.mark.parametrize(
    "faults",
    [[], "code", ["stuck"], ("spike",), {"stretch"}, ["channel"], ["code", "stuck"]],
)
def test_only_the_listed_kinds_are_repaired(faults, one_of_each):
    train, X, places = one_of_each
    wanted = np.zeros(X.shape, bool)
    for kind in [faults] if isinstance(faults, str) else faults:
        wanted |= places[kind]
    cleaner = CurveCleaner(faults=faults).fit(train)
    assert_array_equal(cleaner.locate(X), wanted)
    assert_array_equal(cleaner.transform(X) != X, wanted)


@pytest.mark.parametrize("factor", [2, 5, 50])
def test_repairing_sensor_faults_alone_keeps_a_leak(factor, rng):
    X = 20 + 5 * np.sin(np.arange(24) / 4) + rng.normal(0, 0.4, (140, 24))
    X[100:120, 10:13] *= factor
    X[120:, 5] = -999
    cleaner = CurveCleaner(faults=["code", "stuck"])
    screen = make_pipeline(cleaner, fd.DepthOutlierDetector(contamination="auto"))
    flagged = screen.fit(X[:100]).predict(X[100:]) == -1
    assert flagged[:20].all()
    assert flagged[20:].mean() <= 0.1


@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize("codes", [[0.1], 0.1, np.array([7, 0.1]), []])
def test_listed_codes_go_and_none_is_guessed(codes, dtype):
    X = TRUE.copy()
    X[::4, 12], X[1::10, 5] = 0.1, -999
    cleaner = CurveCleaner(faults=["code"], codes=codes).fit(X)
    assert_array_equal(cleaner.locate(X.astype(dtype)), np.isin(X, codes))


def test_no_repair_rests_on_a_fault_that_stays():
    true = np.random.default_rng(0).normal(0, 0.1, (50, 100)).cumsum(axis=1)
    X = true[40:].copy()
    X[:, 30] += 5
    X[:, 31] = -999
    repaired = CurveCleaner(faults=["spike"]).fit(true[:40]).transform(X)
    assert_allclose(repaired[:, 30], true[40:, 30], atol=0.5)
    assert_array_equal(repaired[:, 31], -999)
