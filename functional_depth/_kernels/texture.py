"""Summaries of a curve by windows, and by how it changes over each scale.

A curve of length L has windows [floor(k L / W), ceil((k + 1) L / W)). They may share a
point, but are never empty, and are the same when the curve is read backwards.
"""

import numpy as np

from .._typing import Floats
from .jit import compiled, kernel

SIZE, RISE, FALL, BALANCE, QUIET, WINDOWS = range(6)  # what summarise_changes writes
_QUIET_WINDOWS = 16
_BATCH = 32  # curves summarised side by side, so that the loops over them vectorise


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


@kernel("NT N NBS")
def summarise_changes(X: Floats, noise: Floats, out: Floats) -> None:
    """Summarise first and second differences of moving means of 1, 2, 4, ... points.

    These are bands 0 and 1, 2 and 3, and so on. A change within ``noise`` is none.
    """
    n_points = X.shape[1]
    means, sums = np.zeros((n_points, _BATCH)), np.zeros((n_points + 1, _BATCH))
    floors, summary = np.zeros(_BATCH), np.empty((out.shape[2], _BATCH))
    for start in range(0, len(X), _BATCH):
        size = min(_BATCH, len(X) - start)
        for i in range(size):
            floors[i] = noise[start + i]
            for t in range(n_points):
                means[t, i] = X[start + i, t]
        for band in range(out.shape[1]):
            width, second = 1 << (band // 2), band % 2
            length = _add_up_changes(means, width, second, floors, sums, summary)
            _summarise_sums(sums, length, summary)
            for i in range(size):
                for k in range(len(summary)):
                    out[start + i, band, k] = summary[k, i]
            for t in range(n_points - 2 * width + 1 if second else 0):
                here, ahead = means[t], means[t + width]
                for i in range(size):
                    here[i] = (here[i] + ahead[i]) / 2


@compiled
def _add_up_changes(
    means: Floats, width: int, second: int, noise: Floats, sums: Floats, summary: Floats
) -> int:
    """Write the running sums of the changes' sizes, and return how many there are."""
    length = len(means) - (2 + second) * width + 1
    rise, fall, balance = summary[RISE], summary[FALL], summary[BALANCE]
    changes = np.empty(len(noise))
    for i in range(len(noise)):
        rise[i] = fall[i] = balance[i] = 0.0
    for t in range(length):
        here, ahead, beyond = (
            means[t],
            means[t + width],
            means[t + (1 + second) * width],
        )
        before, after = sums[t], sums[t + 1]
        for i in range(len(noise)):
            change = ahead[i] - here[i]
            change = (beyond[i] - ahead[i]) - change if second else change
            changes[i] = change if abs(change) > noise[i] else 0.0
        for i in range(len(noise)):
            change = changes[i]
            rise[i] = change if change > rise[i] else rise[i]
            fall[i] = -change if -change > fall[i] else fall[i]
            balance[i] += (1.0 if change > 0 else 0.0) - (1.0 if change < 0 else 0.0)
            after[i] = before[i] + abs(change)
    return length


@compiled
def _summarise_sums(sums: Floats, length: int, summary: Floats) -> None:
    n_windows, n_curves = len(summary) - WINDOWS, summary.shape[1]
    for i in range(n_curves):
        summary[SIZE, i], summary[QUIET, i] = sums[length, i] / length, sums[length, i]
        summary[BALANCE, i] /= length
    count = max(1, min(_QUIET_WINDOWS, length // 3))
    for k in range(count):
        start, stop = _window(k, count, length)
        for i in range(n_curves):
            size = (sums[stop, i] - sums[start, i]) / (stop - start)
            summary[QUIET, i] = size if size < summary[QUIET, i] else summary[QUIET, i]
    for k in range(n_windows):
        start, stop = _window(k, n_windows, length)
        for i in range(n_curves):
            summary[WINDOWS + k, i] = (sums[stop, i] - sums[start, i]) / (stop - start)


@compiled
def _window(k: int, count: int, length: int) -> tuple[int, int]:
    return k * length // count, -(-(k + 1) * length // count)
