"""Sensor faults. Each takes curves and a generator, and returns faulty copies."""

import numpy as np
from scipy import ndimage


def _size(X):
    return np.median(X.std(axis=1))


def _signed(X, rng, factor):
    return factor * _size(X) * rng.choice([-1, 1], (len(X), 1))


def _since(X, rng):
    """Return each point's distance from a random inner moment, in curve lengths."""
    n, n_points = X.shape
    moments = rng.integers(n_points // 8, 3 * n_points // 4, (n, 1))
    return (np.arange(n_points) - moments) / n_points


def _during(X, rng, share):
    since = _since(X, rng)
    return (since >= 0) & (since < max(share, 1.5 / X.shape[1]))


def spike(X, rng):
    return X + _signed(X, rng, 2) * (_since(X, rng) == 0)


def bump(X, rng):
    return X + _signed(X, rng, 1) * np.exp(-600 * _since(X, rng) ** 2)


def step(X, rng):
    return X + _signed(X, rng, 0.7) * (_since(X, rng) >= 0)


def drift(X, rng):
    return X + _signed(X, rng, 1) * np.linspace(0, 1, X.shape[1])


def noise(X, rng):
    return rng.normal(X, 0.2 * _size(X))


def hum(X, rng):
    cycles = X.shape[1] / rng.uniform(4, 8, (len(X), 1))
    return X + _signed(X, rng, 0.2) * np.cos(2 * np.pi * cycles * _since(X, rng))


def gain(X, rng):
    factors = rng.choice([0.7, 1.4], (len(X), 1))
    return X + (factors - 1) * (X - X.mean(axis=1, keepdims=True))


def delay(X, rng):
    lags = 0.06 * X.shape[1] * rng.choice([-1, 1], len(X))
    pairs = zip(X, lags, strict=True)
    return np.array(
        [ndimage.shift(x, lag, order=1, mode="nearest") for x, lag in pairs]
    )


def stuck(X, rng):
    where = _during(X, rng, 0.2)
    return np.where(where, X[np.arange(len(X)), where.argmax(axis=1), None], X)


def dropout(X, rng):
    return np.where(_during(X, rng, 0.08), X.min(axis=1, keepdims=True), X)


def clipping(X, rng):
    return X.clip(max=np.percentile(X, 85, axis=1, keepdims=True))


def smoothing(X, rng):
    return ndimage.gaussian_filter1d(X, max(0.8, X.shape[1] / 50), mode="nearest")


# The default was not designed on these four.


def coarse_steps(X, rng):
    return np.round(X / (0.3 * _size(X))) * 0.3 * _size(X)


def ringing(X, rng):
    since = _since(X, rng).clip(0)
    return X + _signed(X, rng, 1) * np.exp(-15 * since) * np.sin(60 * since)


def noise_burst(X, rng):
    return rng.normal(X, 0.5 * _size(X) * _during(X, rng, 0.1))


def reversed_stretch(X, rng):
    where, X = _during(X, rng, 0.25), X.copy()
    for x, stretch in zip(X, where, strict=True):
        x[stretch] = x[stretch][::-1]
    return X


# These two serve to measure repairs alone.


def code(X, rng):
    return np.where(_since(X, rng) == 0, -999, X)


def shelf(X, rng):
    return X + _signed(X, rng, 1.5) * _during(X, rng, 0.12)


FAULTS = [
    *(spike, bump, step, drift, noise, hum, gain, delay, stuck, dropout, clipping),
    *(smoothing, coarse_steps, ringing, noise_burst, reversed_stretch),
]
