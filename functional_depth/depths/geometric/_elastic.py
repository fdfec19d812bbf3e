"""The elastic depths, of shape apart from timing and of timing apart from shape."""

import numpy as np

from ..._kernels.warping import Corridor, best_warps, steps_up_to
from ..._numerics.channels import with_channels
from ..._numerics.interpolation import columns_to_times, domain_shares, read_at
from ..._numerics.robust import divide, exact_unit, median_of_positive
from ..._numerics.rows import RowIndex, canonical_rows
from ..._typing import Floats, GridLike, Shape
from ..._validation import check_choice, check_integer, is_even
from ..base import Cost, Facts, JointDepth

_PARTS = "amplitude", "phase", "both"
_MAX_SLOPE = 5  # a warp stretches or squeezes time by this factor at most
_MAX_CELLS = 512  # time and memory grow with their square
_ROUNDING = 1e-13  # a smaller share of a squared norm is rounding error
_TIE_BREAKER = 10 * _ROUNDING  # the penalty on bending, just above rounding error

# For the estimate of time, which changes no result.
_SECONDS_PER_CURVE = 1e-4
_SECONDS_PER_PAIR = 8e-9  # of a curve's cell and a reference curve's
_SECONDS_PER_PAIR_AND_CHANNEL = 2e-10


