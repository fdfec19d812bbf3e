"""Summaries of a curve by windows, and by how it changes over each scale.

A curve of length L has windows [floor(k L / W), ceil((k + 1) L / W)). They may share a
point, but are never empty, and are the same when the curve is read backwards.
"""

from .._typing import Floats
from .jit import kernel

SIZE, RISE, FALL, BALANCE, QUIET, WINDOWS = range(6)  # what summarise_changes writes
_QUIET_WINDOWS = 16


@kernel("NT NSW")
def summarise_windows(X: Floats, out: Floats) -> None:
    """Write the mean, minimum and maximum of each window."""
    n_points, n_windows = X.shape[1], out.shape[2]
    for i in range(len(X)):
        for k in range(n_windows):
            start, stop = k * n_points // n_windows, -(-(k + 1) * n_points // n_windows)
            total = low = high = X[i, start]
            for t in range(start + 1, stop):
                value = X[i, t]
                total += value
                low = value if value < low else low
                high = value if value > high else high
            out[i, 0, k], out[i, 1, k], out[i, 2, k] = total / (stop - start), low, high


@kernel("NT N NBS")
def summarise_changes(X: Floats, noise: Floats, out: Floats) -> None:
    """Summarise the first and second differences of moving means of 1, 2, 4, ... points.

    These are bands 0 and 1, 2 and 3, and so on. A change within ``noise`` is none.
    """
    n_points, n_windows = X.shape[1], out.shape[2] - WINDOWS
    means, sums = X[0].copy(), X[0].copy()
    for i in range(len(X)):
        for t in range(n_points):
            means[t] = X[i, t]
        for band in range(out.shape[1]):
            width, second = 1 << (band // 2), band % 2
            length = n_points - (2 + second) * width + 1
            ahead, beyond = means[width:], means[(1 + second) * width :]
            total = rise = fall = sums[0] = 0.0
            balance = 0
            for t in range(length):
                change = ahead[t] - means[t]
                change = (beyond[t] - ahead[t]) - change if second else change
                change = change if abs(change) > noise[i] else 0.0
                rise = change if change > rise else rise
                fall = change if change < fall else fall
                balance += (change > 0) - (change < 0)
                total += abs(change)
                sums[t + 1] = total
            quiet, count = total, max(1, min(_QUIET_WINDOWS, length // 3))
            for k in range(count):
                start, stop = k * length // count, -(-(k + 1) * length // count)
                size = (sums[stop] - sums[start]) / (stop - start)
                quiet = size if size < quiet else quiet
            row = out[i, band]
            row[SIZE], row[RISE], row[FALL] = total / length, rise, -fall
            row[BALANCE], row[QUIET] = balance / length, quiet
            for k in range(n_windows):
                start, stop = k * length // n_windows, -(-(k + 1) * length // n_windows)
                row[WINDOWS + k] = (sums[stop] - sums[start]) / (stop - start)
            if second:
                for t in range(n_points - 2 * width + 1):
                    means[t] = (means[t] + ahead[t]) / 2
