"""Take curves through the five stages of a repair, which `__init__` describes.

``X`` is in the user's shape and units. All other arrays of readings have shape
(n_curves, n_channels, n_points). ``readings`` are in the model's units, with NaN at
gaps and at the faults that are known already.
"""

from typing import NamedTuple, Self

import numpy as np

from ..._expected import Diagnosis, ExpectedCurveModel, FaultKind, repairable_faults
from ..._numerics.channels import with_channels
from ..._numerics.rows import canonical_rows
from ..._sample import CodeFinder, MovingEdges
from ..._typing import Array, Booleans, Floats, Integers
from .abrupt import Proposals, abrupt_faults
from .events import EventRange
from .flanks import flanks_of
from .new_values import clip_to_range, fill_holes
from .rounding import explained_by_rounding
from .segments import with_adjoining
from .step_limits import StepLimits, least_limits

_MOST_CURVES = 2048  # from which codes and events are learnt: it bounds the time to fit


class Repair(NamedTuple):
    """What is wrong in some curves, and what should be there."""

    faulty: Booleans
    certain: Booleans  # codes and stuck readings, which no sound event resembles
    values: Floats  # for the faulty readings: NaN, if a curve has no sound one


class _Search(NamedTuple):
    """The result of one pass through stages 2 to 4."""

    faulty: Booleans  # the known faults, the confirmed ones, and their flanks
    stuck: Booleans
    readings: Floats
    kinds: Array  # the `FaultKind` that the model proposed for each reading
    provisional: Floats  # the model's own repair, which stage 5 replaces
    neighbors: Integers  # rows of its reference, of shape (n_curves, n_neighbors)


