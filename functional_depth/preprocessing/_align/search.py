"""Find the warps that bring outlines nearest to a template, from coarse to fine.

A long warp is found on fewer cells first, and then refined in a corridor around that
path (Salvador and Chan 2007). So time and memory are linear in the cells.
"""

from typing import NamedTuple

import numpy as np

from ..._kernels.warping import Corridor, best_warps, steps_up_to
from ..._numerics.resampling import read_at
from ..._numerics.robust import divide
from ..._typing import Floats
from .standardised import StandardisedCurves

_STEEPEST = 4  # slope of a warp
_COARSEST = 512  # cells, on which every shift up to the largest is tried
_FINER = 4  # times as many cells in each refinement
_RADIUS = 12  # cells on each side of the coarser path


class Target(NamedTuple):
    """A template of shape (n_channels, n_cells), and what its channels count for."""

    template: Floats
    weights: Floats
    noise: Floats  # the mean square of a typical residual

    def energy(self, curve: Floats) -> float:
        return float((curve**2).mean(axis=1) @ self.weights)


def find_warps(
    outlines: StandardisedCurves, target: Target, stiffness: float, max_shift: float
) -> Floats:
    """Return the place in each outline that each cell border is taken from."""
    n_cells = target.template.shape[1]
    steps = steps_up_to(_STEEPEST, False)
    bends = 2 * np.diff(steps.moves)[:, 0] ** 2 / steps.moves.sum(axis=1)
    costs = (stiffness + 1e-9) * bends
    corridor = Corridor.diagonal(n_cells, int(max_shift * n_cells), steps)
    template, features = _features(outlines, target)
    if n_cells <= _COARSEST:
        return best_warps(template, features, steps, costs, corridor)[1]

    warps = _coarse_warps(outlines, target, stiffness, max_shift)
    for warp, own in zip(warps, features, strict=True):
        near = corridor.near(warp, _RADIUS)
        warp[:] = best_warps(template, own[None], steps, costs, near)[1][0]
    return warps


def seconds_to_search(n_cells: int, n_channels: int, max_shift: float) -> float:
    """Estimate the time for one curve."""
    coarse = min(n_cells, _COARSEST)
    cells = coarse * (2 * max_shift * coarse + 10) + 8 * _RADIUS * (n_cells - coarse)
    return 2e-5 + cells * (5e-9 + 4e-10 * n_channels)


def _features(outlines: StandardisedCurves, target: Target) -> tuple[Floats, Floats]:
    """Write minus the weighted squares as an inner product, as the kernel needs.

    A cell that is not seen costs what a typical one does.
    """
    weights = target.weights[:, None]
    squares = target.template**2 - target.noise[:, None] / 2
    ones = np.ones(squares.shape[1])
    template = np.vstack([2 * weights * target.template, -weights * squares, -ones])
    own_squares = (weights * outlines.values**2).sum(axis=1, keepdims=True)
    return template, np.concatenate([*outlines, own_squares], axis=1)


def _coarse_warps(
    outlines: StandardisedCurves, target: Target, stiffness: float, max_shift: float
) -> Floats:
    """Find warps on fewer cells, and return them in the units of all."""
    n_cells = target.template.shape[1]
    fewer = max(_COARSEST, n_cells // _FINER)
    blurred = _merged(target.template[None], fewer)[0]
    # Wide cells flatten narrow peaks, which must still be worth moving.
    kept = divide(np.array(target.energy(blurred)), target.energy(target.template))
    warps = find_warps(
        StandardisedCurves(
            _merged(outlines.values, fewer), _merged(outlines.seen, fewer)
        ),
        target._replace(template=blurred),
        stiffness * float(kept),
        max_shift,
    )
    borders = np.linspace(0, fewer, n_cells + 1)
    return read_at(warps[:, None] * (n_cells / fewer), borders)[:, 0]


def _merged(cells: Floats, count: int) -> Floats:
    totals = np.pad(cells.cumsum(axis=2), [(0, 0), (0, 0), (1, 0)])
    borders = np.linspace(0, cells.shape[2], count + 1)
    return np.asarray(np.diff(read_at(totals, borders)) / borders[1])
