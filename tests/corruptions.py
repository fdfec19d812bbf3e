"""Sound traces, and faults of known kinds to put into them."""

import numpy as np
from scipy.ndimage import uniform_filter1d

T = np.arange(100)


def traces(rng, n):
    return np.sin(T / 11) * rng.normal(1, 0.03, (n, 1)) + rng.normal(0, 0.03, (n, 100))


def between(start, stop):
    return (start <= T) & (stop > T)


# The words for it, the readings that it changes, and the fault.
LOCAL = {
    "spike": (T == 40, lambda x, r: x + 1.5),
    "step": (between(50, 62), lambda x, r: x + 1),
    "stuck": (between(26, 45), lambda x, r: x[25]),
    "drops out": (between(12, 20), lambda x, r: x.min()),
    "burst": (between(60, 72), lambda x, r: x + r.choice([-1, 1], 100)),
}
WHOLE = {
    "smoother": lambda x, r: uniform_filter1d(x, 5, mode="nearest"),
    "rougher": lambda x, r: x + r.normal(0, 0.15, 100),
    "clipped": lambda x, r: np.minimum(x, np.quantile(x, 0.8)),
    "higher": lambda x, r: x + 20,
    "drifts up": lambda x, r: x + T / 100,
    "step down": lambda x, r: x - 0.7 * (T > 45),
    "swings more": lambda x, r: 1.4 * x,
    "swings less": lambda x, r: x / 1.4,
    "late": lambda x, r: np.interp(T - 6, T, x),
    "early": lambda x, r: np.interp(T + 6, T, x),
    "flat": lambda x, r: 0 * x,
}


def spoil(X, kind, rng):
    where, fault = LOCAL[kind]
    return np.array([np.where(where, fault(x, rng), x) for x in X])


def overlap(marked, changed):
    return np.mean((marked & changed).sum(axis=-1) / (marked | changed).sum(axis=-1))
