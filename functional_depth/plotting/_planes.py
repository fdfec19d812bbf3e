"""Detectors that turn each curve into a point in a plane."""

from typing import Any, ClassVar, Self

import numpy as np

from .._typing import CurvesLike, Floats
from ..outliers import MagnitudeShapeDetector, Outliergram
from . import _drawing as draw
from ._inputs import Labels, fitted, read_curves


class PlaneDisplay(draw.Display):
    """One point for each curve, and the boundary beyond which it is flagged."""

    _detector: ClassVar[type]
    _axis_labels: ClassVar[tuple[str, str]]

    def __init__(
        self, *, points: Floats, decisions: Floats, boundary: Floats, labels: list[str]
    ) -> None:
        self.points = points
        self.decisions = decisions
        self.boundary = boundary
        self.labels = labels

    @classmethod
    def from_estimator(
        cls, estimator: Any, X: CurvesLike, *, labels: Labels = None, ax: Any = None
    ) -> Self:
        """Place and draw ``X``; an unfitted detector is fitted as a copy."""
        detector = fitted(estimator, X, cls._detector)
        return cls(
            points=cls._points(detector, X),
            decisions=detector.decision_function(X),
            boundary=detector.boundary(),
            labels=read_curves(X, labels=labels).labels,
        ).plot(ax)

    @staticmethod
    def _points(detector: Any, X: CurvesLike) -> Floats:
        return np.asarray(detector.coordinates(X))

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = self._use_axes(ax, (6.5, 4.5))
        flagged = self.decisions < 0
        points = self.points
        x_label, y_label = self._axis_labels
        if points.shape[1] > 2:  # a magnitude for each channel, and then the shape
            norms = np.linalg.norm(points[:, :-1], axis=1)
            points = np.column_stack([norms, points[:, -1]])
            x_label = f"norm of the {x_label}"
        size = draw.marker_size(len(points), usual=20)
        ax.scatter(*points[~flagged].T, s=size, color=draw.BLUE, label="not flagged")
        ax.scatter(
            *points[flagged].T,
            s=1.5 * size,
            color=draw.RED,
            marker="^",
            label="flagged",
        )
        if len(self.boundary):
            ax.plot(*self.boundary.T, color="black", ls="--", lw=1, label="boundary")
        ax.margins(0.08)
        ax.set(xlabel=x_label, ylabel=y_label)
        named = draw.worst_first(self.decisions, draw.MAX_NAMES)
        names = [self.labels[i] for i in named]
        draw.name_points(ax, points[named], names, [draw.RED] * len(named))
        draw.legend_above(ax)
        return self


class OutliergramDisplay(PlaneDisplay):
    """The outliergram: curves far below the parabola have an unusual shape.

    Build it with :meth:`from_estimator`. Every curve is drawn, and the eight worst
    outliers are named. One that is an outlier only once it is shifted back to the
    sample is drawn where the shift puts it.

    Parameters
    ----------
    points : ndarray of shape (n_curves, 2)
        Each curve's MEI and MBD.
    decisions : ndarray of shape (n_curves,)
        Their ``decision_function``, which is negative for outliers.
    boundary : ndarray of shape (n_vertices, 2)
        The line on which it is zero.
    labels : list of str
        The curves' names.

    Examples
    --------
    >>> from functional_depth import Outliergram, datasets, plotting
    >>> X = datasets.load_canadian_weather().data
    >>> display = plotting.OutliergramDisplay.from_estimator(Outliergram().fit(X), X)
    """

    _detector = Outliergram
    _axis_labels = "modified epigraph index", "modified band depth"

    @staticmethod
    def _points(detector: Any, X: CurvesLike) -> Floats:
        return np.asarray(detector.coordinates(X, shifted=True))


class MagnitudeShapeDisplay(PlaneDisplay):
    """The MS-plot: shifted curves lie to the sides, and oddly shaped ones high up.

    Build it with :meth:`from_estimator`. Every curve is drawn, and the eight worst
    outliers are named.

    Parameters
    ----------
    points : ndarray of shape (n_curves, 2)
        Each curve's MO and VO. With an MO for each channel, their norm is drawn.
    decisions, boundary, labels
        See :class:`OutliergramDisplay`.

    Examples
    --------
    >>> from functional_depth import MagnitudeShapeDetector, datasets, plotting
    >>> X = datasets.load_canadian_weather().data
    >>> detector = MagnitudeShapeDetector().fit(X)
    >>> display = plotting.MagnitudeShapeDisplay.from_estimator(detector, X)
    """

    _detector = MagnitudeShapeDetector
    _axis_labels = "magnitude outlyingness (MO)", "shape outlyingness (VO)"
