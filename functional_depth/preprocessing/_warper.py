"""Find warps to a template, and learn from a sample how far to trust them."""

from typing import NamedTuple, Self

import numpy as np
from scipy.spatial.distance import cdist

from .._kernels.warping import best_warps, steps_up_to
from .._numerics.channels import side_by_side
from .._numerics.resampling import cell_means, read_at
from .._numerics.robust import bridge, column_medians, divide, typical
from .._numerics.rows import thin
from .._numerics.trimming import trimmed_mean
from .._typing import Floats, Integers

_STEEPEST = 4  # slope of a warp
_MOST_CELLS = 512  # time and memory grow with their square
_PROBES, _ROUNDS, _TRIMMED = 48, 2, 0.2
_STIFFNESSES = 0.25, 1.0, 4.0, 16.0
# Of the log of the factor by which warps shrink residuals, beyond that for decoys.
_LEAST_EXCESS, _NEARLY_ALL = 0.7, 0.85


class Outlines(NamedTuple):
    """Curves in equal cells, each channel with a mean of 0 and a size of about 1.

    So no difference of level or of height can be mistaken for one of time.
    """

    values: Floats  # 0 where not seen
    seen: Floats  # 1 or 0

    def of(self, rows: Integers) -> Self:
        return type(self)(self.values[rows], self.seen[rows])

    def with_gaps(self) -> Floats:
        return np.where(self.seen, self.values, np.nan)

    def warped(self, warps: Floats) -> Floats:
        middles = ((warps[:, 1:] + warps[:, :-1] - 1) / 2).clip(0, warps.shape[1] - 2)
        return read_at(self.with_gaps(), middles)


def ends_of(X: Floats) -> Floats:
    """Return the column of each curve's last reading."""
    seen = np.asarray(~np.isnan(X).all(axis=1))
    return np.asarray(X.shape[2] - 1.0 - seen[:, ::-1].argmax(axis=1))


