"""Summaries of a curve by windows, and by how it changes over each scale.

A curve of length L has windows [floor(k L / W), ceil((k + 1) L / W)). They may share a
point, but are never empty, and are the same when the curve is read backwards.

The twins sum by ``cumsum``, which adds in the kernels' order.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._typing import Floats
from .jit import compiled, kernel
from .twins import Job, with_twin

SIZE, RISE, FALL, BALANCE, QUIET, WINDOWS = range(6)  # what summarise_changes writes
_QUIET_WINDOWS = 16
_CACHED_VALUES = 2**16


def _one_pass(X: Floats, *_: Any) -> Job:
    return Job(len(X), 1e-8 * X.size + 1e-4)


def _summarise_windows_in_numpy(X: Floats, *, out: Floats) -> None:
    n_points, n_windows = X.shape[-1], out.shape[-1]
    for k in range(n_windows):
        values = X[..., slice(*_window(k, n_windows, n_points))]
        out[..., 0, k] = values.cumsum(axis=-1)[..., -1] / values.shape[-1]
        out[..., 1, k] = values.min(axis=-1)
        out[..., 2, k] = values.max(axis=-1)


@with_twin(_summarise_windows_in_numpy, _one_pass)
def summarise_windows(X: Floats, *, out: Floats) -> None:
    """Write the mean, minimum and maximum of each window of the last axis."""
    n_points, n_windows = X.shape[-1], out.shape[-1]
    _summarise_windows(X.reshape(-1, n_points), out=out.reshape(-1, 3, n_windows))


@kernel("NT NSW")
def _summarise_windows(X: Floats, out: Floats) -> None:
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


def _summarise_values_in_numpy(
    X: Floats, ordered: Floats, noise: Floats, shares: Floats, out: Floats
) -> None:
    rests, places = np.modf(shares * (X.shape[2] - 1))
    low = ordered[..., places.astype(int)]
    high = ordered[..., places.astype(int) + (rests > 0)]
    out[..., :-3] = low + rests * (high - low)
    tiny = noise[:, None]
    out[..., -3] = (np.abs(np.diff(X)) <= tiny).sum(axis=2)
    out[..., -2] = (ordered[..., 1:] <= ordered[..., :1] + tiny).sum(axis=2)
    out[..., -1] = (ordered[..., :-1] >= ordered[..., -1:] - tiny).sum(axis=2)


@with_twin(_summarise_values_in_numpy, _one_pass)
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


def _summarise_changes_in_numpy(X: Floats, noise: Floats, *, out: Floats) -> None:
    _summarise_bands(_summarise_band_in_numpy, X, noise, out)


def _pass_for_each_band(X: Floats, noise: Floats) -> Job:
    return Job(len(X), 2 * X.shape[-1].bit_length() * _one_pass(X).seconds)


@with_twin(_summarise_changes_in_numpy, _pass_for_each_band)
def summarise_changes(X: Floats, noise: Floats, *, out: Floats) -> None:
    """Summarise first and second differences of moving means of 1, 2, 4, ... points.

    These are bands 0 and 1, 2 and 3, and so on. A change within ``noise`` is none.
    """
    _summarise_bands(_summarise_band, X, noise, out)


def _summarise_bands(
    summarise: Callable[..., None], X: Floats, noise: Floats, out: Floats
) -> None:
    n_points, (n_bands, size) = X.shape[-1], out.shape[-2:]
    noise = np.broadcast_to(noise, X.shape[:-1]).ravel()
    X, out = X.reshape(-1, n_points), out.reshape(len(noise), n_bands, size)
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
            summarise(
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


def _summarise_band_in_numpy(
    means: Floats, noise: Floats, sizes: tuple[int, int, int, int, int], out: Floats
) -> None:
    width, second, length, n_quiet, size = sizes
    changes = means
    for _ in range(1 + second):
        changes = changes[width:] - changes[:-width]
    changes = np.where(np.abs(changes) > noise, changes, 0.0)
    sums = np.vstack([np.zeros(len(noise)), np.abs(changes).cumsum(axis=0)])

    def window_means(count: int) -> Floats:
        starts, stops = _window(np.arange(count), count, length)
        return np.asarray((sums[stops] - sums[starts]) / (stops - starts)[:, None])

    out[SIZE] = sums[length] / length
    out[RISE] = changes.max(axis=0, initial=0)
    out[FALL] = (0 - changes).max(axis=0, initial=0)
    out[BALANCE] = np.sign(changes).sum(axis=0) / length
    out[QUIET] = window_means(n_quiet).min(axis=0)
    out[WINDOWS:size] = window_means(size - WINDOWS)


@compiled
def _window(k: Any, count: int, length: int) -> tuple[Any, Any]:
    return k * length // count, -(-(k + 1) * length // count)
