"""The expected curve: from similar training curves, other channels and other points."""

from typing import NamedTuple

import numpy as np

from .._kernels.distances import cityblock
from .._numerics.channels import side_by_side, with_channels
from .._numerics.copies import RoundedCopies
from .._numerics.robust import (
    RESOLUTION,
    column_medians,
    divide,
    sorted_quantile,
    typical,
)
from .._sample import GapFiller, counted_once, without_strays
from .._typing import Array, Booleans, Floats, Integers
from ..depths.default import robust_precision
from .flat_runs import FlatRunLengths
from .residuals import ResidualModel, medians
from .stretches import LONGEST, FaultKind

REFERENCE_CURVES = 256
_NEIGHBORS = 7
# Until the sample is repaired, a curve's very nearest may share its fault. So its
# neighbours are then spread over this share of the sample.
_CIRCLE = 0.3
# A channel is bad as a whole if its residuals are five times the usual and four
# spreads out, while those of most other channels are small.
_BAD_CHANNEL, _BAD_SPREADS, _SOUND_CHANNEL = 5.0, 4.0, 2.5
# A reading is gross this many times the range of the common ones beyond them.
_RARE, _FAR = 0.15, 2.0
_LARGEST = 1e9  # in units of a channel's spread, so that sums keep their precision
_BLOCK_VALUES = 2**15  # which stay in the cache


class Diagnosis(NamedTuple):
    """What was found in some curves, in the model's units and with a channel axis."""

    curves: Floats  # with gaps filled
    own: Integers  # the row of the reference that each curve is, or -1
    repaired: Floats
    kinds: Array  # of each reading
    neighbors: Integers  # rows of the reference, of shape (n_curves, n_neighbors)