class Repairer:
    """Learns from a sample what is sound, and finds and repairs faults in any curve.

    Attributes
    ----------
    codes : CodeFinder
    events : EventRange
    _model : ExpectedCurveModel
    _step_limits : list of StepLimits
        One for each of the model's residual models: first for each channel by itself,
        and then, with several channels, for each less what the others predict.
    _edges : MovingEdges
    _extremes : tuple of two ndarrays of shape (n_channels, 1)
        The sample's lowest and highest readings, in the user's units.
    """

    def __init__(
        self, codes: CodeFinder, sample: Floats, model: ExpectedCurveModel
    ) -> None:
        """Learn the rest, from a ``sample`` that has gaps in place of its codes."""
        self.codes = codes
        self._model = model
        readings = model.in_units(sample)
        least = least_limits(readings)
        unrepaired = model.unrepaired()
        was_repaired = unrepaired != model.reference
        self._step_limits = [
            StepLimits(residual_model.mix(model.reference), was_repaired, least)
            for residual_model in model.residual_models
        ]
        self._extremes = _channel_extremes(sample)
        self.events = EventRange(readings, model.reference)
        self._edges = MovingEdges.of(unrepaired)

    @classmethod
    def fit(cls, X: Floats) -> Self:
        """Learn the codes first, and all else from the curves without them."""
        sample = canonical_rows(X, _MOST_CURVES)
        codes = CodeFinder(sample)
        sample = np.where(codes.find(sample), np.nan, sample)
        is_empty = np.isnan(with_channels(sample)).all(axis=(1, 2))
        sample = sample[~is_empty]
        return cls(codes, sample, ExpectedCurveModel(sample))

    def repair(self, X: Floats, sensitivity: float) -> Repair:
        """Return the faulty readings of ``X``, and new values for them."""
        codes = with_channels(self.codes.find(X))  # stage 1
        search = self._search(X, codes, sensitivity)  # stages 2 to 4
        self._search_again_after_dropouts(X, codes, search, sensitivity)
        curves = with_channels(X)
        faulty = search.faulty & ~np.isnan(curves)  # a flank may reach across a gap
        return Repair(
            faulty=faulty,
            certain=faulty & (codes | search.stuck),
            values=self._new_values(curves, search),  # stage 5
        )

    def _search(self, X: Floats, known: Booleans, sensitivity: float) -> _Search:
        """Find faults besides the ``known`` ones, which are treated as gaps."""
        with_gaps = np.where(known.reshape(X.shape), np.nan, X)
        gaps = self._model.gaps(with_gaps)
        readings = np.where(gaps, np.nan, self._model.in_units(X))
        events = self.events.could_be_event(readings)

        diagnosis = self._propose(with_gaps, readings, events, sensitivity)
        proposed = (diagnosis.kinds != FaultKind.SOUND) & ~gaps & ~events
        faulty, stuck = self._confirm(readings, proposed, diagnosis, sensitivity)
        flanks = self._flanks(readings, diagnosis.repaired, faulty)
        return _Search(
            faulty=known | faulty | flanks,
            stuck=stuck,
            readings=readings,
            kinds=diagnosis.kinds,
            provisional=diagnosis.repaired,
            neighbors=diagnosis.neighbors,
        )

    def _search_again_after_dropouts(
        self, X: Floats, codes: Booleans, search: _Search, sensitivity: float
    ) -> None:
        """Update ``search`` for the curves that have a flat fault with flanks.

        The flanks of two such dropouts look like the ends of one long fault between
        them. With the dropouts and their flanks as gaps, that confusion is gone.
        Only ``faulty`` and ``neighbors`` change. The other fields of the first search
        stay, as they describe the dropouts, which the second one does not see.
        """
        dropouts = search.faulty & (search.kinds == FaultKind.FLAT)
        flanks = self._flanks(search.readings, search.provisional, dropouts)
        rows = flanks.any(axis=(1, 2))
        if rows.any():
            known = codes | dropouts | flanks
            second = self._search(X[rows], known[rows], sensitivity)
            search.faulty[rows] = second.faulty
            search.neighbors[rows] = second.neighbors

    def _propose(
        self, X: Floats, readings: Floats, events: Booleans, sensitivity: float
    ) -> Diagnosis:
        """Stage 2: let the model mark what departs from the expected curve.

        It is told which channels are smooth, so that it does not take one for wrong all
        along merely because it differs from the neighbours.
        """
        smooth = self._step_limits[0].smooth_channels(
            np.where(events, np.nan, readings), self.events.at_sound_rest(readings)
        )
        return self._model.inspect(X, sensitivity, smooth)

    def _confirm(
        self,
        readings: Floats,
        proposed: Booleans,
        diagnosis: Diagnosis,
        sensitivity: float,
    ) -> tuple[Booleans, Booleans]:
        """Stage 3: return the proposed readings that are faults, and the stuck ones."""
        at_rest = self.events.at_rest(readings)
        without_rests = np.where(at_rest, np.nan, readings)
        flat_runs = proposed & (diagnosis.kinds == FaultKind.FLAT)
        flat_runs &= ~explained_by_rounding(without_rests, flat_runs, sensitivity)
        # A run at a resting value, such as 0, is a fault only if it is abrupt too.
        stuck = flat_runs & ~at_rest
        bad_channels = proposed & (diagnosis.kinds == FaultKind.CHANNEL)
        faulty = stuck | bad_channels

        undecided = Proposals(
            marks=proposed & ~faulty & ~self._explained_by_late_edges(diagnosis),
            flat_runs=flat_runs,
            changes=diagnosis.repaired - diagnosis.curves,
        )
        faulty |= self._abrupt_faults(readings, undecided, sensitivity)
        # A channel in which such faults are the majority is odd as a whole, and stays.
        confirmed_kinds = np.where(faulty, diagnosis.kinds, FaultKind.SOUND)
        return repairable_faults(confirmed_kinds), stuck

    def _explained_by_late_edges(self, diagnosis: Diagnosis) -> Booleans:
        """Mark the readings whose error is more than halved once edges are on time."""
        on_time = self._edges.on_time(diagnosis.curves)
        error = np.abs(diagnosis.curves - diagnosis.repaired)
        return np.asarray(np.abs(on_time - diagnosis.repaired) < error / 2)

    def _abrupt_faults(
        self, readings: Floats, proposals: Proposals, sensitivity: float
    ) -> Booleans:
        """Test each channel by itself, and then less what the others predict."""
        faulty = abrupt_faults(readings, proposals, self._step_limits[0], sensitivity)
        if len(self._step_limits) > 1:
            mixed = self._model.residual_models[1].mix(readings)
            # A gap in one channel is a gap in all mixed ones.
            proposals = proposals._replace(marks=proposals.marks & ~np.isnan(mixed))
            faulty |= abrupt_faults(mixed, proposals, self._step_limits[1], sensitivity)
        return faulty

    def _flanks(self, readings: Floats, repaired: Floats, faulty: Booleans) -> Booleans:
        """Stage 4: mark the slopes into the ``faulty`` readings and out of them."""
        errors = np.where(faulty, readings - repaired, 0)
        flanks = flanks_of(readings, errors, self._step_limits[0])
        return np.asarray(flanks & ~self.events.could_be_event(readings))

    def _new_values(self, curves: Floats, search: _Search) -> Floats:
        """Stage 5: return values, in the user's units, for the faulty readings."""
        model = self._model
        gaps = np.isnan(curves)
        unknown = search.faulty | gaps
        values = np.where(unknown, search.provisional, model.in_units(curves))
        rows = search.faulty.any(axis=(1, 2))
        if rows.any():
            # A repair must join real readings, so it extends over the gaps beside it.
            holes = with_adjoining(search.faulty[rows], gaps[rows])
            neighbors = search.neighbors[rows]
            values[rows] = fill_holes(model, values[rows], holes, neighbors)
        sound = np.where(unknown, np.nan, curves)
        values = clip_to_range(model.from_units(values), sound, self._extremes)
        values[unknown.all(axis=(1, 2))] = np.nan
        return values


def _channel_extremes(X: Floats) -> tuple[Floats, Floats]:
    """Return each channel's lowest and highest reading, as (n_channels, 1) arrays."""
    channels = with_channels(X).swapaxes(0, 1)
    readings = channels.reshape(len(channels), -1)
    low = np.fmin.reduce(readings, axis=1, keepdims=True)
    high = np.fmax.reduce(readings, axis=1, keepdims=True)
    return low, high
