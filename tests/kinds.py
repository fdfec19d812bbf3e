"""Kinds of sound curves. Each takes a generator and a number, and returns so many."""

import numpy as np
from scipy.signal import lfilter

T = np.arange(72)


def off_time(rng, n, share=0.1):
    """Return each curve's delay: none, or in this share a sample or two either way."""
    return rng.choice([-2, -1, 1, 2], (n, 1)) * (rng.random((n, 1)) < share)


def noise(rng, n, size):
    return rng.normal(0, size, (n, len(T)))


def sensor(rng, n):
    return 50 + np.cos(T / 9) + lfilter([1], [1, -0.6], noise(rng, n, 0.1))


def beside_sensors(rng, n, *channels):
    return np.stack([sensor(rng, n), sensor(rng, n), *channels], axis=1)


def set_point(rng, n):
    up, down = 20 + off_time(rng, n), 50 + off_time(rng, n)
    return 180.0 + 40 * (up <= T) - 25 * (down <= T)


def step_number(rng, n):
    return sum(1.0 * (start + off_time(rng, n, 0.05) <= T) for start in range(6, 70, 9))


def valve(rng, n, start, length):
    since = T - start - off_time(rng, n)
    return 1.0 * ((since >= 0) & (since < length))


def oven(rng, n):
    """A temperature that follows its set point with a lag."""
    wanted = set_point(rng, n)
    actual = 180 + lfilter([0.3], [1, -0.7], wanted - 180) + noise(rng, n, 0.2)
    return np.stack([actual, wanted], axis=1)


def ramp(rng, n):
    return ((T - 25 - off_time(rng, n)) / 12).clip(0, 1) + noise(rng, n, 0.003)


def two_products(rng, n):
    second = rng.random((n, 1)) < 0.35
    switch = np.where(second, 15, 40) + off_time(rng, n)
    return beside_sensors(rng, n, np.where(second, 3.0, 7.0) * (switch <= T))


def averaged_switch(rng, n):
    """A logger's mean over each interval, of a switch that is at times a bit late."""
    late = rng.random((n, 1)) * (rng.random((n, 1)) < 0.12)
    return beside_sensors(rng, n, (T - 30 - late).clip(0, 1))


def rare_settings(rng, n):
    settings = rng.choice([2.0, 3.0], (3, n, 1), p=[0.92, 0.08]) + 0 * T
    return beside_sensors(rng, n, *settings)


def showers(rng, n, wet=0.3):
    since = T - rng.integers(len(T), size=(n, 1))
    raining = (since >= 0) & (since < 8) & (rng.random((n, 1)) < wet)
    return raining * rng.exponential(1, (n, len(T))).round(1)


KINDS = {
    "sensor": sensor,
    "whole degrees": lambda r, n: (18 + T / 30 + r.normal(0, 0.05, (n, 1))).round(),
    "arrivals": lambda r, n: 1.0 * r.poisson(1 + np.sin(T / 12), (n, len(T))),
    "odometer": lambda r, n: r.gamma(9, 1, n * len(T)).cumsum().reshape(n, -1),
    "a load among many sensors": lambda r, n: np.stack(
        [r.uniform(0, 1, (n, 1)) * (r.random((n, 1)) < 0.5) + noise(r, n, 0.01)]
        + [sensor(r, n) for _ in range(7)],
        axis=1,
    ),
    "showers": showers,
    "dry season": lambda r, n: showers(r, n, 0.12),
    "rain beside sensors": lambda r, n: beside_sensors(r, n, showers(r, n, 0.12)),
    "set point": set_point,
    "noisy set point": lambda r, n: set_point(r, n) + noise(r, n, 0.3),
    "step number": step_number,
    "valves": lambda r, n: beside_sensors(
        r, n, valve(r, n, 10, 1), valve(r, n, 30, 6), valve(r, n, 1, 69)
    ),
    "cut early or late": lambda r, n: (
        (T + off_time(r, n)) % 72 // 18 + noise(r, n, 0.01)
    ),
    "oven": oven,
    "ramp": ramp,
    "two products": two_products,
    "averaged switch": averaged_switch,
    "rare settings": rare_settings,
}
