"""Read curves of shape (n_curves, n_channels, n_points) between their points."""

import numpy as np

from .._typing import Floats


def read_at(X: Floats, places: Floats) -> Floats:
    """Interpolate each curve at its places, in columns. Beside a gap it is a gap."""
    places = np.broadcast_to(places, (len(X), places.shape[-1]))[:, None]
    # Rounding must neither blur a reading that is hit, nor widen a gap.
    places = np.where(np.abs(places - places.round()) < 1e-9, places.round(), places)
    low = places.astype(np.intp)
    share = places - low
    left, right = (np.take_along_axis(X, k, 2) for k in (low, low + (share > 0)))
    return np.asarray(left * (1 - share) + right * share)


def cell_means(X: Floats, ends: Floats, n_cells: int) -> Floats:
    """Average each curve over so many equal cells, up to its column ``ends``.

    The readings must be finite.
    """
    areas = np.zeros(X.shape)
    np.cumsum(X[..., 1:] / 2 + X[..., :-1] / 2, axis=2, out=areas[..., 1:])
    borders = ends[:, None] * np.linspace(0, 1, n_cells + 1)
    widths = np.where(ends > 0, ends, 1)[:, None, None] / n_cells
    return np.asarray(np.diff(read_at(areas, borders)) / widths)
