"""Another unit or zero, single precision and faint noise change no answer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import adjusted_rand_score

import functional_depth as fd
from functional_depth.preprocessing import CurveCleaner
from tests.kinds import KINDS, T, beside_sensors, noise, showers


def pump(rng, n, share):
    runs = (T - rng.integers(72, size=(n, 1))) % 72 < share * 72
    return np.where(runs, 16 + noise(rng, n, 0.05), 0)


def ramps(rng, n):
    """Two recipes for an oven, far from zero beside their range."""
    top = np.where(rng.random((n, 1)) < 0.3, 7.7, 4.1)
    return beside_sensors(rng, n, 1013.3 + top * (T / 31).clip(0, 1))


SAMPLES = {
    "pump": lambda r, n: pump(r, n, 0.6),
    "busy pump": lambda r, n: pump(r, n, 0.9),
    "ramps": ramps,
    "constant": lambda r, n: beside_sensors(r, n, np.full((n, len(T)), 20.1)),
    "showers": lambda r, n: showers(r, n, 0.4),
} | {
    k: KINDS[k]
    for k in (
        "whole degrees",
        "set point",
        "valves",
        "oven",
        "odometer",
        "dry season",
        "rare settings",
    )
}


def draw(kind):
    rng = np.random.default_rng(0)
    return rng.permutation(SAMPLES[kind](rng, 200))


def faint(X):
    ranges = np.ptp(X, axis=(0, -1), keepdims=True)
    return X + 1e-6 * ranges * np.random.default_rng(1).normal(size=X.shape)


@pytest.mark.filterwarnings("ignore:CurveCleaner")
@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize(("unit", "zero"), [(1, 4), (6.25, 0), (-1.8, -300), (1e-9, 0)])
def test_the_cleaner_gives_one_answer_in_any_unit_and_from_any_zero(kind, unit, zero):
    X = draw(kind)
    X[150:, ..., 30] += np.linspace(0.3, 3, 50)[:, None].squeeze(
        -1 if X.ndim == 2 else ()
    ) * np.ptp(X)
    plain = CurveCleaner().fit(X[:120])
    other = CurveCleaner().fit(unit * X[:120] + zero)
    assert (other.locate(unit * X + zero) != plain.locate(X)).mean() < 1e-3
    repaired = (other.transform(unit * X + zero) - zero) / unit
    assert (
        np.abs(repaired - plain.transform(X)) > 0.05 * np.ptp(X[:120])
    ).mean() < 1e-3


@pytest.mark.parametrize("top", [99, 99.9, 100, 999, 32767])
def test_a_valve_may_open_to_any_full_scale(top):
    X = top * KINDS["valves"](np.random.default_rng(0), 60)[:, 3]
    assert_array_equal(CurveCleaner().fit_transform(X), X)


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize(
    "model",
    [fd.DepthOutlierDetector(contamination="auto"), fd.PredictionBand(random_state=0)],
    ids=["detector", "band"],
)
def test_single_precision_and_faint_noise_flip_no_verdict(kind, model):
    X = draw(kind)
    single, noisy = X.astype("f4"), faint(X)
    verdicts = model.fit(X[:120]).predict(X[120:])
    for train, new in (X, single), (single, X), (X, noisy), (noisy, noisy):
        assert (model.fit(train[:120]).predict(new[120:]) != verdicts).mean() <= 0.05


def test_single_precision_flips_no_verdict_in_context():
    X = draw("ramps")
    X = np.concatenate([X, np.round(X[:, 2:, -1:]) + 0 * T], axis=1)
    detector = fd.DepthOutlierDetector(contamination="auto", context=3).fit(X[:120])
    verdicts = detector.predict(X[120:])
    assert (detector.predict(X[120:].astype("f4")) != verdicts).mean() <= 0.05


@pytest.mark.parametrize("kind", ["set point", "valves", "showers"])
def test_faint_noise_changes_no_cluster(kind):
    X = draw(kind)[:90]
    X[::3] += 3 * np.ptp(X, axis=(0, -1), keepdims=True)
    model = fd.DepthClustering(n_clusters="auto", random_state=0)
    assert adjusted_rand_score(model.fit_predict(X), model.fit_predict(faint(X))) == 1


@pytest.mark.parametrize("n", [30, 150])
@pytest.mark.parametrize("size", [0, 1e-6, 1e-3, 0.01])
def test_a_late_valve_does_not_widen_another_channels_band(n, size, rng):
    valve = 1.0 * (30 + (rng.random((n, 1)) < 0.15) <= T) + noise(rng, n, size)
    X = beside_sensors(rng, n, valve)
    band, alone = (fd.PredictionBand(random_state=0).fit(Z) for Z in (X, X[:, :2]))
    assert_allclose(
        band.upper_[0] - band.lower_[0], alone.upper_[0] - alone.lower_[0], rtol=0.5
    )


def test_rare_showers_do_not_widen_another_channels_band(rng):
    X = KINDS["rain beside sensors"](rng, 150)
    band = fd.PredictionBand(random_state=0).fit(X)
    assert (band.upper_[0] - band.lower_[0]).max() < np.ptp(X[:, 0])
