"""The expected curve: from similar training curves, other channels and other points.

`ExpectedCurveModel.inspect` finds and repairs a curve's faults in these steps:

1. Find its nearest reference curves. Their pointwise median is the expected curve.
2. Mark runs of equal readings that are far longer than theirs (`flat_runs`).
3. Take each channel's residual from the expected curve as an AR(1) process with
   Student-t innovations. Mark the stretch with the highest log likelihood ratio for a
   fault, bridge it, and repeat until none reaches a threshold (`residuals`).
4. With several channels, mark one that is wrong all along (`bad_channels`). Then repeat
   step 3 on the errors of the regression of each channel on the others.
5. Find the neighbours again without the marked readings. Refill those with the expected
   curve, plus the residual's conditional mean given the sound readings on either side.

The training curves may have faults too. So the model is fitted to them as they are,
repairs them, and is fitted again to the repaired curves, which are its *reference*.
"""

from typing import NamedTuple

import numpy as np

from .._kernels.distances import cityblock
from .._numerics.channels import side_by_side, with_channels
from .._numerics.robust import (
    RESOLUTION,
    column_medians,
    divide,
    median_of_positive,
    sorted_quantile,
)
from .._numerics.training_curves import TrainingCurves
from .._sample import GapFiller, counted_once, without_strays
from .._typing import Array, Booleans, Floats, Integers
from ..depths.default import robust_precision
from .bad_channels import FEWEST_CHANNELS, mark_bad_channel
from .flat_runs import FlatRunLengths
from .medians import row_medians
from .residuals import ResidualModel
from .stretches import FaultKind

REFERENCE_CURVES = 256  # at most: every new curve is compared with each of them
_N_NEIGHBORS = 7  # their median is sound even if three have a fault at one point
# Until the sample is repaired, a curve's very nearest may share its fault. So the first
# fit spreads the neighbours evenly over this nearest share of the sample.
_FIRST_NEIGHBORHOOD = 0.3
_FENCE_QUANTILE = 0.15  # this and its complement bound the common readings at a point
_FENCE_FACTOR = 2.0  # a reading is gross so many times their range beyond them
_MIN_UNIT = 1e6 * RESOLUTION  # of a channel's values: far above their rounding errors
_MAX_VALUE = 1e9  # in the model's units, so that sums keep their precision
# Curves are inspected in blocks that stay in the cache. Their size changes no result.
_BLOCK_VALUES = 2**15
_MIN_BLOCK_ROWS = 16


class Diagnosis(NamedTuple):
    """What was found in some curves, in the model's units and with a channel axis."""

    curves: Floats  # with gaps filled
    own: Integers  # the row of the reference that each curve is, or -1
    repaired: Floats
    kinds: Array  # the FaultKind of each reading
    neighbors: Integers  # rows of the reference, of shape (n_curves, n_neighbors)


