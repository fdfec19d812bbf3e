"""A curve's residuals from the median of its neighbours, and how sound ones behave."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from .._kernels.nearest import selection_network
from .._numerics.robust import (
    MAD_TO_SD,
    column_medians,
    divide,
    sorted_quantile,
    typical,
)
from .._numerics.rows import thin
from .._typing import Array, Booleans, Floats, Integers
from .stretches import GAIN, FaultKind, ResidualScale, best_stretches, bridged, steps_of

_PROBES = 48  # curves whose best stretches show how wild sound ones are
# A steep edge may come a sixteenth of the curve early, and err by a quarter.
_REACH, _JITTER = 16, 0.25
_TINY, _HUGE = 1e-6, 1e3  # in units of a channel's spread


class ResidualModel:
    """Sees each channel by itself, or less what a ``mixing`` of the others predicts.

    Curves have shape (n_curves, n_channels, n_points). ``neighbors`` are rows of the
    reference, of shape (n_curves, n_neighbors).
    """

    def __init__(
        self, reference: Floats, neighbors: Integers, mixing: Floats | None
    ) -> None:
        self._mixing = mixing
        self._reference = self.mix(reference)
        residuals = self._reference - self.expect(neighbors)
        misfits = np.abs(residuals).mean(axis=2)
        self._misfit = typical(misfits).clip(_TINY)
        self.spread = MAD_TO_SD * column_medians(
            np.abs(np.log(misfits.clip(_TINY) / self._misfit))
        )
        residuals -= medians(residuals)
        # The correlation of successive points (Gnanadesikan and Kettenring 1972).
        sums, differences = (
            typical(np.abs(residuals[..., 1:] + sign * residuals[..., :-1]).sum(2)) ** 2
            for sign in (1, -1)
        )
        correlation = divide(sums - differences, sums + differences)
        self._memory = correlation.clip(0, 0.999)[:, None]

        width, slopes = (
            1 + 2 * (residuals.shape[2] // _REACH),
            steps_of(self._reference, 1),
        )
        slopes[..., [0, -1]] = 0
        jitter = _JITTER * maximum_filter1d(np.abs(slopes), width, mode="nearest")
        self._steps = _profiles(steps_of(residuals, self._memory), 3, jitter)
        self._sizes = _profiles(residuals, 1 + 2 * (width // 4), 0)

    def mix(self, curves: Floats) -> Floats:
        return curves if self._mixing is None else np.asarray(self._mixing @ curves)

    def expect(self, neighbors: Integers) -> Floats:
        return median_of(self._reference, neighbors)

    def sizes(self, neighbors: Integers) -> Floats:
        return median_of(self._sizes, neighbors)

    def misfits(
        self, curves: Floats, expected: Floats, seen: Booleans | bool = True
    ) -> Floats:
        """Return each channel's mean residual where seen, over a usual curve's."""
        seen = np.broadcast_to(seen, curves.shape)
        sums = np.abs(self.mix(curves) - expected).sum(axis=2, where=seen)
        return np.asarray(sums / np.maximum(1, seen.sum(axis=2)) / self._misfit)

    def residuals(
        self, curves: Floats, expected: Floats, neighbors: Integers
    ) -> tuple[Floats, ResidualScale]:
        """Return centred residuals, and what is usual among these neighbours.

        A curve that is rough or far all along sets its own scale, so that only what
        stands out from the rest of it is a local fault.
        """
        residuals = self.mix(curves) - expected
        residuals -= medians(residuals)
        step, size = median_of(self._steps, neighbors), self.sizes(neighbors)
        rough = MAD_TO_SD * medians(np.abs(steps_of(residuals, self._memory)) / step)
        far = (MAD_TO_SD * medians(np.abs(residuals) / size)).clip(min=1)
        step *= np.maximum(rough, far)
        size *= far
        return residuals, ResidualScale(
            step, size, np.broadcast_to(self._memory, far.shape)
        )

    def least_gains(self, reference: Floats, neighbors: Integers) -> Floats:
        """Return what a fault must gain in each channel: more, where curves are wild.

        The quietest quarter of the curves decides, as most of the rest may be faulty.
        """
        rows = thin(np.arange(len(reference)), _PROBES)
        near = neighbors[rows]
        residuals, usual = self.residuals(reference[rows], self.expect(near), near)
        places = np.nonzero(np.ones(residuals.shape[:2]))
        gains = best_stretches(residuals[places], usual.of(places), 0).gain.clip(0)
        quiet = sorted_quantile(np.sort(gains.reshape(len(rows), -1), axis=0), 0.25)
        return np.maximum(GAIN, GAIN / 2 + 3 * quiet)

    def search(
        self,
        curves: Floats,
        kinds: Array,
        gaps: Booleans,
        expected: Floats,
        neighbors: Integers,
        least: Floats,
    ) -> None:
        """Mark and repair faults in place, the worst of each curve first."""
        self.refill(curves, expected, kinds > 0)
        residuals, usual = self.residuals(curves, expected, neighbors)
        if self._mixing is not None:
            # A filled reading is a guess, by which the other channels are not judged.
            guessed = gaps | (kinds > 0) & (kinds != FaultKind.CHANNEL)
            guessed = guessed.any(axis=1, keepdims=True)
            usual.size[...] *= 1 + _HUGE * guessed
            usual.step[...] *= 1 + _HUGE * steps_of(1.0 * guessed, -1)
        steps = np.abs(steps_of(residuals, usual.memory)) / usual.step
        sizes = np.abs(residuals) / usual.size
        notable = np.maximum(steps.max(axis=2), sizes.max(axis=2)) > (least / 4).clip(
            max=4
        )
        rows, channels = np.nonzero(notable)
        while len(rows):  # a row goes on only while it gains faulty readings
            at = rows, channels
            found = best_stretches(residuals[at], usual.of(at), least[channels])
            chosen = still = found.gain >= least[channels]
            if self._mixing is not None:  # where one channel's fault shows in others
                worst = np.zeros(len(curves))
                np.maximum.at(worst, rows, found.gain * still)
                chosen = still & (found.gain == worst[rows])
            at, faulty = (
                (rows[chosen], channels[chosen]),
                found.mask(curves.shape[2])[chosen],
            )
            new = faulty & (kinds[at] == 0)
            kinds[at] = np.where(new, found.kind[chosen, None], kinds[at])
            change = bridged(residuals[at], faulty, usual.memory[at]) - residuals[at]
            curves[at] += change
            if self._mixing is None:
                residuals[at] += change
            else:
                residuals[at[0]] += self._mixing.T[at[1], :, None] * change[:, None]
            still[np.flatnonzero(chosen)[~new.any(axis=1)]] = False
            rows, channels = rows[still], channels[still]

    def refill(self, curves: Floats, expected: Floats, faulty: Booleans) -> None:
        """Bridge the residuals across faults, in place, one channel after another."""
        for c in np.flatnonzero(faulty.any(axis=(0, 2))):
            rows = np.flatnonzero(faulty[:, c].any(axis=1))
            own, holes = curves[rows, c], faulty[rows, c]
            others = 0.0
            if self._mixing is not None:
                others = (
                    self._mixing[c] * (np.arange(len(self._mixing)) != c)
                ) @ curves[rows]
            residuals = own + others - expected[rows, c]
            level = column_medians(np.where(holes, np.nan, residuals).T)[:, None]
            level[np.isnan(level)] = 0
            sound = bridged(residuals - level, holes, self._memory[c]) + level
            curves[rows, c] = np.where(holes, sound + expected[rows, c] - others, own)


def _profiles(residuals: Floats, width: int, jitter: Floats | float) -> Floats:
    """Return, for each curve, a standard deviation at each point for curves like it.

    It joins the curve's own residuals nearby, the sample's at that point, and a floor.
    """
    sizes = np.abs(residuals)
    own = maximum_filter1d(sizes, width, mode="nearest")
    pooled = uniform_filter1d(sorted_quantile(np.sort(sizes, axis=0), 0.75), 3)
    floor = typical(sizes.mean(axis=2))[:, None]
    shared = 0.4 * (pooled**2 + floor**2) + _TINY**2
    return np.asarray(np.sqrt(own**2 / 2 + shared + jitter**2))


def medians(values: Floats) -> Floats:
    """Return the medians along the last axis, which is kept."""
    ordered, n = np.sort(values), values.shape[-1]
    return np.asarray(ordered[..., (n - 1) // 2, None] + ordered[..., n // 2, None]) / 2


def median_of(rows: Floats, neighbors: Integers) -> Floats:
    """Return each curve's pointwise median over its neighbours' rows."""
    k = neighbors.shape[1]
    values = [rows[column] for column in neighbors.T]
    spare = np.empty_like(values[0])
    for low, high in selection_network(k, k // 2 + 1).tolist():
        np.minimum(values[low], values[high], out=spare)
        np.maximum(values[low], values[high], out=values[high])
        values[low], spare = spare, values[low]
    return np.asarray(
        values[k // 2] if k % 2 else sum(values[k // 2 - 1 : k // 2 + 1]) / 2
    )
