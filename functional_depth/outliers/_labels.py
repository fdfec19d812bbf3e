"""Follow curves through the steps of a pipeline, whose arrays lose their labels."""

import copy
from typing import Any, NamedTuple

import numpy as np
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline

from .._base import CurveTransformer
from .._numerics.channels import side_by_side, with_channels
from .._typing import CurvesLike, Floats, GridLike
from .._validation import (
    Curve,
    Description,
    Layout,
    as_separate_curves,
    check_grid,
    clock_of,
    describe,
    is_numbered,
    is_ragged,
    names_of,
    quietly,
    shared_clock,
)
from ..depths.adapter import active_steps

_HOLE = 20  # median steps: an irregular clock hardly ever pauses so long


class Labels(NamedTuple):
    """What is known of curves beside their values. A field is empty if it is not."""

    names: Any = None  # of the curves
    seen: Floats | None = None  # the share of each curve's readings that are there
    channels: tuple[str, ...] = ()
    points: Any = None
    shape: tuple[int, ...] = ()  # of the curves as an array, or just their number

    @classmethod
    def of(cls, X: CurvesLike) -> "Labels":
        """Read the labels of any input: a foreign step may take what is no curves."""
        try:
            with quietly():
                return cls._of_list(X) if is_ragged(X) else cls._of_table(X)
        except (ValueError, TypeError):
            names = names_of(X)
            return cls() if names is None else cls(names, shape=(len(names),))

    @classmethod
    def _of_table(cls, X: CurvesLike) -> "Labels":
        table = describe(X, allow_nan=lambda: True, owner="", allow_empty=True)
        seen = (~np.isnan(side_by_side(table.values))).mean(axis=1)
        points = table.points if table.grid is None else table.grid
        channels = table.layout.channel_names
        return cls(names_of(X), seen, channels, points, table.values.shape)

    @classmethod
    def _of_list(cls, X: CurvesLike) -> "Labels":
        curves = as_separate_curves(X, allow_empty=True)
        channels = next((c.channels for c in curves if not c.is_empty), ())
        points = shared_clock([curve.clock for curve in curves])
        return cls(
            names_of(X),
            np.array(list(map(_share_seen, curves))),
            channels,
            points,
            (len(curves),),
        )

    def after(self, step: Any, output: CurvesLike) -> "Labels":
        """Return the labels of what a step has made of these curves."""
        own = Labels.of(output)
        if own.shape[:1] != self.shape[:1]:
            return own
        seen = own.seen if self.seen is None else self.seen
        if isinstance(step, CurveTransformer):
            channels = step._output_channels(self.channels)
            named = () if isinstance(channels, range) else tuple(map(str, channels))
            points = step._output_points(self.points)
            return Labels(self.names, seen, named, points, own.shape)
        # A foreign step keeps what it does not label anew, if it keeps the shape.
        names = self.names if is_numbered(own.names) else own.names
        if own.shape != self.shape:
            return own._replace(names=names, seen=seen)
        return self._replace(names=names, channels=own.channels or self.channels)

    def put_on(
        self, curves: Description, fitted: Layout, grid: GridLike
    ) -> Description:
        """Return a copy of a detector's input, under the best labels that are known."""
        n_channels, n_points = with_channels(curves.values).shape[1:]
        clocks = grid, self.points, fitted.grid, clock_of(fitted.labels or None)
        points = next((c for c in clocks if c is not None and len(c) == n_points), None)
        channels = fitted.channel_names or self.channels
        return Description(
            curves.values.copy(),
            points=copy.copy(points),
            channels=channels if len(channels) == n_channels else None,
            rows=self.names,
            oriented=True,
        )


def _share_seen(curve: Curve) -> float:
    """Count the rows that a long hole in the clock lacks as missing too."""
    if curve.is_empty:
        return 0.0
    n_channels, n_rows = curve.values.shape
    if curve.clock is not None and n_rows > 1:
        intervals = np.abs(np.diff(check_grid(curve.clock, curve.values.shape)))
        steps = np.round(intervals / np.median(intervals))
        n_rows += int((steps[steps > _HOLE] - 1).sum())
    return float((~np.isnan(curve.values)).sum() / (n_channels * n_rows))


def through(
    steps: list[Any], X: CurvesLike, labels: Labels
) -> tuple[CurvesLike, Labels]:
    """Transform curves by fitted steps, and return them with their labels."""
    for step in steps:
        if isinstance(step, FrozenEstimator):
            X, labels = through([step.estimator], X, labels)
        elif isinstance(step, Pipeline):
            X, labels = through(active_steps(step), X, labels)
        else:
            X = step.transform(X)
            labels = labels.after(step, X)
    return X, labels
