"""What a context channel's reading adds to the level at the same point.

A turbine's power follows each gust of the wind, which no few components can describe.
The link is one broken line for each context channel, the same at all points.
"""

import math

import numpy as np

from ..._typing import Floats
from .ridge import Ridge
from .variables import Trace

_KNOTS = 12  # at quantiles of the readings
_READINGS = 8192  # about so many are fitted to


class Link:
    """It adds nothing until `fit` is called, or if there are no ``traces``."""

    def __init__(self, traces: list[Trace]) -> None:
        levels = np.linspace(0, 1, _KNOTS)
        self._knots = [
            np.unique(np.quantile(_some_points(trace.shares), levels))
            for trace in traces
        ]
        self._heights = [np.zeros(len(knots)) for knots in self._knots]

    def basis(self, traces: list[Trace]) -> Floats:
        """Return the share of each knot in some points of the curves, for `fit`."""
        hats = [
            np.interp(_some_points(trace.shares), knots, unit)
            for trace, knots in zip(traces, self._knots, strict=True)
            for unit in np.eye(len(knots))
        ]
        return np.stack(hats, axis=2)

    def fit(self, basis: Floats, targets: Floats, ridge: Ridge) -> None:
        """Minimise the held-out errors of the ridge on what the link leaves."""
        n_curves, _, n_knots = basis.shape
        columns = ridge.errors(basis.reshape(n_curves, -1)).reshape(-1, n_knots)
        errors = ridge.errors(_some_points(targets)).ravel()
        gram = columns.T @ columns + np.eye(n_knots)
        heights = np.linalg.solve(gram, columns.T @ errors)
        ends = np.cumsum([len(knots) for knots in self._knots])
        self._heights = np.split(heights, ends[:-1])

    def predict(self, traces: list[Trace]) -> Floats | float:
        lines = zip(traces, self._knots, self._heights, strict=True)
        return sum(np.interp(trace.shares, x, y) for trace, x, y in lines)


def _some_points(curves: Floats) -> Floats:
    return curves[:, :: math.ceil(curves.size / _READINGS)]
