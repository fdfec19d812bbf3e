"""The elastic depths, of shape apart from timing and of timing apart from shape."""

import numpy as np

from ..._kernels.warping import Corridor, best_warps, steps_up_to
from ..._numerics.channels import with_channels
from ..._numerics.resampling import read_at
from ..._numerics.robust import divide, exact_unit, typical
from ..._numerics.rows import RowIndex, canonical_rows
from ..._typing import Floats, GridLike, Shape
from ..._validation import check_choice, check_integer, is_even
from ..base import Cost, Facts, JointDepth

_PARTS = "amplitude", "phase", "both"
_STEEPEST = 5  # slope of a warp
_MOST_CELLS = 512  # time and memory grow with their square
_ROUNDING = 1e-13  # of a squared norm


class ElasticDepth(JointDepth):
    """Elastic depth (Harris, Tucker, Li and Shand 2021), for curves that keep no time.

    With ``q = sign(f') sqrt|f'|``, the amplitude distance of two curves is the least L2
    distance between q1 and (q2 o g) sqrt(g'), over warps g of [0, 1]. The phase
    distance is the arccosine of the integral of sqrt(g') for that g. A depth is
    ``1 / (1 + d)``, with d the median distance to the reference curves.

    It compares slopes, so it ignores a curve's level and feels its noise: smooth noisy
    curves first. A warp stretches or squeezes the points up to fivefold, and longer
    curves are read at 513 of their points. Channels share one warp.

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
        self._unit = exact_unit(self._table(reference))
        self._places, self._times = self._cell_borders(X.shape[-1])
        self._slopes, self._index = self._root_slopes(reference), RowIndex(reference)
        self._own = self._map(self._medians, reference, self._scoring_cost())
        self._typical = typical(self._own[:, 1])

    def _cell_borders(self, n_points: int) -> tuple[Floats, Floats]:
        """Return the borders of the cells, as columns and as times from 0 to 1.

        The cells of an uneven grid are uneven too. The amplitude distance is the same
        on any clock, so only the phase distance needs the times.
        """
        places = np.linspace(0, n_points - 1, np.clip(n_points, 2, _MOST_CELLS + 1))
        if self._grid is None or is_even(self._grid):
            return places, np.linspace(0, 1, len(places))
        if self._grid[-1] < self._grid[0]:
            places = places[::-1]  # or ties between warps would fall another way
        shares = (self._grid - self._grid.min()) / np.ptp(self._grid)
        return places, np.interp(places, np.arange(n_points), shares)

    def _root_slopes(self, X: Floats) -> Floats:
        """Return q in each cell, scaled so that sums over the cells are integrals."""
        curves = with_channels(divide(self._channel_scale.apply(X), self._unit))
        rises = np.diff(read_at(curves, self._places))
        return divide(rises, np.sqrt(np.linalg.norm(rises, axis=1, keepdims=True)))

    def _distances(self, slopes: Floats) -> Floats:
        """Return one curve's amplitude and phase distances, of shape (2, n_curves)."""
        steps, n_cells = steps_up_to(_STEEPEST, True), slopes.shape[1]
        own, others = (slopes**2).sum(), (self._slopes**2).sum(axis=(1, 2))
        # Where warps are equally good, as on a flat stretch, the straight one wins.
        bends = np.abs(np.diff(steps.moves)[:, 0]) ** 2 / steps.moves.sum(axis=1)
        size = np.sqrt(own) * np.sqrt(np.median(others)) / n_cells
        costs = 10 * _ROUNDING * size * bends
        corridor = Corridor.diagonal(n_cells, n_cells, steps)
        gains, warps = best_warps(slopes, self._slopes, steps, costs, corridor)
        squares = own + others - 2 * gains
        squares[squares < _ROUNDING * own] = 0
        return np.array([np.sqrt(squares), self._phase_distances(warps)])

    def _phase_distances(self, warps: Floats) -> Floats:
        """Return the angle between sqrt(g') and 1, from its chord: exact near 0."""
        warped = np.interp(warps, np.arange(len(self._times)), self._times)
        differences = np.sqrt(np.diff(warped)) - np.sqrt(np.diff(self._times))
        return np.asarray(2 * np.arcsin(np.linalg.norm(differences, axis=1) / 2))

    def _medians(self, X: Floats) -> Floats:
        """Return both median distances with the nearest curve, and then without it."""
        ordered = np.sort(list(map(self._distances, self._root_slopes(X))))
        kept = ordered, ordered[..., min(1, ordered.shape[2] - 1) :]
        return np.stack([np.median(each, axis=2) for each in kept], axis=1)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        rows = self._index.find(X)
        distances = self._own[rows, int(held_out)]
        if (rows < 0).any():
            distances[rows < 0] = self._medians(X[rows < 0])[:, 0]
        if self.part == "both":
            distances = divide(distances, np.where(self._typical, self._typical, 1))
            return np.asarray(1 / (1 + distances.max(axis=1)))
        distances[:, 0] *= np.sqrt(self._unit)
        return np.asarray(1 / (1 + distances[:, _PARTS.index(self.part)]))

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape)

    def _scoring_cost(self) -> Cost:
        n_curves, n_channels, n_cells = self._slopes.shape
        seconds = 1e-4 + n_curves * n_cells**2 * (8e-9 + 2e-10 * n_channels)
        return Cost(seconds, seconds * n_curves, remedy="Lower max_samples")
