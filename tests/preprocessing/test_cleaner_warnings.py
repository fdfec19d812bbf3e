"""The cleaner's warnings."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy.signal import lfilter

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import T, noise, sensor, showers


@pytest.mark.parametrize("fill", ["expected", "nan"])
def test_a_curve_of_codes_alone_gets_a_warning(fill, rng):
    X = sensor(rng, 12)
    X[3] = -999
    cleaner = CurveCleaner(fill=fill).fit(X)
    with pytest.warns(UserWarning, match="row 3 is a code"):
        assert_array_equal(cleaner.transform(X), X)


def test_events_on_a_moving_signal_get_a_warning_whose_remedy_works(rng):
    load = sensor(rng, 60)
    load[np.arange(30), rng.integers(len(T), size=30)] += 3
    X = pd.concat(
        {"air": pd.DataFrame(sensor(rng, 60)), "load": pd.DataFrame(load)},
        axis=1,
        names=["channel", None],
    )
    message = r"channel 'load'.* 0\.\d+% of the readings, in 5\d% .*faults=\["
    with pytest.warns(UserWarning, match=message):
        CurveCleaner().fit(X)
    X.iloc[7, 5] = -999
    marked = CurveCleaner(faults=["code", "stuck"]).fit(X).locate(X)
    assert np.argwhere(marked).tolist() == [[7, 0, 5]]


def test_a_lone_shower_gets_a_warning(rng):
    X = np.zeros((20, len(T)))
    X[4, 30:33] = 0.4, 1.2, 0.2
    with pytest.warns(UserWarning, match="own events"):
        CurveCleaner().fit(X)


def test_bursts_of_noise_in_many_curves_get_no_warning():
    rng = np.random.default_rng(0)
    X = sensor(rng, 60)
    for row, start in enumerate(rng.integers(5, 55, 24)):
        X[row, start : start + 10] += rng.normal(0, 3, 10)
    assert CurveCleaner().fit(X).locate(X)[:24].any(axis=1).all()


def test_spikes_in_three_of_twelve_curves_get_no_warning():
    X = sensor(np.random.default_rng(0), 12)
    X[[0, 1, 2], [10, 30, 50]] += 3
    assert CurveCleaner().fit(X).locate(X).sum() == 3


@pytest.mark.parametrize("code", [-999, 9999, 99.9])
def test_a_channel_of_codes_alone_gets_a_warning_and_stays(code, rng):
    X = np.stack([sensor(rng, 20), np.full((20, len(T)), float(code))], axis=1)
    with pytest.warns(UserWarning, match="reading in channel 1 is a code"):
        assert_array_equal(CurveCleaner().fit_transform(X), X)
    assert_array_equal(CurveCleaner(codes=[]).fit_transform(X), X)


@pytest.mark.parametrize("n_spikes", [1, 2, 3, 6, 12])
def test_spikes_in_every_curve_go_or_get_a_warning(n_spikes, rng, recwarn):
    true = sensor(rng, 80)
    X = true.copy()
    for curve in X:
        curve[rng.choice(T, n_spikes)] += rng.choice([-1, 1], n_spikes) * 3
    left = np.abs(CurveCleaner().fit_transform(X) - true).max(axis=1) > 1.5
    assert left.mean() < 0.25 or any("CurveCleaner" in str(w.message) for w in recwarn)


def test_a_common_guess_gets_a_warning_whose_remedies_work(rng):
    X = np.where(rng.random((60, len(T))) < 0.1, 0, sensor(rng, 60))
    with pytest.warns(UserWarning, match=r"takes 0 for a code.*codes=\[\]"):
        CurveCleaner().fit(X)
    assert_array_equal(CurveCleaner(codes=[0]).fit(X).locate(X), X == 0)
    assert not CurveCleaner(faults=["code"], codes=[]).fit(X).locate(X).any()


def test_transients_on_noise_get_a_warning(rng):
    X = lfilter([1], [1, -0.7], showers(rng, 120, 0.7)) + noise(rng, 120, 0.02)
    with pytest.warns(UserWarning, match="own events"):
        CurveCleaner().fit(X)