class ExpectedCurveModel:
    """Learns what a curve should be, from curves of which many may have a fault.

    ``X`` always means curves as the user gave them. ``curves`` have a channel axis and
    are in the model's units: each channel less its median, over its typical deviation.

    Attributes
    ----------
    reference : ndarray of shape (n_curves, n_channels, n_points)
        The repaired training curves, in the model's units.
    residual_models : list of ResidualModel
        One for each channel alone, and with channels a second for each given the rest.
    _min_gains : list of ndarray of shape (n_channels,)
        For each of those, the log likelihood ratio that a fault must reach.
    _middle, _unit : ndarray of shape (n_channels, 1)
        The origin and the unit of the model's units.
    _gross_limits : pair of ndarray of shape (n_channels, n_points)
        The fences beyond which a reading plays no part in finding neighbours.
    _neighborhood : float
        The nearest share of the reference over which neighbours are spread. After the
        fit it is zero, which means the very nearest.
    _columns : ndarray of shape (n_channels * n_points, n_curves)
        The reference, laid out for the distance kernel.
    _training, _filler, _runs
        These recognise training curves, fill gaps, and find stuck readings.
    """

    def __init__(self, X: Floats) -> None:
        sample = counted_once(X, REFERENCE_CURVES)
        self._training = TrainingCurves.of(*sample)
        without_codes = without_strays(sample).curves
        self._filler = GapFiller(without_codes)
        gaps = self.gaps(without_codes)

        curves = with_channels(self._filler.fill_own(without_codes))
        self._middle, self._unit = _origin_and_unit(curves)
        curves = self.in_units(curves)
        self._gross_limits = _fences(curves)

        neighbors = self._fit(curves, gaps, _FIRST_NEIGHBORHOOD)
        self._min_gains = [
            model.min_gains(curves, neighbors) for model in self.residual_models
        ]
        own = np.arange(len(curves))
        repaired = self._inspect(curves, gaps, own, sensitivity=1.0).repaired
        self._fit(repaired, gaps, neighborhood=0.0)

    def _fit(self, reference: Floats, gaps: Booleans, neighborhood: float) -> Integers:
        """Take these curves as the reference, and return their neighbours in it."""
        self.reference = reference
        self._neighborhood = neighborhood
        self._runs = FlatRunLengths(np.where(gaps, np.nan, reference))
        self._columns = np.ascontiguousarray(side_by_side(reference).T)
        neighbors = self._nearest(reference, own=np.arange(len(reference)))
        self.residual_models = [ResidualModel(reference, neighbors, mixing=None)]
        if reference.shape[1] > 1:
            mixing = _regression_on_other_channels(reference)
            self.residual_models.append(ResidualModel(reference, neighbors, mixing))
        return neighbors

    @property
    def sample(self) -> Floats:
        """The curves of the reference as they came, with gaps for their stray codes."""
        return self._filler.reference

    def in_units(self, X: Floats) -> Floats:
        scaled = divide(with_channels(X) - self._middle, self._unit)
        return scaled.clip(-_MAX_VALUE, _MAX_VALUE, out=scaled)

    def from_units(self, curves: Floats) -> Floats:
        return np.asarray(curves * self._unit + self._middle)

    def gaps(self, X: Floats) -> Booleans:
        """Mark the readings that are missing, or where the sample has hardly any."""
        return with_channels(self._filler.gaps(X))

    def unrepaired(self) -> Floats:
        """Return the reference with its gaps filled, but with its faults."""
        return self.in_units(self._filler.fill_own(self.sample))

    def inspect(
        self, X: Floats, sensitivity: float = 1.0, smooth: Booleans | None = None
    ) -> Diagnosis:
        """Return the curves' faults and their repairs.

        ``smooth``, of shape (n_curves, n_channels), marks channels that may be far from
        their neighbours. Such a one is wrong as a whole only if it is at odds with the
        curve's other channels.
        """
        own = self._training.find(X)
        gaps = self.gaps(X)
        # The filler holds a curve without its strays, so to it such a curve is new.
        had_strays = (gaps != self.gaps(self.sample)[own]).any(axis=(1, 2))
        curves = self.in_units(self._filler.fill(X, np.where(had_strays, -1, own)))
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
        block_rows = max(_MIN_BLOCK_ROWS, _BLOCK_VALUES // curves[0].size)
        blocks = [slice(i, i + block_rows) for i in range(0, len(curves), block_rows)]
        results = [
            self._inspect_block(curves[b], gaps[b], own[b], sensitivity, smooth[b])
            for b in blocks
        ]
        repaired, kinds, neighbors = map(np.concatenate, zip(*results, strict=True))
        return Diagnosis(curves, own, repaired, kinds, neighbors)

    def _inspect_block(
        self,
        curves: Floats,
        gaps: Booleans,
        own: Integers,
        sensitivity: float,
        smooth: Booleans,
    ) -> tuple[Floats, Array, Integers]:
        """Return the repaired curves, the kinds of their readings, and neighbours."""
        observed = np.where(gaps, np.nan, curves)
        neighbors = self._nearest(observed, own)
        is_stuck = self._runs.unusual(observed, neighbors, sensitivity)
        kinds = is_stuck * np.int8(FaultKind.FLAT)
        self._mark_residual_faults(curves, kinds, gaps, neighbors, sensitivity, smooth)

        repaired = curves.copy()
        rows = np.flatnonzero(kinds.any(axis=(1, 2)))
        if len(rows):
            # A fault sways the choice of neighbours, so choose them again without it.
            faulty = kinds[rows] > 0
            sound = np.where(faulty, np.nan, observed[rows])
            neighbors[rows] = self._nearest(sound, own[rows])
            repaired[rows] = self.fill(curves[rows], faulty, neighbors[rows])
        return repaired, kinds, neighbors

    def _mark_residual_faults(
        self,
        curves: Floats,
        kinds: Array,
        gaps: Booleans,
        neighbors: Integers,
        sensitivity: float,
        smooth: Booleans,
    ) -> None:
        """Add to ``kinds`` the faults of each channel alone, then given the others."""
        models = self.residual_models
        expected = [model.expect(neighbors) for model in models]
        min_gains = [gains / sensitivity for gains in self._min_gains]
        n_channels = curves.shape[1]
        curves = curves.copy()  # each search goes on from the repairs of the last

        models[0].search(curves, kinds, gaps, expected[0], neighbors, min_gains[0])
        if n_channels >= FEWEST_CHANNELS:
            mark_bad_channel(curves, kinds, gaps, models, expected, sensitivity, smooth)
        if n_channels > 1:
            models[1].search(curves, kinds, gaps, expected[1], neighbors, min_gains[1])

    def fill(self, curves: Floats, faulty: Booleans, neighbors: Integers) -> Floats:
        """Return the curves with their faulty readings predicted from all the rest."""
        curves = curves.copy()
        for model in self.residual_models:
            model.refill(curves, model.expect(neighbors), faulty)
        return curves

    def _nearest(self, curves: Floats, own: Integers) -> Integers:
        """Return each curve's neighbours by L1 distance, without its ``own`` row.

        Gross readings are left out. Curves with the same fault would otherwise find
        each other, and the fault would be expected.
        """
        low, high = self._gross_limits
        gross = (curves < low) | (curves > high)
        far_as_a_whole = gross.mean(axis=(1, 2)) > 1 / 2
        gross[far_as_a_whole] = False
        queries = side_by_side(np.where(gross, np.nan, curves))
        distances = cityblock(self._columns, queries)
        in_reference = np.flatnonzero(own >= 0)
        distances[in_reference, own[in_reference]] = np.inf

        count = max(1, min(_N_NEIGHBORS, len(self.reference) - 1))
        if not self._neighborhood:
            return np.argpartition(distances, count - 1, axis=1)[:, :count]
        n_candidates = max(count, round(self._neighborhood * len(self.reference)))
        ranks = np.linspace(0, n_candidates - 1, count).round().astype(int)
        return np.argsort(distances, axis=1, kind="stable")[:, ranks]


def _origin_and_unit(curves: Floats) -> tuple[Floats, Floats]:
    """Return each channel's median, and a typical deviation from the median curve."""
    median_curve = column_medians(curves)
    deviation = median_of_positive(np.abs(curves - median_curve).mean(axis=2))
    unit = np.maximum(deviation, _MIN_UNIT * np.abs(median_curve).max(axis=1))
    return row_medians(median_curve), np.where(unit, unit, 1.0)[:, None]


def _fences(curves: Floats) -> tuple[Floats, Floats]:
    """Return pointwise fences like a boxplot's, with a box of at least one unit."""
    ordered = np.sort(curves, axis=0)
    low = sorted_quantile(ordered, _FENCE_QUANTILE)
    high = sorted_quantile(ordered, 1 - _FENCE_QUANTILE)
    margin = _FENCE_FACTOR * np.maximum(high - low, 1)
    return low - margin, high + margin


def _regression_on_other_channels(curves: Floats) -> Floats:
    """Return the matrix that takes from each channel what the others predict of it.

    A row of the precision matrix, over its diagonal entry, holds 1 for that channel and
    minus the coefficients of its linear regression on the others.
    """
    precision = robust_precision(curves - column_medians(curves))
    return np.asarray(precision / precision.diagonal()[:, None])


def repairable_faults(kinds: Array) -> Booleans:
    """Mark bad channels, and the faults of channels that are at least half sound.

    A channel with more faulty readings than that is odd as a whole, and is left alone.
    """
    faulty = kinds > 0
    at_most_half = faulty.sum(axis=2, keepdims=True) <= max(1, kinds.shape[2] / 2)
    return np.asarray((faulty & at_most_half) | (kinds == FaultKind.CHANNEL))