class Warper:
    """Warps curves of shape (n_curves, n_channels, n_points), padded with NaN."""

    def __init__(self, X: Floats, max_shift: float, stiffness: float | None) -> None:
        self._n_cells = int(np.clip(np.median(ends_of(X)), 1, _MOST_CELLS))
        self._reach = int(max_shift * self._n_cells)
        self._unit = typical(np.fmax.reduce(np.abs(X), axis=2))[:, None]
        self._unit[self._unit == 0] = 1.0
        outlines = self._outlines(X, learn=True)
        self._average(outlines.with_gaps())
        self._noise = typical(self._residuals(outlines.with_gaps())) + 1e-6

        # The mean has lost its peaks, so a real curve is the first template.
        probes = outlines.of(thin(np.arange(len(X)), _PROBES))
        self._weights = self._weigh_channels()
        table = side_by_side(probes.values * np.sqrt(self._weights)[:, None])
        self._template = probes.values[np.median(cdist(table, table), axis=1).argmin()]
        self._refine(
            probes, _STIFFNESSES[1] if stiffness is None else min(stiffness, 1e9)
        )
        self.stiffness = (
            self._choose_stiffness(probes) if stiffness is None else stiffness
        )
        if self.stiffness < np.inf:
            self._refine(outlines, self.stiffness)

    def _outlines(self, X: Floats, learn: bool = False) -> Outlines:
        ends, missing = ends_of(X), np.isnan(X)
        curves = divide(X, self._unit)
        for row, channel in np.argwhere(missing.any(axis=2)):
            curves[row, channel] = bridge(
                np.where(missing[row, channel], np.nan, curves[row, channel])
            )
        means = cell_means(curves, ends, self._n_cells)
        means -= means.mean(axis=2, keepdims=True)
        sizes = means.std(axis=2, keepdims=True)
        if learn:  # a curve that hardly moves is not blown up
            self._least_size = typical(sizes) / 10 + 1e-9
        seen = np.where(cell_means(1.0 * missing, ends, self._n_cells) < 0.75, 1.0, 0.0)
        return Outlines(seen * means / np.maximum(sizes, self._least_size), seen)

    def _residuals(self, values: Floats) -> Floats:
        """Return each channel's mean square about the template, where it is seen."""
        squares = (values - self._template) ** 2
        counts = (~np.isnan(squares)).sum(axis=2)
        return divide(np.nansum(squares, axis=2), counts)

    def _average(self, values: Floats) -> None:
        self._template = np.nan_to_num(column_medians(values))
        nearness = -self._residuals(values).sum(axis=1)
        self._template = np.nan_to_num(trimmed_mean(values, nearness, _TRIMMED))

    def _weigh_channels(self) -> Floats:
        """A channel weighs as its shape stands out from the curves' scatter."""
        shares = (self._template**2).mean(axis=1) + 1e-9
        return np.asarray(shares / shares.sum() / self._noise)

    def _refine(self, outlines: Outlines, stiffness: float) -> None:
        """Average the warped curves, and keep the typical curve's timing."""
        borders = np.arange(self._n_cells + 1.0)
        for _ in range(_ROUNDS):
            warps = self._warps(outlines, stiffness)
            back = np.interp(borders, np.median(warps, axis=0), borders)
            self._average(outlines.warped(read_at(warps[:, None], back)[:, 0]))
            self._weights = self._weigh_channels()

    def _choose_stiffness(self, outlines: Outlines) -> float:
        """Find the stiffest warping that explains nearly as much as any does.

        Any warp explains something. So it must beat what it explains of decoys: the
        template, plus the curves' departures moved to other times. Departures of timing
        sit on the template's slopes, and those of noise and height do not.
        """
        shifts = np.linspace(0.2, 0.8, len(outlines.values)) * self._n_cells
        departures = (outlines.values - self._template) * outlines.seen
        moved = [
            np.roll(d, int(s), axis=1) for d, s in zip(departures, shifts, strict=True)
        ]
        decoys = Outlines(self._template + moved, np.ones_like(outlines.seen))
        excess = np.array(
            [
                self._explained(outlines, s) - self._explained(decoys, s)
                for s in _STIFFNESSES
            ]
        )
        if excess.max() < _LEAST_EXCESS:
            return np.inf
        return _STIFFNESSES[np.flatnonzero(excess >= _NEARLY_ALL * excess.max())[-1]]

    def _explained(self, outlines: Outlines, stiffness: float) -> float:
        """Return the log of the factor by which warping shrinks a typical residual."""
        before = outlines.with_gaps()
        after = outlines.warped(self._warps(outlines, stiffness))
        first, second = (
            self._residuals(v) @ self._weights + 1e-3 for v in (before, after)
        )
        return float(np.mean(np.log(first / second)))

    def _warps(self, outlines: Outlines, stiffness: float) -> Floats:
        """Minimise the weighted squares, written out as an inner product.

        A cell that is not seen costs what a typical one does.
        """
        (values, seen), weights = outlines, self._weights[:, None]
        squares = self._template**2 - self._noise[:, None] / 2
        template = np.vstack(
            [2 * weights * self._template, -weights * squares, -np.ones(self._n_cells)]
        )
        own = (weights * values**2).sum(axis=1, keepdims=True)
        steps = steps_up_to(_STEEPEST, False)
        bends = 2 * np.diff(steps.moves)[:, 0] ** 2 / steps.moves.sum(axis=1)
        features = np.concatenate([values, seen, own], axis=1)
        return best_warps(
            template, features, steps, (stiffness + 1e-9) * bends, self._reach
        )[1]

    def warps(self, X: Floats, n_points: int) -> Floats:
        """Return the places, from 0 to 1, from which so many even points are taken."""
        even = np.linspace(0, 1, n_points)
        if self.stiffness == np.inf:
            return np.tile(even, (len(X), 1))
        borders = self._warps(self._outlines(X), self.stiffness)
        places = read_at(borders[:, None], even * self._n_cells)[:, 0] / self._n_cells
        return np.maximum.accumulate(places.clip(0, 1), axis=1)

    def seconds(self) -> float:
        """Estimate the time for one curve."""
        cells = self._n_cells * (2 * self._reach + 10)
        return 2e-5 + cells * (5e-9 + 4e-10 * len(self._template))
