"""Find the warps that bring standardised curves nearest to a template.

A warp is an array of length n_cells + 1. For each cell border of the template, it holds
the fractional cell border of the curve that is moved there.

A long warp is found on fewer cells first, and then refined in a corridor around that
path, as in FastDTW (Salvador and Chan 2007). So time and memory are linear in the
cells.
"""

from typing import NamedTuple

import numpy as np

from ..._kernels.warping import Corridor, best_warps, steps_up_to
from ..._numerics.interpolation import read_at
from ..._numerics.robust import divide
from ..._typing import Floats
from .standardised import StandardisedCurves

_MAX_SLOPE = 4  # a warp stretches or squeezes time by this factor at most
_COARSEST = 512  # cells, up to which the search is exhaustive: its cost is their square
_REFINEMENT = 4  # each pass has so many times the cells of the one before
_CORRIDOR_RADIUS = 12  # cells on each side of the coarser path: three coarse cells
_TIE_BREAKER = 1e-9  # added to the stiffness: of equal warps, the straightest wins

# For the estimate of time, which changes no result.
_SECONDS_PER_CURVE = 2e-5
_SECONDS_PER_PAIR = 5e-9  # of a template's cell and a curve's
_SECONDS_PER_PAIR_AND_CHANNEL = 4e-10
_MARGIN_CELLS = 10  # that each row of the exhaustive search holds beside its corridor
_REFINING_OVERHEAD = 4  # a narrow corridor costs so many times more for each pair


class WeightedTemplate(NamedTuple):
    """A template, with the weights that define a curve's squared distance to it."""

    values: Floats  # (n_channels, n_cells)
    channel_weights: Floats  # (n_channels,)
    residual_variances: Floats  # (n_channels,): of a typical curve, before warping

    def energy(self, curve: Floats) -> float:
        """Return the weighted mean square of a curve, shaped like the template."""
        return float((curve**2).mean(axis=1) @ self.channel_weights)


def find_warps(
    curves: StandardisedCurves,
    template: WeightedTemplate,
    stiffness: float,
    max_shift: float,
) -> Floats:
    """Return each curve's warp, of shape (n_curves, n_cells + 1).

    It minimises the weighted squared distance to the template, plus ``stiffness`` times
    the bending of each of its steps.
    """
    n_cells = template.values.shape[1]
    steps = steps_up_to(_MAX_SLOPE, False)
    # A step over a cells of the template and b of the curve bends by the square of
    # their difference, divided by their mean.
    bending = 2 * np.diff(steps.moves)[:, 0] ** 2 / steps.moves.sum(axis=1)
    penalties = (stiffness + _TIE_BREAKER) * bending
    corridor = Corridor.diagonal(n_cells, int(max_shift * n_cells), steps)
    template_terms, curve_terms = _inner_product_terms(curves, template)
    if n_cells <= _COARSEST:
        _, warps = best_warps(template_terms, curve_terms, steps, penalties, corridor)
        return warps

    warps = _coarse_warps(curves, template, stiffness, max_shift)
    for row, terms in enumerate(curve_terms):
        narrow = corridor.near(warps[row], _CORRIDOR_RADIUS)
        _, refined = best_warps(template_terms, terms[None], steps, penalties, narrow)
        warps[row] = refined[0]
    return warps


def seconds_to_search(n_cells: int, n_channels: int, max_shift: float) -> float:
    """Estimate the time that `find_warps` takes for one curve."""
    n_coarse = min(n_cells, _COARSEST)
    exhaustive_pairs = n_coarse * (2 * max_shift * n_coarse + _MARGIN_CELLS)
    refining_pairs = 2 * _CORRIDOR_RADIUS * (n_cells - n_coarse)
    n_pairs = exhaustive_pairs + _REFINING_OVERHEAD * refining_pairs
    seconds_per_pair = _SECONDS_PER_PAIR + _SECONDS_PER_PAIR_AND_CHANNEL * n_channels
    return _SECONDS_PER_CURVE + n_pairs * seconds_per_pair


def _inner_product_terms(
    curves: StandardisedCurves, template: WeightedTemplate
) -> tuple[Floats, Floats]:
    """Return the template's and the curves' terms, whose inner product is the gain.

    The kernel maximises an inner product. With t the template, x a curve, w the weight
    and s = 1 where x is observed, minus the weighted squared distance is::

        -w s (t - x)^2  =  (2 w t) x  +  (-w t^2) s  +  (-1) (w x^2)

    The shapes are (n_terms, n_cells) and (n_curves, n_terms, n_cells).
    """
    weights = template.channel_weights[:, None]
    # Crediting each observed cell makes a gap cost about what an aligned cell does.
    # Otherwise a warp would gain by stretching gaps.
    squares = template.values**2 - template.residual_variances[:, None] / 2
    ones = np.ones(squares.shape[1])
    template_terms = [2 * weights * template.values, -weights * squares, -ones]
    curve_squares = (weights * curves.values**2).sum(axis=1, keepdims=True)
    curve_terms = [curves.values, curves.observed, curve_squares]
    return np.vstack(template_terms), np.concatenate(curve_terms, axis=1)


def _coarse_warps(
    curves: StandardisedCurves,
    template: WeightedTemplate,
    stiffness: float,
    max_shift: float,
) -> Floats:
    """Find warps on fewer cells, and interpolate them to all cells."""
    n_cells = template.values.shape[1]
    n_coarse = max(_COARSEST, n_cells // _REFINEMENT)
    coarse_curves = StandardisedCurves(
        _merge_cells(curves.values, n_coarse), _merge_cells(curves.observed, n_coarse)
    )
    coarse_template = template._replace(
        values=_merge_cells(template.values[None], n_coarse)[0]
    )
    # Wide cells flatten narrow peaks. The stiffness falls with the template's energy,
    # so that they are still worth moving.
    coarse_energy = np.array(template.energy(coarse_template.values))
    energy_share = float(divide(coarse_energy, template.energy(template.values)))
    warps = find_warps(
        coarse_curves, coarse_template, stiffness * energy_share, max_shift
    )
    in_fine_cells = warps[:, None] * (n_cells / n_coarse)
    fine_borders = np.linspace(0, n_coarse, n_cells + 1)
    return read_at(in_fine_cells, fine_borders)[:, 0]


def _merge_cells(cells: Floats, n_merged: int) -> Floats:
    """Average (n_curves, n_channels, n_cells) over ``n_merged`` wider, equal cells."""
    sums_to_border = np.pad(cells.cumsum(axis=2), [(0, 0), (0, 0), (1, 0)])
    borders = np.linspace(0, cells.shape[2], n_merged + 1)
    width = borders[1]
    return np.asarray(np.diff(read_at(sums_to_border, borders)) / width)
