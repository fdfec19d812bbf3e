"""What is left of one channel once its level and spread are taken out, and back."""

import numpy as np

from ..._numerics.channels import is_constant
from ..._numerics.robust import (
    bridge,
    bridge_rows,
    column_medians,
    divide,
    median_of_positive,
    rms_distance,
)
from ..._sample import describe_channels
from ..._typing import Floats
from .allowance import Allowance
from .design import Context, Design
from .fitting import Prediction, fit_regressions
from .profile import Profile
from .ridge import sizes_of
from .spread import log_sizes, rescale, total_size, widening
from .still import StillCurves, keep_stuck_runs
from .variables import Channel

_EXAMPLES = 64  # curves that show what a variable does
_FAR = 1e100  # less than `divide` allows, as residuals are scaled up, and then squared


class Response:
    """How one channel depends on the context.

    The regressions work on *offsets*: the distances from the median curve, in units of
    a typical one. A *standardised* curve is the median curve plus the residual, scaled
    to that typical distance. So the less the context explains, the closer it is to the
    readings, and the depth still sees their shape.

    Attributes
    ----------
    usual : ndarray of shape (n_points,)
        The median curve.
    """

    def fit(self, readings: Floats, context: Context, design: Design) -> Floats | None:
        """Standardise each curve without itself, if context tells anything of them."""
        (self._channel,) = describe_channels(readings)
        readings = self._channel.snap(readings)
        self.usual = bridge(column_medians(readings))
        distances = rms_distance(readings, self.usual)
        self._unit = float(median_of_positive(distances[:, None])[0]) or 1.0
        offsets = self.offsets(readings)
        fitted = fit_regressions(offsets, context, design)
        if fitted is None:
            return None
        self._regressions, held_out = fitted
        # Equal values, as rounding makes, must stay equal.
        if self._channel.is_one_number:
            held_out = self._regressions.predict(context)
        self._range = np.nanmin(readings), np.nanmax(readings)
        residuals = bridge_rows(offsets - held_out.level)
        self._learn_allowances(residuals, context, design)
        scaled, _ = self._over_spreads(residuals, held_out, context)
        self._profile = Profile()
        scaled = self._profile.fit_apply(scaled, context, design)
        self._still = StillCurves(readings, residuals, scaled, self._channel)
        return self._as_curves(scaled, readings, residuals, held_out)

    def offsets(self, readings: Floats) -> Floats:
        return divide(readings - self.usual, self._unit).clip(-_FAR, _FAR)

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

    def standardise(self, readings: Floats, context: Context) -> Floats:
        """Standardise new curves."""
        readings = self._channel.snap(readings)
        predicted = self._regressions.predict(context)
        residuals = bridge_rows(self.offsets(readings) - predicted.level)
        scaled, _ = self._over_spreads(residuals, predicted, context)
        scaled = self._profile.apply(scaled, context)
        return self._as_curves(scaled, readings, residuals, predicted)

    def _as_curves(
        self, scaled: Floats, readings: Floats, residuals: Floats, predicted: Prediction
    ) -> Floats:
        if self._channel.is_one_number:  # rounding errors would pass for a texture
            is_flat = is_constant(readings)
            scaled[is_flat] = scaled[is_flat].mean(axis=1, keepdims=True)
        scaled[np.isnan(readings)] = np.nan
        self._still.replace(readings, residuals, scaled)
        scaled *= self._unit
        scaled += self.usual
        level = predicted.level + self.usual / self._unit
        keep_stuck_runs(scaled, readings, level, noise=np.exp(predicted.logs[:, 1]))
        return scaled

    def _over_spreads(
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
        typical = self._regressions.typical_logs
        logs -= typical - np.log(total_size(typical))
        return rescale(residuals, -logs), logs

    def _damp_gaps(self, residuals: Floats, context: Context) -> Floats:
        """Where a context channel has a gap, scale its effect down to the noise."""
        for trace in context.traces:
            rows = np.flatnonzero(trace.gaps.any(axis=1))
            own = residuals[rows]
            bridged = bridge_rows(np.where(trace.gaps[rows], np.nan, own))
            residuals[rows] = bridged + self._kept_in_gaps * (own - bridged)
        return residuals

    def restore(self, expected: Floats, readings: Floats, context: Context) -> Floats:
        """Turn what is expected of standardised curves into readings.

        These are kept within the range of the training curves.
        """
        predicted = self._regressions.predict(context)
        residuals = bridge_rows(self.offsets(readings) - predicted.level)
        scaled, logs = self._over_spreads(residuals, predicted, context)
        scaled = self._profile.apply(scaled, context)
        change = bridge_rows(self.offsets(expected)) - scaled
        change = rescale(self._profile.undo(change, context), logs)
        offsets = predicted.level + residuals + change
        return np.asarray((self.usual + self._unit * offsets).clip(*self._range))
