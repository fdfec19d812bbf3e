"""Features of a curve for the default depth: by window, by value and by scale.

- `summarise_windows` gives the mean, minimum and maximum of each window.
- `summarise_values` gives quantiles, and counts of repeated readings.
- `summarise_changes` works like an undecimated Haar wavelet transform. It takes moving
  means of 1, 2, 4, ... points, and their first and second differences at that lag. Each
  such series of changes is a *band*, and is reduced to the few numbers listed below.

Window k of W, in a series of length L, is [floor(k L / W), ceil((k + 1) L / W)).
Windows may share a point, but are never empty, and are the same when read backwards.

The twins sum by ``cumsum``, which adds in the kernels' order.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._typing import Floats
from .jit import compiled, kernel
from .twins import Job, with_twin

# The entries of a band's summary.
SIZE = 0  # the mean absolute change
RISE = 1  # the largest change upwards
FALL = 2  # the largest change downwards, as a size
BALANCE = 3  # the share of changes that are upwards, less the share downwards
QUIET = 4  # the mean absolute change in the quietest window
WINDOWS = 5  # from here on, the mean absolute change in each window

_QUIET_WINDOWS = 16  # among which the quietest is sought, so it is a 16th of the curve
_MIN_QUIET_POINTS = 3  # in such a window, or it would be quiet by chance
# The size of a block of curves, which stays in the cache but still fills the vectors.
_CACHED_VALUES = 2**16
_MIN_BLOCK_CURVES = 32
# Estimates of a twin's time for one pass over the curves.
_SECONDS_PER_VALUE = 1e-8
_SECONDS_PER_PASS = 1e-4

# A band's lag, 1 if its differences are of second order, its number of changes, the
# number of windows for QUIET, and the number of entries in its summary.
_BandSizes = tuple[int, int, int, int, int]


def _one_pass(X: Floats, *_: Any) -> Job:
    return Job(len(X), _SECONDS_PER_VALUE * X.size + _SECONDS_PER_PASS)


def _summarise_windows_in_numpy(X: Floats, *, out: Floats) -> None:
    n_points = X.shape[-1]
    n_windows = out.shape[-1]
    for k in range(n_windows):
        start, stop = _window(k, n_windows, n_points)
        values = X[..., start:stop]
        out[..., 0, k] = values.cumsum(axis=-1)[..., -1] / values.shape[-1]
        out[..., 1, k] = values.min(axis=-1)
        out[..., 2, k] = values.max(axis=-1)


@with_twin(_summarise_windows_in_numpy, _one_pass)
def summarise_windows(X: Floats, *, out: Floats) -> None:
    """Write the mean, minimum and maximum of each window of the last axis.

    ``out`` has shape (..., 3, n_windows).
    """
    n_points = X.shape[-1]
    n_windows = out.shape[-1]
    _summarise_windows(X.reshape(-1, n_points), out=out.reshape(-1, 3, n_windows))


@kernel("NT NSW")
def _summarise_windows(X: Floats, out: Floats) -> None:
    n_points = X.shape[1]
    n_windows = out.shape[2]
    for k in range(n_windows):
        start, stop = _window(k, n_windows, n_points)
        for i in range(len(X)):
            total = low = high = X[i, start]
            for t in range(start + 1, stop):
                value = X[i, t]
                total += value
                low = value if value < low else low
                high = value if value > high else high
            out[i, 0, k] = total / (stop - start)
            out[i, 1, k] = low
            out[i, 2, k] = high


def _summarise_values_in_numpy(
    X: Floats, ordered: Floats, noise: Floats, shares: Floats, out: Floats
) -> None:
    fractions, places = np.modf(shares * (X.shape[2] - 1))
    low = ordered[..., places.astype(int)]
    high = ordered[..., places.astype(int) + (fractions > 0)]
    out[..., :-3] = low + fractions * (high - low)
    tiny = noise[:, None]
    out[..., -3] = (np.abs(np.diff(X)) <= tiny).sum(axis=2)
    out[..., -2] = (ordered[..., 1:] <= ordered[..., :1] + tiny).sum(axis=2)
    out[..., -1] = (ordered[..., :-1] >= ordered[..., -1:] - tiny).sum(axis=2)


@with_twin(_summarise_values_in_numpy, _one_pass)
@kernel("NCT NCT C K NCS")
def summarise_values(
    X: Floats, ordered: Floats, noise: Floats, shares: Floats, out: Floats
) -> None:
    """Write the quantiles at ``shares``, and then three counts, for each channel.

    They count the flat steps, the repeats of the minimum and those of the maximum, all
    within the channel's ``noise``. ``ordered`` is ``X`` sorted along its last axis.
    """
    last = X.shape[2] - 1
    for i in range(len(X)):
        for c in range(X.shape[1]):
            curve = X[i, c]
            values = ordered[i, c]
            tiny = noise[c]
            for k in range(len(shares)):
                place = int(shares[k] * last)
                fraction = shares[k] * last - place
                low = values[place]
                high = values[place + (fraction > 0)]
                out[i, c, k] = low + fraction * (high - low)
            n_flat = n_at_bottom = n_at_top = 0
            lowest, highest = values[0] + tiny, values[last] - tiny
            for t in range(last):
                n_flat += abs(curve[t + 1] - curve[t]) <= tiny
                n_at_bottom += values[t + 1] <= lowest
                n_at_top += values[t] >= highest
            out[i, c, -3] = n_flat
            out[i, c, -2] = n_at_bottom
            out[i, c, -1] = n_at_top


def _summarise_changes_in_numpy(X: Floats, noise: Floats, *, out: Floats) -> None:
    _summarise_bands(_summarise_band_in_numpy, X, noise, out)


def _pass_for_each_band(X: Floats, noise: Floats) -> Job:
    return Job(len(X), 2 * X.shape[-1].bit_length() * _one_pass(X).seconds)


@with_twin(_summarise_changes_in_numpy, _pass_for_each_band)
def summarise_changes(X: Floats, noise: Floats, *, out: Floats) -> None:
    """Summarise first and second differences of moving means of 1, 2, 4, ... points.

    These are bands 0 and 1, 2 and 3, and so on. A change within ``noise`` counts as
    zero. ``out`` has shape (..., n_bands, WINDOWS + n_windows).
    """
    _summarise_bands(_summarise_band, X, noise, out)


def _summarise_bands(
    summarise: Callable[..., None], X: Floats, noise: Floats, out: Floats
) -> None:
    n_points = X.shape[-1]
    n_bands, size = out.shape[-2:]
    noise = np.broadcast_to(noise, X.shape[:-1]).ravel()
    X = X.reshape(-1, n_points)
    out = out.reshape(len(noise), n_bands, size)
    step = max(_MIN_BLOCK_CURVES, _CACHED_VALUES // n_points)
    for start in range(0, len(X), step):
        rows = slice(start, start + step)
        means = np.ascontiguousarray(X[rows].T)  # so that loops over curves vectorise
        found = np.empty((n_bands, size, means.shape[1]))
        work = np.zeros((size + n_points + 1, means.shape[1]))
        for band in range(n_bands):
            width = 1 << (band // 2)
            is_second = band % 2
            length = n_points - (2 + is_second) * width + 1
            n_quiet = max(1, min(_QUIET_WINDOWS, length // _MIN_QUIET_POINTS))
            sizes = width, is_second, length, n_quiet, size
            summarise(means, noise[rows], sizes, out=work)
            found[band] = work[:size]
            if is_second:  # go on to moving means of twice the width
                means = means[:-width] + means[width:]
                means /= 2
        out[rows] = found.transpose(2, 0, 1)


@kernel("TN N - SN")
def _summarise_band(
    means: Floats, noise: Floats, sizes: _BandSizes, out: Floats
) -> None:
    """Write one band's summary in the first rows of ``out``, a column for each curve.

    The other rows take the cumulative sums of the absolute changes.
    """
    width, is_second, length, n_quiet, size = sizes
    n = len(noise)
    sums = out[size:]
    rise = out[RISE]
    fall = out[FALL]
    balance = out[BALANCE]
    quiet = out[QUIET]
    changes = out[SIZE]  # holds one point's changes, until their mean is known
    for i in range(n):
        rise[i] = fall[i] = balance[i] = 0.0
    for t in range(length):
        here = means[t]
        ahead = means[t + width]
        beyond = means[t + (1 + is_second) * width]
        before, after = sums[t], sums[t + 1]
        for i in range(n):
            change = ahead[i] - here[i]
            change = (beyond[i] - ahead[i]) - change if is_second else change
            changes[i] = change if abs(change) > noise[i] else 0.0
        for i in range(n):
            change = changes[i]
            rise[i] = change if change > rise[i] else rise[i]
            fall[i] = -change if -change > fall[i] else fall[i]
            balance[i] += (1.0 if change > 0 else 0.0) - (1.0 if change < 0 else 0.0)
            after[i] = before[i] + abs(change)
    for i in range(n):
        changes[i] = sums[length, i] / length
        quiet[i] = sums[length, i]  # no window's mean is larger
        balance[i] /= length
    # One loop serves the windows of QUIET and then the others, to compile faster.
    for k in range(n_quiet + size - WINDOWS):
        if k < n_quiet:
            start, stop = _window(k, n_quiet, length)
            target = quiet
        else:
            start, stop = _window(k - n_quiet, size - WINDOWS, length)
            target = out[WINDOWS + k - n_quiet]
        before, after = sums[start], sums[stop]
        for i in range(n):
            mean = (after[i] - before[i]) / (stop - start)
            target[i] = mean if k >= n_quiet or mean < target[i] else target[i]


def _summarise_band_in_numpy(
    means: Floats, noise: Floats, sizes: _BandSizes, out: Floats
) -> None:
    width, is_second, length, n_quiet, size = sizes
    changes = means
    for _ in range(1 + is_second):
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
    """Return the start and the stop of window k, the one rounded down, the other up."""
    start = k * length // count
    stop = -(-(k + 1) * length // count)
    return start, stop
