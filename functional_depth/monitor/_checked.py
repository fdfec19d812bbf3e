"""Carry verdicts over from the checked curves to those that are like them."""

from typing import NamedTuple

import numpy as np
from sklearn.metrics import pairwise_distances_argmin

from .._numerics.robust import center_and_spread
from .._numerics.rows import thin
from .._typing import Array, Booleans, Floats, Integers
from ..depths.default import CurveComparison
from ._memory import Memory
from ._regression import FaultRegression
from ._verdicts import FAULT, NORMAL, UNCHECKED
from ._window import WindowDetector

_WINDOW_CURVES = 200  # that the faults are set against; the time is cubic in them
# A curve is like a fault where the regression is so many robust standard deviations
# above the normal curves' values, within these limits.
_SPREADS = 3.0
_LEAST = 0.2  # less is a trace, which any new kind of curve may have
_MOST = 0.5  # more is nearer to a fault's value than to a normal curve's
_FEWEST_MISSED = 3  # faults that can discredit a run: one or two verdicts may be wrong
_STANDS_OUT = 0.9  # the quantile of the normal curves' values that faults must exceed
_BLOCK_ROWS = 256  # compared at a time, to bound memory: it changes no result


class Likeness(NamedTuple):
    """For each curve, the checked one that it is like."""

    verdicts: Integers  # `UNCHECKED` if there is none
    names: Array  # None if there is none
    strengths: Floats  # above 0, and at most 1

    @classmethod
    def none(cls, n_curves: int) -> "Likeness":
        names = np.full(n_curves, None)
        return cls(np.full(n_curves, UNCHECKED), names, np.ones(n_curves))


class CheckedCurves:
    """The checked curves of a memory, as a detector and its ``window`` see them."""

    def __init__(self, detector: WindowDetector, window: Floats, memory: Memory) -> None:
        last = detector.last
        checked = memory.take(memory.checked())
        self._comparison = CurveComparison(
            last._scorer.depth, window, last._layout.grid
        )
        self._curves = detector.curves_of(checked)
        self._verdicts = checked.records["verdict"]
        self._names = checked.records["name"]

        # Only a false alarm vouches for others: a usual curve would for any mild alarm.
        is_false_alarm = checked.records["was_alarm"] & (self._verdicts == NORMAL)
        passed = np.flatnonzero(~is_false_alarm & (self._verdicts == NORMAL))
        if len(passed):
            is_false_alarm[passed] = last._score(self._curves[passed]) < last.offset_
        self._false_alarms = np.flatnonzero(is_false_alarm)

        normal = window[:0]
        if FAULT in self._verdicts:
            passes = np.flatnonzero(last._score(window) >= last.offset_)
            normal = window[thin(passes, _WINDOW_CURVES)]
        verdicts = np.r_[self._verdicts, np.full(len(normal), UNCHECKED)]
        self._regression = self._fit(np.concatenate([self._curves, normal]), verdicts)
        self._threshold = _threshold(self._regression.held_out[verdicts != FAULT])

    def _fit(self, X: Floats, verdicts: Integers) -> FaultRegression:
        features = self._comparison.features(X)
        return FaultRegression(features, verdicts == FAULT, verdicts != UNCHECKED)

    def likeness(self, X: Floats, is_alarm: Booleans) -> Likeness:
        """Compare curves with the checked ones, given which the detector flags."""
        blocks = [slice(i, i + _BLOCK_ROWS) for i in range(0, len(X), _BLOCK_ROWS)]
        found = [self._compare(X[block], is_alarm[block]) for block in blocks]
        rows, strengths = map(np.concatenate, zip(*found, strict=True))
        verdicts = np.where(rows < 0, UNCHECKED, self._verdicts[rows])
        names = np.where(rows < 0, None, self._names[rows])  # type: ignore[call-overload]
        return Likeness(verdicts, names, strengths)

    def _compare(self, X: Floats, is_alarm: Booleans) -> tuple[Integers, Floats]:
        """Return the checked curve that each curve is like, or -1, and how much."""
        rows = np.full(len(X), -1)
        distances = self._regression.distances(self._comparison.features(X))
        contributions = self._regression.contributions(distances)
        strengths = contributions.sum(axis=1)
        like_fault = strengths > self._threshold
        if like_fault.any():
            faults = np.flatnonzero(self._verdicts == FAULT)
            rows[like_fault] = faults[contributions[like_fault].argmax(axis=1)]

        alarms = np.flatnonzero(is_alarm & (strengths <= _MOST))
        if len(alarms) and len(self._false_alarms):
            to_false_alarms = distances[np.ix_(alarms, self._false_alarms)]
            nearest = self._false_alarms[to_false_alarms.argmin(axis=1)]
            margins = self._margins(X[alarms], self._curves[nearest])
            passes = margins > 0
            rows[alarms[passes]] = nearest[passes]
            strengths[alarms[passes]] = margins[passes]

        # A checked curve itself keeps its verdict, whatever those of its neighbours.
        queries, checked = np.nonzero(distances[:, : len(self._verdicts)] == 0)
        rows[queries] = checked
        strengths[queries] = 1
        return rows, strengths.clip(max=1)

    def _margins(self, X: Floats, others: Floats) -> Floats:
        """Return a positive number for each curve that is normal beside the other.

        It must also score better there than in the window.
        """
        ensemble, fence = self._comparison.ensemble, self._comparison.fence
        least = np.maximum(fence, ensemble.combine(ensemble.scores(X)))
        return np.asarray((ensemble.depths_beside(X, others) - least) / -fence)

    def same_kind(self, X: Floats, faults: Floats) -> Booleans:
        """Mark the curves that are normal beside a fault, if none stands out from them.

        Faults that do stand out, as a small dent does, say nothing of those curves.
        """
        if len(faults) < _FEWEST_MISSED:
            return np.zeros(len(X), bool)
        features = self._comparison.features
        nearest = pairwise_distances_argmin(features(X), features(faults))
        beside = self._comparison.ensemble.depths_beside(X, faults[nearest])
        is_beside = beside >= self._comparison.fence
        alike = thin(X[is_beside], _WINDOW_CURVES)
        if not len(alike):
            return is_beside
        verdicts = np.repeat([FAULT, UNCHECKED], [len(faults), len(alike)])
        held_out = self._fit(np.concatenate([faults, alike]), verdicts).held_out
        at_faults, at_others = np.split(held_out, [len(faults)])
        return is_beside & (np.median(at_faults) <= np.quantile(at_others, _STANDS_OUT))


def _threshold(at_normal: Floats) -> float:
    center, spread = center_and_spread(at_normal[:, None])
    return float((center + _SPREADS * spread)[0].clip(_LEAST, _MOST))
