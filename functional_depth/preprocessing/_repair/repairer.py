"""Find a curve's faulty readings, and what they should have been."""

from typing import NamedTuple, Self

import numpy as np

from ..._expected import Diagnosis, ExpectedCurveModel, FaultKind, local_faults
from ..._numerics.channels import with_channels
from ..._numerics.rows import canonical_rows
from ..._sample import CodeFinder, MovingEdges
from ..._typing import Array, Booleans, Floats, Integers
from .abrupt import Proposals, abrupt
from .events import EventRange
from .filling import filled, within
from .flanks import flanks_of
from .steps import StepLimits, least_limits
from .stretches import explained_by_rounding, with_adjoining

_MOST_CURVES = 2048  # from which codes and events are learnt


class Repair(NamedTuple):
    """What is wrong in some curves. Each array has a channel axis."""

    faulty: Booleans
    certain: Booleans  # codes and stuck readings, which no sound event resembles
    values: Floats  # for the faulty readings: NaN, if a curve has no sound one


class _Faults(NamedTuple):
    faulty: Booleans
    stuck: Booleans
    kinds: Array  # as the model proposed them
    readings: Floats  # in its units, with gaps for the known faults
    repaired: Floats  # as it would repair them
    neighbors: Integers


class Repairer:
    """Repairs curves, given a sample's codes, the rest of it, and a model of that."""

    def __init__(
        self, codes: CodeFinder, sample: Floats, model: ExpectedCurveModel
    ) -> None:
        self.codes, self._model = codes, model
        readings = model.in_units(sample)
        least = least_limits(readings)
        unrepaired = model.complete(model.sample)
        repaired = unrepaired != model.reference
        self._steps = [
            StepLimits(lens.mix(model.reference), repaired, least)
            for lens in model.residual_models
        ]
        by_channel = with_channels(sample).swapaxes(0, 1).reshape(len(least), -1)
        self._extremes = (
            np.fmin.reduce(by_channel, axis=1, keepdims=True),
            np.fmax.reduce(by_channel, axis=1, keepdims=True),
        )
        self.events = EventRange(readings, model.reference)
        self._edges = MovingEdges.of(unrepaired)

    @classmethod
    def fit(cls, X: Floats) -> Self:
        sample = canonical_rows(X, _MOST_CURVES)
        codes = CodeFinder(sample)
        sample = np.where(codes.find(sample), np.nan, sample)
        sample = sample[~np.isnan(with_channels(sample)).all(axis=(1, 2))]
        return cls(codes, sample, ExpectedCurveModel(sample))

    def repair(self, X: Floats, sensitivity: float) -> Repair:
        codes = with_channels(self.codes.find(X))
        found = self._search(X, codes, sensitivity)
        # The flanks of two dropouts look like the ends of one long fault between them.
        # So such curves are searched again without both.
        dropouts = found.faulty & (found.kinds == FaultKind.FLAT)
        flanks = self._flanks(found.readings, found.repaired, dropouts)
        if (rows := flanks.any(axis=(1, 2))).any():
            known = codes | dropouts | flanks
            again = self._search(X[rows], known[rows], sensitivity)
            found.faulty[rows] = again.faulty
            found.neighbors[rows] = again.neighbors
        certain = found.faulty & (codes | found.stuck)
        return Repair(found.faulty, certain, self._values(with_channels(X), found))

    def _values(self, curves: Floats, found: _Faults) -> Floats:
        model, gaps = self._model, np.isnan(curves)
        unknown = found.faulty | gaps
        values = np.where(unknown, found.repaired, model.in_units(curves))
        if (rows := found.faulty.any(axis=(1, 2))).any():
            holes = with_adjoining(found.faulty[rows], gaps[rows])
            values[rows] = filled(model, values[rows], holes, found.neighbors[rows])
        sound = np.where(unknown, np.nan, curves)
        values = within(model.from_units(values), sound, self._extremes)
        values[unknown.all(axis=(1, 2))] = np.nan
        return values

    def _search(self, X: Floats, known: Booleans, sensitivity: float) -> _Faults:
        """Add to the ``known`` faults those proposals of the model that stand."""
        model, holed = self._model, np.where(known.reshape(X.shape), np.nan, X)
        gaps = model.gaps(holed)
        readings = np.where(gaps, np.nan, model.in_units(X))
        events = self.events.cover(readings)
        idle = self.events.idle(readings)
        smooth = self._steps[0].smooth(np.where(events, np.nan, readings), idle)
        found = model.inspect(holed, sensitivity, smooth)

        proposed = (found.kinds > 0) & ~gaps & ~events
        moving = np.where(self.events.at_rest(readings), np.nan, readings)
        runs = proposed & (found.kinds == FaultKind.FLAT)
        runs &= ~explained_by_rounding(moving, runs, sensitivity)
        stuck = runs & ~np.isnan(moving)
        faulty = stuck | proposed & (found.kinds == FaultKind.CHANNEL)
        proposed &= ~faulty & ~self._late_edges(found)
        proposals = Proposals(proposed, runs, found.repaired - found.curves)
        faulty |= self._abrupt(readings, proposals, sensitivity)
        faulty = local_faults(found.kinds * faulty)
        faulty |= self._flanks(readings, found.repaired, faulty) | known
        return _Faults(
            faulty, stuck, found.kinds, readings, found.repaired, found.neighbors
        )

    def _flanks(self, readings: Floats, repaired: Floats, faulty: Booleans) -> Booleans:
        departures = np.where(faulty, readings - repaired, 0)
        flanks = flanks_of(readings, departures, self._steps[0])
        return np.asarray(flanks & ~self.events.cover(readings))

    def _late_edges(self, found: Diagnosis) -> Booleans:
        """Mark the readings that are as expected, once each edge is on time."""
        on_time = self._edges.on_time(found.curves)
        change = np.abs(found.curves - found.repaired)
        return np.asarray(np.abs(on_time - found.repaired) < change / 2)

    def _abrupt(
        self, curves: Floats, proposals: Proposals, sensitivity: float
    ) -> Booleans:
        """Judge each channel by itself, and then beside what the others predict."""
        kept = abrupt(curves, proposals, self._steps[0], sensitivity)
        if len(self._steps) > 1:
            # Where one channel is missing, all that is mixed with it is too.
            mixed = self._model.residual_models[1].mix(curves)
            proposals = proposals._replace(marks=proposals.marks & ~np.isnan(mixed))
            kept |= abrupt(mixed, proposals, self._steps[1], sensitivity)
        return kept