class ExpectedCurveModel:
    """Learns what a curve should be, from curves of which many may have a fault.

    It learns twice: from the sample as it is, and then from its own repairs of it.

    Attributes
    ----------
    reference : ndarray of shape (n_curves, n_channels, n_points)
        The repaired curves, in the model's units.
    residual_models : list of ResidualModel
        One for each channel by itself, and with channels a second that mixes them.
    """

    def __init__(self, X: Floats) -> None:
        sample = counted_once(X, REFERENCE_CURVES)
        self._index = sample.row_index
        self._copies = RoundedCopies(sample.curves, self._index)
        trusted = without_strays(sample).curves
        self._filler = GapFiller(trusted)
        curves = with_channels(self._filler.fill(trusted))
        center = column_medians(curves)
        spreads = typical(np.abs(curves - center).mean(axis=2))
        unit = np.maximum(spreads, 1e6 * RESOLUTION * np.abs(center).max(axis=1))
        self._middle, self._unit = medians(center), np.where(unit, unit, 1.0)[:, None]

        curves, own = self.in_units(curves), np.arange(len(curves))
        gaps = self.gaps(trusted)
        ordered = np.sort(curves, axis=0)
        low, high = (sorted_quantile(ordered, share) for share in (_RARE, 1 - _RARE))
        reach = _FAR * np.maximum(high - low, 1)
        self._bounds = low - reach, high + reach
        neighbors = self._learn(curves, gaps, _CIRCLE)
        self._least = [
            lens.least_gains(curves, neighbors) for lens in self.residual_models
        ]
        self._learn(self._inspect(curves, gaps, own, 1.0).repaired, gaps, 0.0)

    @property
    def sample(self) -> Floats:
        """The curves of the reference as they came, with gaps for their stray codes."""
        return self._filler.reference

    def in_units(self, X: Floats) -> Floats:
        scaled = divide(with_channels(X) - self._middle, self._unit)
        return scaled.clip(-_LARGEST, _LARGEST, out=scaled)

    def from_units(self, curves: Floats) -> Floats:
        return np.asarray(curves * self._unit + self._middle)

    def _learn(self, reference: Floats, gaps: Booleans, circle: float) -> Integers:
        self.reference, self._circle = reference, circle
        self._runs = FlatRunLengths(np.where(gaps, np.nan, reference))
        self._columns = np.ascontiguousarray(side_by_side(reference).T)
        neighbors = self.nearest(reference, np.arange(len(reference)))
        self.residual_models = [ResidualModel(reference, neighbors, None)]
        if reference.shape[1] > 1:
            precision = robust_precision(reference - column_medians(reference))
            mixing = precision / precision.diagonal()[:, None]
            self.residual_models.append(ResidualModel(reference, neighbors, mixing))
        return neighbors

    def own_rows(self, X: Floats) -> Integers:
        """Return the row of the reference that each curve is, or -1."""
        return self._copies.find(X, self._index)

    def nearest(self, curves: Floats, own: Integers) -> Integers:
        """Find neighbours by absolute differences, in the readings that are not gross.

        Curves with one fault would otherwise find each other, and vouch for it.
        """
        gross = (curves < self._bounds[0]) | (curves > self._bounds[1])
        gross[gross.mean(axis=(1, 2)) > 0.5] = False
        queries = side_by_side(np.where(gross, np.nan, curves))
        distances = cityblock(self._columns, queries)
        known = np.flatnonzero(own >= 0)
        distances[known, own[known]] = np.inf
        count = max(1, min(_NEIGHBORS, len(self.reference) - 1))
        if self._circle:
            reach = max(count, round(self._circle * len(self.reference)))
            ranks = np.linspace(0, reach - 1, count).round().astype(int)
            return np.argsort(distances, axis=1, kind="stable")[:, ranks]
        return np.argpartition(distances, count - 1, axis=1)[:, :count]

    def gaps(self, X: Floats) -> Booleans:
        """Mark the readings that are missing, or where the sample has hardly any."""
        return with_channels(self._filler.gaps(X))

    def complete(self, X: Floats) -> Floats:
        """Return the curves in the model's units, with their gaps filled."""
        return self.in_units(self._filler.fill(X))

    def inspect(
        self, X: Floats, sensitivity: float = 1.0, smooth: Booleans | None = None
    ) -> Diagnosis:
        """Find and repair faults.

        ``smooth`` marks channels of each curve that may go their own way. Such a one is
        wrong as a whole only if it is at odds with the other channels.
        """
        curves, gaps, own = self.complete(X), self.gaps(X), self.own_rows(X)
        return self._inspect(curves, gaps, own, sensitivity, smooth)

    def _inspect(
        self,
        curves: Floats,
        gaps: Booleans,
        own: Integers,
        sensitivity: float,
        smooth: Booleans | None = None,
    ) -> Diagnosis:
        if smooth is None:
            smooth = np.zeros(curves.shape[:2], bool)
        step = max(16, _BLOCK_VALUES // curves[0].size)
        blocks = (slice(i, i + step) for i in range(0, len(curves), step))
        found = (
            self._inspect_block(curves[b], gaps[b], own[b], sensitivity, smooth[b])
            for b in blocks
        )
        return Diagnosis(curves, own, *map(np.concatenate, zip(*found, strict=True)))

    def _inspect_block(
        self,
        curves: Floats,
        gaps: Booleans,
        own: Integers,
        sensitivity: float,
        smooth: Booleans,
    ) -> tuple[Floats, Array, Integers]:
        seen = np.where(gaps, np.nan, curves)
        neighbors, repaired = self.nearest(seen, own), curves.copy()
        kinds = self._runs.unusual(seen, neighbors, sensitivity) * np.int8(
            FaultKind.FLAT
        )
        expected = [lens.expect(neighbors) for lens in self.residual_models]
        for k, lens in enumerate(self.residual_models):
            if k and curves.shape[1] > 2:
                self._mark_channels(
                    repaired, kinds, gaps, expected, sensitivity, smooth
                )
            least = self._least[k] / sensitivity
            lens.search(repaired, kinds, gaps, expected[k], neighbors, least)

        # A fault sways the choice of neighbours, so they are chosen again without it.
        rows, repaired = np.flatnonzero(kinds.any(axis=(1, 2))), curves.copy()
        if len(rows):
            faulty = kinds[rows] > 0
            sound = np.where(faulty, np.nan, seen[rows])
            neighbors[rows] = self.nearest(sound, own[rows])
            repaired[rows] = self.fill(curves[rows], faulty, neighbors[rows])
        return repaired, kinds, neighbors

    def _mark_channels(
        self,
        curves: Floats,
        kinds: Array,
        gaps: Booleans,
        expected: list[Floats],
        sensitivity: float,
        smooth: Booleans,
    ) -> None:
        """Mark the one channel that is wrong all along, where the others are sound."""
        alone, mixed = (
            lens.misfits(curves, usual)
            for lens, usual in zip(self.residual_models, expected, strict=True)
        )
        excess = [
            np.log(misfits * sensitivity + 1e-9)
            - np.maximum(np.log(_BAD_CHANNEL), _BAD_SPREADS * lens.spread)
            for lens, misfits in zip(self.residual_models, (alone, mixed), strict=True)
        ]
        whole = ~np.asarray(gaps.any(axis=(1, 2)))[:, None]
        ruined = (kinds > 0).mean(axis=2) > LONGEST
        bad = (excess[0] > 0) | (excess[1] > 0) & whole | ruined
        rest = medians(np.where(ruined, np.inf, alone))[:, 0] < _SOUND_CHANNEL
        rows = bad.any(axis=1) & rest
        worst = np.where(ruined, np.inf, bad * mixed).argmax(axis=1)
        excused = smooth & (mixed <= _BAD_CHANNEL * alone.clip(min=1))
        rows &= ~excused[np.arange(len(worst)), worst]
        kinds[rows, worst[rows]] = FaultKind.CHANNEL

    def fill(self, curves: Floats, faulty: Booleans, neighbors: Integers) -> Floats:
        """Replace the faulty readings by what all the others lead one to expect."""
        curves = curves.copy()
        for lens in self.residual_models:
            lens.refill(curves, lens.expect(neighbors), faulty)
        return curves


def local_faults(kinds: Array) -> Booleans:
    """Mark the faulty readings, but none in a channel that is odd as a whole."""
    faulty = kinds > 0
    few = faulty.sum(axis=2, keepdims=True) <= max(1, kinds.shape[2] / 2)
    return np.asarray(faulty & few | (kinds == FaultKind.CHANNEL))
