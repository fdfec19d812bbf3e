"""The cleaner removes what is plainly wrong, and harms nothing that is sound."""

import functools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import KINDS, T, noise, sensor


def wells(rng, n):
    """One in twenty starts to grow again, and goes on to the end."""
    first = rng.normal(0.3, 0.03, (n, 1)) / (1 + np.exp((12 - T) / 3))
    second = rng.uniform(0.2, 0.5, (n, 1)) / (1 + np.exp((50 - T) / 7))
    return first + (np.arange(n) % 20 == 0)[:, None] * second + noise(rng, n, 0.004)


def parts_and_sum(rng, n):
    a, b = sensor(rng, n), sensor(rng, n)
    return np.stack([a, b, a + b, 2 * a], axis=1)


SOUND = KINDS | {
    "firing": lambda r, n: 1.0 * (r.random((n, len(T))) < 0.02),
    "flicker": lambda r, n: (20 + noise(r, n, 0.2)).round(),
    "calm spells": lambda r, n: (sensor(r, n) - 49.5).clip(0),
    "wells": wells,
    "wells in three colours": lambda r, n: np.stack([wells(r, n) for _ in "rgb"], 1),
    "parts and their sum": parts_and_sum,
}


def first(X):
    return X if X.ndim == 2 else X[:, 0]


@functools.cache
def fitted(kind):
    """Return a cleaner that gave no warning, and new sound curves."""
    rng = np.random.default_rng(0)
    X = rng.permutation(SOUND[kind](rng, 200))
    return CurveCleaner().fit(X[:120]), X[120:]


@pytest.mark.parametrize("kind", SOUND)
def test_sound_readings_stay(kind):
    cleaner, X = fitted(kind)
    erased = np.abs(cleaner.transform(X) - X).sum(axis=(0, -1))
    assert (erased <= 0.02 * np.abs(X - np.median(X, axis=0)).sum(axis=(0, -1))).all()


@pytest.mark.parametrize("kind", SOUND)
@pytest.mark.parametrize(
    ("places", "seen"),
    [([0], 72), (np.s_[2::3], 72), (np.s_[20:], 72), ([30], 31)],
    ids=["first", "every third", "most", "last seen"],
)
def test_codes_go_and_nothing_with_them(kind, places, seen):
    cleaner, sound = fitted(kind)
    low, span = first(sound).min(), np.ptp(first(sound))
    X = sound[:10].copy()
    first(X)[:, places] = low - 50 * span
    X[..., seen:] = np.nan
    codes, marked = sound[:10] - X > 0, cleaner.locate(X)
    assert marked[codes].all()
    assert marked[~codes].mean() < 0.01
    assert np.abs(cleaner.transform(X) - sound[:10])[codes].max() <= span


@pytest.mark.filterwarnings("ignore:CurveCleaner takes 85 for a code")
@pytest.mark.parametrize(("level", "code"), [(20, 85), (0, -30), (5, -1)])
def test_a_loggers_own_code_goes_however_common(level, code, rng):
    true = (level + 2 * (sensor(rng, 60) - 50)).round(1)
    codes = rng.random(true.shape) < 0.05
    codes[::2, 10], codes[:8, 3:], codes[:8, 0] = True, True, False
    X = np.where(codes, code, true)
    assert_array_equal(CurveCleaner().fit(X).locate(X), codes)


@pytest.mark.parametrize("seen", [1, 4])
def test_a_new_code_does_not_outvote_a_few_sound_readings(seen):
    cleaner, X = fitted("sensor")
    codes = np.broadcast_to(seen <= T, X.shape)
    assert_array_equal(cleaner.locate(np.where(codes, -200, X)), codes)


def test_a_code_in_every_curve_at_one_point(rng):
    X = sensor(rng, 30)
    X[:, 0] = -9999
    assert_allclose(CurveCleaner().fit_transform(X)[:, 0], X[:, 1], atol=0.5)


def test_a_code_where_few_curves_are_seen(rng):
    X = sensor(rng, 100)
    X[4:, 60:], X[0, 66] = np.nan, 500
    assert_allclose(CurveCleaner().fit_transform(X)[0, 66], X[0, 65], atol=0.5)


def test_a_long_curve_loses_any_number_of_faults(rng):
    true = np.sin(np.arange(2000) / 200) + rng.normal(0, 0.01, (12, 2000))
    X = true.copy()
    X[0, 5::10], X[1, 7::25] = -50, X[1, 7::25] + 0.5
    assert_allclose(CurveCleaner().fit_transform(X), true, atol=0.1)
