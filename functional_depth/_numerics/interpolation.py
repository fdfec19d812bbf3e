"""Read curves between their points, and convert between columns and times.

Curves have shape (n_curves, n_channels, n_points). A column may be fractional: 2.5 is
halfway between the third point and the fourth. A clock holds the time of each point.
"""

import numpy as np

from .._typing import Floats

_COLUMN_TOLERANCE = 1e-9  # a column this near to a whole one differs only by rounding


def domain_shares(clock: Floats) -> Floats:
    """Rescale a clock to run from 0 at its first point to 1 at its last.

    It may ascend or descend. Several clocks are the rows of a table, and NaN at a row's
    end stays NaN. A clock with one point gives 0.
    """
    elapsed = np.abs(clock - clock[..., :1])
    duration = np.nanmax(elapsed, axis=-1, keepdims=True)
    return np.asarray(elapsed / np.where(duration > 0, duration, 1))


def columns_to_times(columns: Floats, clock: Floats, relative: bool = False) -> Floats:
    """Return the times on ``clock`` of fractional columns, by linear interpolation.

    With ``relative``, the columns run from 0 to 1 instead of from 0 to n_points - 1.
    """
    return np.asarray(np.interp(columns, _columns_of(clock, relative), clock))


def times_to_columns(times: Floats, clock: Floats, relative: bool = False) -> Floats:
    """Invert `columns_to_times`, for an ascending ``clock``.

    A time outside the clock gives its first or last column.
    """
    return np.asarray(np.interp(times, clock, _columns_of(clock, relative)))


def _columns_of(clock: Floats, relative: bool) -> Floats:
    n_points = len(clock)
    return np.linspace(0, 1, n_points) if relative else np.arange(float(n_points))


def read_at(X: Floats, columns: Floats) -> Floats:
    """Interpolate the curves linearly at fractional columns. Beside a gap it is NaN.

    ``columns`` has one row for each curve, or is one row for all. The result has shape
    (n_curves, n_channels, n_columns).
    """
    columns = np.broadcast_to(columns, (len(X), columns.shape[-1]))[:, None]
    # Rounding must neither blur a reading that is hit, nor widen a gap.
    is_whole = np.abs(columns - columns.round()) < _COLUMN_TOLERANCE
    columns = np.where(is_whole, columns.round(), columns)
    before = columns.astype(np.intp)
    fraction = columns - before
    left = np.take_along_axis(X, before, axis=2)
    right = np.take_along_axis(X, before + (fraction > 0), axis=2)
    return np.asarray(left * (1 - fraction) + right * fraction)


def cell_means(X: Floats, last_columns: Floats, n_cells: int) -> Floats:
    """Return each curve's means over equal cells, from column 0 to its last column.

    The means follow the trapezoidal rule. The readings must be finite.
    """
    integrals = np.zeros(X.shape)
    np.cumsum(X[..., 1:] / 2 + X[..., :-1] / 2, axis=2, out=integrals[..., 1:])
    borders = last_columns[:, None] * np.linspace(0, 1, n_cells + 1)
    lengths = np.where(last_columns > 0, last_columns, 1)
    widths = lengths[:, None, None] / n_cells
    return np.asarray(np.diff(read_at(integrals, borders)) / widths)
