"""What is left of one channel once its level and spread are taken out, and back."""

from typing import NamedTuple

import numpy as np

from ..._numerics.robust import (
    bridge,
    bridge_rows,
    column_medians,
    divide,
    median_of_positive,
    rms_distance,
)
from ..._typing import Floats
from .allowance import Allowance
from .design import Context, Design
from .fitting import Prediction, fit_regressions
from .profile import Profile
from .ridge import sizes_of
from .spread import log_sizes, rescale, total_size, widening
from .still import StillCurves
from .variables import Channel

_EXAMPLES = 64  # curves that show what a variable does
_FAR = 1e100  # its square is still finite


class Standardised(NamedTuple):
    """What is left of curves, in their units, at the spread of a typical context."""

    residuals: Floats
    log_spreads: Floats  # by which they were divided: see `spread`


class Response:
    """How one channel depends on the context.

    The regressions work on *offsets*: the distances from the median curve, in units of
    a typical one.
    """

    def fit(
        self, readings: Floats, context: Context, design: Design
    ) -> Standardised | None:
        """Return what is left of each curve without itself, or None if it is all."""
        self._usual = bridge(column_medians(readings))
        distances = rms_distance(readings, self._usual)
        self._unit = float(median_of_positive(distances[:, None])[0]) or 1.0
        offsets = self._offsets(readings)
        fitted = fit_regressions(offsets, context, design)
        if fitted is None:
            return None
        self._regressions, held_out = fitted
        self._range = np.nanmin(readings), np.nanmax(readings)
        residuals = bridge_rows(offsets - held_out.level)
        self._learn_allowances(residuals, context, design)
        scaled, logs = self._at_typical_spread(residuals, held_out, context)
        self._profile = Profile()
        scaled = self._profile.fit_apply(scaled, context, design)
        scaled = self._in_units(scaled, readings)
        self._still = StillCurves(readings, residuals, scaled)
        self._still.replace(readings, residuals, scaled)
        return Standardised(scaled, logs)

    def _offsets(self, readings: Floats) -> Floats:
        return divide(readings - self._usual, self._unit).clip(-_FAR, _FAR)

    def _learn_allowances(
        self, residuals: Floats, context: Context, design: Design
    ) -> None:
        level, link, spread, typical_logs = self._regressions
        rows = np.argsort(~context.is_complete, kind="stable")[:_EXAMPLES]
        linked = np.broadcast_to(link.predict(context.traces), residuals.shape)[rows]
        linked = linked - linked.mean(axis=0)
        noise = total_size(typical_logs)
        self._kept_in_gaps = noise / np.hypot(noise, np.median(sizes_of(linked)))
        self._allowances = []
        for variable, involves in zip(design.variables, design.involves, strict=True):
            features = context.features * involves
            effects = level.predict(features[rows])
            if isinstance(variable, Channel):
                effects += linked
            allowance = Allowance(effects, residuals[rows], spread.predict(features))
            self._allowances.append(allowance)

    def standardise(self, readings: Floats, context: Context) -> Standardised:
        """Return what is left of new curves."""
        predicted = self._regressions.predict(context)
        residuals = bridge_rows(self._offsets(readings) - predicted.level)
        scaled, logs = self._at_typical_spread(residuals, predicted, context)
        scaled = self._in_units(self._profile.apply(scaled, context), readings)
        self._still.replace(readings, residuals, scaled)
        return Standardised(scaled, logs)

    def _in_units(self, scaled: Floats, readings: Floats) -> Floats:
        scaled *= self._unit
        scaled[np.isnan(readings)] = np.nan
        return scaled

    def _at_typical_spread(
        self, residuals: Floats, predicted: Prediction, context: Context
    ) -> tuple[Floats, Floats]:
        """Return the residuals over their spreads, and the logs of those."""
        residuals = self._damp_gaps(residuals.copy(), context)
        _, variances, logs = predicted
        logs = logs + widening(logs, variances * context.is_complete)
        allowances = [
            (self._allowances[v], np.flatnonzero(doubts), doubts)
            for v, doubts in enumerate(context.doubts.T)
            if doubts.any()
        ]
        for allowance, rows, doubts in allowances:
            residuals[rows] = allowance.shrink(residuals[rows], doubts[rows])
        for allowance, rows, _ in allowances:
            own_logs = log_sizes(residuals[rows])
            logs[rows] = allowance.nearest_spread(logs[rows], own_logs)
        logs -= self._regressions.typical_logs
        return rescale(residuals, -logs), logs

    def _damp_gaps(self, residuals: Floats, context: Context) -> Floats:
        """Where a context channel has a gap, scale its effect down to the noise."""
        for trace in context.traces:
            rows = np.flatnonzero(trace.gaps.any(axis=1))
            own = residuals[rows]
            bridged = bridge_rows(np.where(trace.gaps[rows], np.nan, own))
            residuals[rows] = bridged + self._kept_in_gaps * (own - bridged)
        return residuals

    def restore(
        self, expected: Floats, left: Standardised, readings: Floats, context: Context
    ) -> Floats:
        """Turn what is expected of the residuals ``left`` into readings.

        A reading that is as expected keeps every bit. Any other value is within the
        range of the training curves.
        """
        level = self._usual + self._unit * self._regressions.predict(context).level
        filled = level + bridge_rows(readings - level)
        change = bridge_rows(expected) - bridge_rows(left.residuals)
        change = rescale(self._profile.undo(change, context), left.log_spreads)
        restored = (filled + change).clip(*self._range)
        is_as_expected = (expected == left.residuals) & ~np.isnan(readings)
        return np.where(is_as_expected, readings, restored)
