"""Take a run of unchecked alarms for the new normal, and take it back if it is not."""

import numpy as np

from .._numerics.rows import thin
from .._typing import Array, Floats, Integers
from .._validation import quote, warn
from ..depths.default import CurveComparison
from ._fault_regression import NORMAL_CURVES, FaultRegression
from ._memory import RUN_LENGTH, Memory
from ._verdicts import FAULT, UNCHECKED
from ._window import WindowDetector

_MIN_MISSED = 3  # faults that take a run back, as one or two verdicts may be wrong
_STANDS_OUT = 0.9  # the quantile of the other curves' values that faults must exceed


def recent_alarms(memory: Memory, since: int) -> Integers:
    """Return the unchecked alarms that may be in a run with curve ``since``."""
    records = memory.records
    is_recent = records["number"] > since - RUN_LENGTH
    is_unchecked = records["verdict"] == UNCHECKED
    return np.flatnonzero(is_recent & is_unchecked & records["was_alarm"])


def runs_among(memory: Memory, alarms: Integers) -> Integers:
    """Return those of the rows that are in a run, and were not known to be."""
    records = memory.records[alarms]
    ends = np.searchsorted(records["number"], records["number"] + RUN_LENGTH)
    in_run = np.zeros(len(alarms), bool)
    for start, end in enumerate(ends):
        in_run[start:end] |= end - start > RUN_LENGTH / 2
    return np.asarray(alarms[in_run & ~records["was_in_run"]])


def warn_of_run(names: Array) -> None:
    if len(names) == 1:
        subject = f"1 unchecked alarm (curve {quote(names[0])}) is"
    else:
        span = f"curves {quote(names[0])} to {quote(names[-1])}"
        subject = f"{len(names)} unchecked alarms ({span}) are"
    warn(
        f"{subject} taken for the new normal, as most of {RUN_LENGTH} successive "
        "curves were alarms. If the machine is at fault, undo this: pass the run's "
        "curves to partial_fit again, with the verdict -1."
    )


def taken_by_mistake(
    memory: Memory, detector: WindowDetector, comparison: CurveComparison
) -> Integers:
    """Return the curves since a run that are of one kind with faults which now pass.

    The detector has got used to that kind, and so many of it in the window would
    outweigh a few verdicts.
    """
    records = memory.records
    is_taken = records["is_admitted"] & (records["verdict"] == UNCHECKED)
    is_recent = is_taken.cumsum() > 0  # older curves are held only for their verdicts
    since_run = (is_recent & records["was_in_run"]).cumsum() > 0
    faults = np.flatnonzero(since_run & (records["verdict"] == FAULT))
    taken = np.flatnonzero(since_run & is_taken)
    if len(faults) < _MIN_MISSED or not len(taken):
        return taken[:0]
    confirmed = detector.curves_of(memory.take(faults))
    missed = confirmed[~detector.flags(confirmed)]
    if len(missed) < _MIN_MISSED:
        return taken[:0]
    curves = detector.curves_of(memory.take(taken))
    is_alike = comparison.are_beside(curves, missed)
    if not is_alike.any() or _stand_out(missed, curves[is_alike], comparison):
        return taken[:0]
    return np.asarray(taken[is_alike])


def _stand_out(faults: Floats, others: Floats, comparison: CurveComparison) -> bool:
    """Tell whether the faults share a mark that the others lack, such as a dent."""
    others = thin(others, NORMAL_CURVES)
    features = comparison.features(np.concatenate([faults, others]))
    verdicts = np.repeat([FAULT, UNCHECKED], [len(faults), len(others)])
    held_out = FaultRegression(features, verdicts).held_out
    at_faults, at_others = np.split(held_out, [len(faults)])
    return bool(np.median(at_faults) > np.quantile(at_others, _STANDS_OUT))
