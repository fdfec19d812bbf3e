"""The cleaner removes what is plainly wrong, and harms nothing that is sound."""

import functools
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from functional_depth._sample import CodeFinder
from functional_depth.preprocessing import CurveCleaner
from functional_depth.preprocessing._repair.flanks import _flank_after
from functional_depth.preprocessing._repair.segments import with_adjoining
from tests.kinds import KINDS, T, beside_sensors, noise, sensor, showers
from tests.store_fixtures import FIXTURES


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
    "transients": lambda r, n: (
        lfilter([1], [1, -0.7], showers(r, n, 0.7)) + noise(r, n, 0.02)
    ),
    "flicker": lambda r, n: (20 + noise(r, n, 0.2)).round(),
    "calm spells": lambda r, n: (sensor(r, n) - 49.5).clip(0),
    "wells": wells,
    "wells in three colours": lambda r, n: np.stack([wells(r, n) for _ in "rgb"], 1),
    "parts and their sum": parts_and_sum,
}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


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


@pytest.mark.parametrize("code", [0, -999, 2.0**32 - 1])
def test_a_counter_goes_on_from_its_own_level(code, rng):
    true = 1e4 + KINDS["odometer"](rng, 40)
    codes = rng.random(true.shape) < 0.1
    repaired = CurveCleaner().fit_transform(np.where(codes, code, true))
    assert np.abs(repaired - true).max() < 30  # three steps, where a day has 72


@pytest.mark.parametrize(("level", "code"), [(20, 85), (0, -30), (5, -1)])
def test_a_loggers_own_code_goes_however_common(level, code, rng):
    true = (level + 2 * (sensor(rng, 60) - 50)).round(1)
    codes = rng.random(true.shape) < 0.05
    codes[::2, 10], codes[:8, 3:], codes[:8, 0] = True, True, False
    X = np.where(codes, code, true)
    assert_array_equal(CurveCleaner().fit(X).locate(X), codes)


def test_a_code_is_learnt_though_most_curves_hold_nothing_else(rng):
    X = sensor(rng, 60)
    X[10:], X[:3, 30:] = -1, -1
    assert_array_equal(CodeFinder(X).find(X), X == -1)


@pytest.mark.parametrize("seen", [1, 4])
def test_a_new_code_does_not_outvote_a_few_sound_readings(seen):
    cleaner, X = fitted("sensor")
    codes = np.broadcast_to(seen <= T, X.shape)
    assert_array_equal(cleaner.locate(np.where(codes, -200, X)), codes)


@pytest.mark.parametrize("kind", ["standby", "switch", "recipe"])
def test_an_exact_setting_is_no_code(kind, rng):
    spells = (T + rng.integers(20, size=(60, 1))) % 20 < 6
    X = {
        "standby": np.where(spells, 30, sensor(rng, 60)),
        "switch": np.where(spells, 1, noise(rng, 60, 0.02)),
        "recipe": np.where(T < 20, -2, sensor(rng, 60) - 48),
    }[kind]
    assert not CodeFinder(X).find(X).any()


def test_an_overcast_day_is_no_dead_channel(rng):
    cloud = (90 + lfilter([1], [1, -0.8], noise(rng, 200, 15))).clip(0, 90).round()
    cloud[:4] = 90
    X = beside_sensors(rng, 200, cloud)
    X[4:24, 0] = 0
    marked = CurveCleaner().fit(X).locate(X)
    assert not marked[:4].any()
    assert marked[4:24, 0].all()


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


@pytest.mark.parametrize("fill", ["expected", "nan"])
def test_a_curve_of_codes_alone_gets_a_warning(fill, rng):
    X = sensor(rng, 12)
    X[3] = -999
    cleaner = CurveCleaner(fill=fill).fit(X)
    with pytest.warns(UserWarning, match="row 3 is a code"):
        assert_array_equal(cleaner.transform(X), X)


@pytest.mark.filterwarnings("ignore:CurveCleaner cannot tell")
@pytest.mark.parametrize("lost", [0, np.nan])
@pytest.mark.parametrize("slope", [2, 6])
def test_the_edges_of_a_blink_go_with_it(lost, slope, rng):
    t = np.linspace(0, 1, 300)
    true = rng.normal(4, 0.3, (40, 1)) + rng.normal(0.4, 0.1, (40, 1)) * np.sin(3 * t)
    true += rng.normal(0, 0.01, true.shape)
    closing = np.linspace(1, 0, slope + 2)[1:-1]
    blink = [*closing, *[lost] * 12, *closing[::-1]]
    X = true.copy()
    for row, start in enumerate(rng.integers(10, 260, 20)):
        X[row, start : start + len(blink)] *= blink
    assert np.nanmax(np.abs(CurveCleaner().fit_transform(X) - true)) < 0.2


def test_a_blink_may_pause_and_may_last_to_the_end(rng):
    true = rng.normal(4, 0.3, (20, 1)) + rng.normal(0, 0.005, (20, 300)).cumsum(axis=1)
    X = true.copy()
    X[:4, 100:128] *= [0.9, 0.6, 0.3, 0.3, *[0] * 18, 0.6, 0.6, 0.7, 0.8, 0.9, 0.95]
    X[4, 260:] *= [0.9, 0.6, 0.3, 0.3, *[0] * 36]
    with pytest.warns(UserWarning, match="own events"):
        assert_allclose(CurveCleaner().fit_transform(X), true, atol=0.2)


