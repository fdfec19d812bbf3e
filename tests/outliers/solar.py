"""Days of solar power, which are all zero at night."""

import numpy as np


def solar_days(n=200):
    rng, hours = np.random.default_rng(0), np.arange(48) / 2
    daylight = np.sin(np.pi * (hours - 6) / 12).clip(0).round(9) * (abs(hours - 12) < 6)
    return daylight * rng.uniform(0.6, 1, (n, 1)) * rng.normal(1, 0.05, (n, 48))
