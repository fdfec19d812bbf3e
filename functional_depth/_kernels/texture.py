"""Summaries of a curve by windows, and by how it changes over each scale.

A curve of length L has windows [floor(k L / W), ceil((k + 1) L / W)). They may share a
point, but are never empty, and are the same when the curve is read backwards.
"""

import numpy as np

from .._typing import Floats
from .jit import compiled, kernel

SIZE, RISE, FALL, BALANCE, QUIET, WINDOWS = range(6)  # what summarise_changes writes
_QUIET_WINDOWS = 16
_CACHED_VALUES = 2**16


@kernel("NT NSW")
def summarise_windows(X: Floats, out: Floats) -> None:
    """Write the mean, minimum and maximum of each window."""
    n_points, n_windows = X.shape[1], out.shape[2]
    for k in range(n_windows):
        start, stop = _window(k, n_windows, n_points)
        for i in range(len(X)):
            total = low = high = X[i, start]
            for t in range(start + 1, stop):
                value = X[i, t]
                total += value
                low = value if value < low else low
                high = value if value > high else high
            out[i, 0, k], out[i, 1, k], out[i, 2, k] = total / (stop - start), low, high


@kernel("NCT NCT C K NCS")
def summarise_values(
    X: Floats, ordered: Floats, noise: Floats, shares: Floats, out: Floats
) -> None:
    """Write quantiles, and count the flat steps and the repeats of both extremes."""
    last = X.shape[2] - 1
    for i in range(len(X)):
        for c in range(X.shape[1]):
            curve, values, tiny = X[i, c], ordered[i, c], noise[c]
            for k in range(len(shares)):
                place = int(shares[k] * last)
                rest, low = shares[k] * last - place, values[place]
                out[i, c, k] = low + rest * (values[place + (rest > 0)] - low)
            flat = bottom = top = 0
            lowest, highest = values[0] + tiny, values[last] - tiny
            for t in range(last):
                flat += abs(curve[t + 1] - curve[t]) <= tiny
                bottom += values[t + 1] <= lowest
                top += values[t] >= highest
            out[i, c, -3], out[i, c, -2], out[i, c, -1] = flat, bottom, top


def summarise_changes(X: Floats, noise: Floats, out: Floats) -> None:
    """Summarise first and second differences of moving means of 1, 2, 4, ... points.

    These are bands 0 and 1, 2 and 3, and so on. A change within ``noise`` is none.
    """
    (_, n_bands, size), n_points = out.shape, X.shape[1]
    step = max(32, _CACHED_VALUES // n_points)
    for start in range(0, len(X), step):
        rows = slice(start, start + step)
        means = np.ascontiguousarray(X[rows].T)  # so that loops over curves vectorise
        found = np.empty((n_bands, size, means.shape[1]))
        work = np.zeros((size + n_points + 1, means.shape[1]))
        for band in range(n_bands):
            width, second = 1 << (band // 2), band % 2
            length = n_points - (2 + second) * width + 1
            n_quiet = max(1, min(_QUIET_WINDOWS, length // 3))
            _summarise_band(
                means, noise[rows], (width, second, length, n_quiet, size), out=work
            )
            found[band] = work[:size]
            if second:
                means = means[:-width] + means[width:]
                means /= 2
        out[rows] = found.transpose(2, 0, 1)


@kernel("TN N - SN")
def _summarise_band(
    means: Floats, noise: Floats, sizes: tuple[int, int, int, int, int], out: Floats
) -> None:
    """Write one band's summary, and below it the running sums of its changes' sizes."""
    width, second, length, n_quiet, size = sizes
    n, sums = len(noise), out[size:]
    rise, fall, balance, quiet = out[RISE], out[FALL], out[BALANCE], out[QUIET]
    changes = out[SIZE]
    for i in range(n):
        rise[i] = fall[i] = balance[i] = 0.0
    for t in range(length):
        here, ahead, beyond = (
            means[t],
            means[t + width],
            means[t + (1 + second) * width],
        )
        before, after = sums[t], sums[t + 1]
        for i in range(n):
            change = ahead[i] - here[i]
            change = (beyond[i] - ahead[i]) - change if second else change
            changes[i] = change if abs(change) > noise[i] else 0.0
        for i in range(n):
            change = changes[i]
            rise[i] = change if change > rise[i] else rise[i]
            fall[i] = -change if -change > fall[i] else fall[i]
            balance[i] += (1.0 if change > 0 else 0.0) - (1.0 if change < 0 else 0.0)
            after[i] = before[i] + abs(change)
    for i in range(n):
        changes[i], quiet[i] = sums[length, i] / length, sums[length, i]
        balance[i] /= length
    for k in range(n_quiet + size - WINDOWS):
        if k < n_quiet:
            (start, stop), target = _window(k, n_quiet, length), quiet
        else:
            start, stop = _window(k - n_quiet, size - WINDOWS, length)
            target = out[WINDOWS + k - n_quiet]
        before, after = sums[start], sums[stop]
        for i in range(n):
            mean = (after[i] - before[i]) / (stop - start)
            target[i] = mean if k >= n_quiet or mean < target[i] else target[i]


@compiled
def _window(k: int, count: int, length: int) -> tuple[int, int]:
    return k * length // count, -(-(k + 1) * length // count)