def test_a_cloudburst_is_no_code(rng):
    X = showers(rng, 30)
    X[0, 20] = 8 * X.max()
    assert_array_equal(CurveCleaner().fit_transform(X), X)


def test_spikes_on_a_switch_are_no_events(rng):
    true = KINDS["set point"](rng, 100)
    X = true.copy()
    X[range(5), rng.integers(55, 70, 5)] += rng.uniform(40, 60, 5)
    with pytest.warns(UserWarning, match="own events"):
        assert_allclose(CurveCleaner().fit_transform(X), true, atol=1)


def test_calm_spells_of_rounded_readings_are_not_stuck(rng):
    winds = lfilter([0.4], [1, -0.9], noise(rng, 200, 1)) * rng.lognormal(
        0, 1, (200, 1)
    )
    X = (rng.normal(10, 5, (200, 1)) + winds.cumsum(axis=1) / 8).round(1)
    assert CurveCleaner().fit(X).locate(X).mean() < 0.002


def test_a_change_that_lasts_to_the_end_stays(rng):
    X = sensor(rng, 60)
    X[0, 60:] += 2
    assert_array_equal(CurveCleaner().fit_transform(X), X)


def test_repairs_neither_go_below_zero_nor_run_backwards(rng):
    use = showers(rng, 60, 1) + showers(rng, 60, 1)
    codes = (rng.random(use.shape) < 0.1) & (T > 0) & (T < 71)
    hourly, counted = (
        CurveCleaner().fit_transform(np.where(codes, -999, X))
        for X in (use, use.cumsum(axis=1))
    )
    assert hourly.min() >= 0
    assert np.diff(counted).min() > -1e-9


def test_events_on_a_moving_signal_get_a_warning_whose_remedy_works(rng):
    load = sensor(rng, 60)
    load[np.arange(30), rng.integers(len(T), size=30)] += 3
    X = pd.concat(
        {"air": pd.DataFrame(sensor(rng, 60)), "load": pd.DataFrame(load)},
        axis=1,
        names=["channel", None],
    )
    message = r"channel 'load'.* 0\.\d+% of the readings, in 5\d% .*sensitivity=0.01"
    with pytest.warns(UserWarning, match=message):
        CurveCleaner().fit(X)
    X.iloc[7, 5] = -999
    marked = CurveCleaner(sensitivity=0.01).fit(X).locate(X)
    assert np.argwhere(marked).tolist() == [[7, 0, 5]]


def test_a_lone_shower_gets_a_warning(rng):
    X = np.zeros((20, len(T)))
    X[4, 30:33] = 0.4, 1.2, 0.2
    with pytest.warns(UserWarning, match="own events"):
        CurveCleaner().fit(X)


def test_a_cleaner_of_format_3_keeps_rain_and_removes_codes():
    path = FIXTURES / "format_3" / "variants" / "cleaner_rain.pkl"
    cleaner, X, _ = pickle.loads(path.read_bytes())
    coded = np.where(np.arange(X.shape[1]) % 4 == 0, -999, X)
    assert_array_equal(cleaner.transform(X), X)
    assert_array_equal(cleaner.locate(coded), coded != X)


@given(st.integers(0, 999))
def test_a_flank_is_the_steep_run_after_a_fault(seed):
    rng = np.random.default_rng(seed)
    fault = rng.random(20) < 0.2
    grades = np.where(fault, 0, rng.integers(3, size=20))
    grades[-1] = 0  # no step leaves the last reading
    literal = np.zeros(20, bool)
    for k in range(1, 20):
        ahead = 0 if fault[k] else grades[k : k + 3].max()
        literal[k] = (fault[k - 1] and ahead == 2) or (literal[k - 1] and ahead > 0)
    assert_array_equal(_flank_after(fault[None], grades[None])[0], literal)


@given(st.integers(0, 999))
def test_only_gaps_that_touch_a_fault_join_it(seed):
    states = np.random.default_rng(seed).integers(3, size=(2, 2, 9))
    faulty, gaps = states == 1, states == 2
    literal = faulty.copy()
    for _ in range(9):
        literal[..., 1:] |= gaps[..., 1:] & literal[..., :-1]
        literal[..., :-1] |= gaps[..., :-1] & literal[..., 1:]
    assert_array_equal(with_adjoining(faulty, gaps), literal)


@pytest.mark.parametrize("deviation", [0.05, 0.15, 0.3])
def test_noise_does_not_make_a_slow_bump_a_fault(deviation):
    rng, hours = np.random.default_rng(0), np.arange(144) / 6
    X = rng.uniform(5, 9, (290, 1)) * np.exp(-(((hours - 14) / 4) ** 2))
    X += rng.normal(0, deviation, X.shape)
    middles = rng.uniform(3, 21, (200, 1))
    bumps = rng.uniform(-8, 8, (200, 1)) * np.exp(-(((hours - middles) / 2) ** 2))
    marked = CurveCleaner().fit(X[:90]).locate(X[90:] + bumps)
    assert (marked.sum(axis=1) > 3).mean() <= 0.05
