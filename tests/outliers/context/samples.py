"""Curves with a context."""

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

import functional_depth as fd

HOURS = np.arange(24)
T = np.linspace(0, 1, 40)


def auto(context, **options):
    return fd.DepthOutlierDetector(contamination="auto", context=context, **options)


def flagged(model, X):
    return (model.predict(X) == -1).mean()


def bell(x, center, width):
    return np.exp(-0.5 * ((np.asarray(x) - center) / width) ** 2)


def indexed(X, **levels):
    return pd.DataFrame(X, pd.MultiIndex.from_frame(pd.DataFrame(levels)))


def smooth(rng, n, width=3):
    noise = gaussian_filter1d(rng.normal(size=(n, len(T) + 40)), width, axis=1)
    return noise[:, 20:-20] / noise.std()


def scatter(rng, n):
    return 0.2 * smooth(rng, n) + rng.normal(0, 0.05, (n, len(T)))


def bumps(rng, n):
    return bell(T, rng.uniform(0.1, 0.9, (n, 1)), 0.03)


SHAPES = 3 * smooth(np.random.default_rng(0), 30)


def parts(rng, kinds, noise=1.0, labels=None):
    """Each kind has its own shape. ``noise`` is a factor, or one for each curve."""
    X = SHAPES[kinds] + np.reshape(noise, (-1, 1)) * scatter(rng, len(kinds))
    return indexed(X, product=[f"P{k}" for k in kinds] if labels is None else labels)


def traffic(rng, dates, size=1.0, like_sunday=False):
    """Two rush hours on working days, of 1,100 at 8:00, and a hump at weekends."""
    working = bell(HOURS, 8, 1.3) + bell(HOURS, 17, 1.6)
    rests = (dates.day_of_week > 4) | like_sunday
    shapes = 0.1 + np.where(rests[:, None], 0.8 * bell(HOURS, 14, 3.5), working)
    sizes = size * rng.normal(1, 0.03, len(dates))
    return pd.DataFrame(1.0 * rng.poisson(1000 * sizes[:, None] * shapes), dates)


def days(n, start="2024-01-01"):
    return pd.date_range(start, periods=n)


def working_days(dates):
    return dates[dates.day_of_week < 5]


def loads(rng, temperatures):
    """Heating below 15 degrees, and cooling above."""
    need = np.abs(temperatures - 15)[:, None] * (1 + np.sin(6 * T)) / 2
    return indexed(need + scatter(rng, len(need)), temperature=temperatures)


def heating(rng, n, mean=8.0):
    """Channel 0 is the outdoor temperature, and channel 1 follows it."""
    outdoors = rng.normal(mean, 5, (n, 1)) + 3 * np.sin(6 * T) + smooth(rng, n)
    power = (25 - outdoors) * (1 + bell(T, 0.3, 0.1)) + 2 * scatter(rng, n)
    return np.stack([outdoors, power], axis=1)


def with_channel_columns(X, names, index=None):
    columns = pd.MultiIndex.from_product(
        [names, range(X.shape[2])], names=["channel", None]
    )
    return pd.DataFrame(X.reshape(len(X), -1), index, columns)