class ElasticDepth(JointDepth):
    """Elastic depth (Harris, Tucker, Li and Shand 2021), of shape and of timing.

    With ``q = sign(f') sqrt|f'|``, the amplitude distance of two curves is the least L2
    distance between q1 and (q2 o g) sqrt(g'), over warps g of [0, 1]. The phase
    distance is the arccosine of the integral of sqrt(g') for that g. A depth is
    ``1 / (1 + d)``, with d the median distance to the reference curves.

    It compares slopes, so it ignores a curve's level and feels its noise: smooth noisy
    curves first. Channels share one warp.

    Parameters
    ----------
    part : {"both", "amplitude", "phase"}, default="both"
        ``"both"`` is the lower of the two, after each distance is divided by its median
        in the sample.
    max_samples : int or None, default=100
        A larger sample is sorted and thinned to this many reference curves, so that the
        cost is linear beyond it. None keeps all.
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Notes
    -----
    A warp stretches or squeezes the points fivefold at most. A curve of more than 513
    points is read at 513 evenly spaced columns, so finer detail is lost.

    Examples
    --------
    >>> import numpy as np
    >>> from functional_depth import ElasticDepth
    >>> t = np.linspace(0, 1, 50)
    >>> X = [np.sin(6 * t**power) for power in (0.9, 1, 1.1, 1.2)]
    >>> late, low = np.sin(6 * t**2), np.sin(6 * t) / 2
    >>> for part in "amplitude", "phase":
    ...     print(ElasticDepth(part=part).fit(X).score_samples([late, low]).argmin())
    1
    0
    """

    def __init__(
        self,
        *,
        part: str = "both",
        max_samples: int | None = 100,
        grid_points: GridLike = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        max_core_hours: float | None = 24.0,
    ) -> None:
        super().__init__(
            grid_points=grid_points,
            n_jobs=n_jobs,
            verbose=verbose,
            max_core_hours=max_core_hours,
        )
        self.part = part
        self.max_samples = max_samples

    def _fit(self, X: Floats) -> None:
        check_choice(self.part, "part", _PARTS)
        if self.max_samples is not None:
            check_integer(self.max_samples, "max_samples", 2)
        self._learn_channels(X)
        reference = canonical_rows(X, self.max_samples)
        self._unit = exact_unit(self._table(reference))  # dividing prevents overflow
        self._border_columns, self._times = self._cell_borders(X.shape[-1])
        self._slopes = self._square_root_slopes(reference)
        self._index = RowIndex(reference)
        # The reference curves' own median distances, and the typical held-out ones.
        self._reference_distances = self._map(
            self._median_distances, reference, self._scoring_cost()
        )
        self._typical = median_of_positive(self._reference_distances[:, 1])

    def _cell_borders(self, n_points: int) -> tuple[Floats, Floats]:
        """Return the borders of the cells, as columns and as times from 0 to 1.

        The cells of an uneven grid are uneven too. The amplitude distance is the same
        on any clock, so only the phase distance needs the times.
        """
        n_borders = np.clip(n_points, 2, _MAX_CELLS + 1)
        columns = np.linspace(0, n_points - 1, n_borders)
        grid = self._grid
        if grid is None or is_even(grid):
            return columns, np.linspace(0, 1, n_borders)
        if grid[-1] < grid[0]:
            # Read from the lowest point, or ties between warps would fall another way.
            columns = columns[::-1]
            shares = domain_shares(grid[::-1])[::-1]
        else:
            shares = domain_shares(grid)
        return columns, columns_to_times(columns, shares)

    def _square_root_slopes(self, X: Floats) -> Floats:
        """Return q, of shape (n_curves, n_channels, n_cells).

        It is scaled so that sums of squares over the cells are integrals.
        """
        curves = with_channels(divide(self._channel_scale.apply(X), self._unit))
        rises = np.diff(read_at(curves, self._border_columns))
        return divide(rises, np.sqrt(np.linalg.norm(rises, axis=1, keepdims=True)))

    def _distances(self, q: Floats) -> Floats:
        """Return one curve's amplitude and phase distances, as (2, n_reference)."""
        n_cells = q.shape[1]
        squared_norm = (q**2).sum()
        reference_squared_norms = (self._slopes**2).sum(axis=(1, 2))
        typical_norm = np.sqrt(np.median(reference_squared_norms))
        product_per_cell = np.sqrt(squared_norm) * typical_norm / n_cells

        # Where warps are equally good, as on a flat stretch, the straight one wins.
        steps = steps_up_to(_MAX_SLOPE, True)
        bending = np.diff(steps.moves)[:, 0] ** 2 / steps.moves.sum(axis=1)
        penalties = _TIE_BREAKER * product_per_cell * bending
        corridor = Corridor.diagonal(n_cells, n_cells, steps)
        inner_products, warps = best_warps(q, self._slopes, steps, penalties, corridor)

        squared_distances = squared_norm + reference_squared_norms - 2 * inner_products
        squared_distances[squared_distances < _ROUNDING * squared_norm] = 0
        return np.array([np.sqrt(squared_distances), self._phase_distances(warps)])

    def _phase_distances(self, warps: Floats) -> Floats:
        """Return the angle between sqrt(g') and 1, for each warp g.

        It is found from the chord between them, as an arccosine is inexact near 0.
        """
        warped_times = columns_to_times(warps, self._times)
        differences = np.sqrt(np.diff(warped_times)) - np.sqrt(np.diff(self._times))
        chords = np.linalg.norm(differences, axis=1)
        return np.asarray(2 * np.arcsin(chords / 2))

    def _median_distances(self, X: Floats) -> Floats:
        """Return the median distances to the reference, of shape (n_curves, 2, 2).

        The middle axis is with and without the nearest curve, which for a reference
        curve is itself. The last axis is amplitude and phase.
        """
        ordered = np.sort([self._distances(q) for q in self._square_root_slopes(X)])
        n_reference = ordered.shape[2]
        without_nearest = ordered[..., 1:] if n_reference > 1 else ordered
        medians = [np.median(ordered, axis=2), np.median(without_nearest, axis=2)]
        return np.stack(medians, axis=1)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        rows = self._index.find(X)
        is_new = rows < 0
        distances = self._reference_distances[rows, int(held_out)]  # (n_curves, 2)
        if is_new.any():
            distances[is_new] = self._median_distances(X[is_new])[:, 0]
        if self.part == "both":
            units = np.where(self._typical, self._typical, 1)
            distance = divide(distances, units).max(axis=1)
        elif self.part == "amplitude":
            distance = distances[:, 0] * np.sqrt(self._unit)  # in the curves' own unit
        else:
            distance = distances[:, 1]
        return np.asarray(1 / (1 + distance))

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape)

    def _scoring_cost(self) -> Cost:
        n_reference, n_channels, n_cells = self._slopes.shape
        per_pair = _SECONDS_PER_PAIR + _SECONDS_PER_PAIR_AND_CHANNEL * n_channels
        seconds = _SECONDS_PER_CURVE + n_reference * n_cells**2 * per_pair
        return Cost(seconds, seconds * n_reference, remedy="Lower max_samples")
