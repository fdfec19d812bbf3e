"""What ``explain`` returns: arrays by name, which also make a table."""

from typing import Any, NamedTuple

import numpy as np
from sklearn.utils import Bunch

from .._faults.reasons import Explanation
from .._numerics.channels import with_channels
from .._typing import Array, Booleans, Floats, Integers
from .._validation import Description, as_index, clock_of, require_pandas
from ..depths.base import MemberScores

NO_READINGS = "no readings"


class Evidence(NamedTuple):
    """What a table and a picture need beside the fields of an explanation."""

    curves: Description  # as the detector got them, under the user's labels
    scores: Floats
    p_values: Floats
    seen: Floats | None
    normal: Floats | None  # training curves that pass


class Report(Bunch):
    """The fields of :meth:`DepthOutlierDetector.explain`, and a table of them."""

    _evidence: Evidence

    def __init__(self, evidence: Evidence, fields: dict[str, Any]) -> None:
        super().__init__(**fields)
        # A Bunch would make a field of the attribute.
        object.__setattr__(self, "_evidence", evidence)

    def __reduce__(self) -> tuple[Any, ...]:
        """Keep the training curves out of a pickle."""
        return Report, (self._evidence._replace(normal=None), dict(self))

    def to_frame(self) -> Any:
        """Return a pandas frame with a row for each curve: see :func:`explain`."""
        pd = require_pandas("to_frame")
        curves, scores, p_values, seen, _ = self._evidence
        rows = np.arange(len(scores))
        at_peak = rows, self.channel, self.peak
        observed = with_channels(curves.values)[at_peak]
        expected = with_channels(self.expected)[at_peak]
        region = with_channels(self.region)[rows, self.channel]
        region[rows, self.peak] = True
        last = region.shape[1] - 1 - region[:, ::-1].argmax(axis=1)
        has_readings = self.reason != NO_READINGS
        is_located = self.is_outlier & has_readings
        clock = _clock(curves)

        def where(values: Array | Any, is_known: Booleans) -> Any:
            return pd.Series(values).infer_objects().where(is_known)

        def times(columns: Integers, is_known: Booleans) -> Any:
            return where(clock[columns], is_known)

        table = {
            "is_outlier": self.is_outlier,
            "score": scores,
            "p_value": p_values,
            "reason": where(self.reason, self.is_outlier),
            "channel": where(self.channel_names[self.channel], has_readings),
            "start": times(region.argmax(axis=1), is_located),
            "end": times(last, is_located),
            "peak": times(self.peak, has_readings),
            "observed": observed,
            "expected": expected,
            "difference": observed - expected,
            "seen": seen,
        }
        frame = pd.DataFrame(table)
        if curves.rows is not None:
            # A level that is named like a column, as "start" is, could not be reset.
            index = as_index(curves.rows)
            names = [f"curve_{name}" if name in table else name for name in index.names]
            frame.index = index.set_names(names)
        return frame


def make_report(
    evidence: Evidence,
    is_outlier: Booleans,
    why: Explanation,
    members: MemberScores,
    is_empty: Booleans,
) -> Report:
    """Gather the fields. Those of an empty curve say only that it has no readings."""
    values = evidence.curves.values
    departure = why.departure[np.arange(len(values)), why.channel]
    names = np.array(members.names, dtype=object)
    fields = {
        "is_outlier": is_outlier,
        "member": names[members.deciding],
        "reason": why.reason,
        "member_names": names,
        "member_scores": members.scores,
        "channel": why.channel,
        "channel_names": np.array(evidence.curves.layout.channels, dtype=object),
        "expected": why.expected.reshape(values.shape),
        "departure": why.departure.reshape(values.shape),
        "peak": np.nan_to_num(departure, nan=-1.0).argmax(axis=1),
        "region": why.region.reshape(values.shape),
    }
    blanks = {
        "member": "",
        "reason": NO_READINGS,
        "member_scores": np.nan,
        "expected": values[is_empty],  # a context channel is as it was given
        "departure": np.nan,
        "peak": 0,
        "region": False,
    }
    for name, blank in blanks.items():
        fields[name][is_empty] = blank
    return Report(evidence, fields)


def _clock(curves: Description) -> Any:
    """Return the points as a pandas index: their times, labels or else numbers."""
    import pandas as pd

    if curves.points is None:
        return pd.RangeIndex(curves.values.shape[-1])
    labels = pd.Index(curves.points, tupleize_cols=False)
    clock = clock_of(curves.points)
    is_as_given = clock is None or isinstance(labels, pd.DatetimeIndex)  # with its zone
    return labels if is_as_given else pd.Index(clock)
