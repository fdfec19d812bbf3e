"""The depth-depth plot."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from sklearn.base import clone

from .._typing import Array, CurvesLike, DepthLike, Floats
from .._validation import as_text, quote_some
from ..classification import DepthTransformer
from . import _drawing as draw
from ._inputs import is_fitted


class DDPlotDisplay(draw.Display):
    """Each curve's depth in one group against its depth in another.

    Groups of one distribution lie along the diagonal. A shift pulls them to its two
    sides, and a difference in spread bends both to one side. Build it with
    :meth:`from_estimator`.

    Parameters
    ----------
    depths : ndarray of shape (n_curves, 2)
        Each curve's depth in the two groups.
    y : ndarray of shape (n_curves,)
        Each curve's group.
    classes : sequence of length 2
        The groups, in the order of the columns.

    Attributes
    ----------
    ax_, figure_
        The axes and the figure.

    Examples
    --------
    >>> from functional_depth import datasets, plotting
    >>> weather = datasets.load_canadian_weather()
    >>> atlantic = weather.regions == "Atlantic"
    >>> display = plotting.DDPlotDisplay.from_estimator("gbd", weather.data, atlantic)
    """

    def __init__(self, *, depths: Floats, y: Array, classes: Sequence[Any]) -> None:
        self.depths = depths
        self.y = y
        self.classes = classes

    @classmethod
    def from_estimator(
        cls, estimator: DepthLike, X: CurvesLike, y: Any, *, ax: Any = None
    ) -> Self:
        """Draw the curves ``X`` of the two groups ``y``.

        ``estimator`` is a fitted :class:`~functional_depth.DepthTransformer`, or any
        depth, which is then fitted to each group.
        """
        if not isinstance(estimator, DepthTransformer):
            estimator = DepthTransformer(estimator)
        if not is_fitted(estimator):
            estimator = clone(estimator).fit(X, y)
        classes = [] if estimator.classes_ is None else estimator.classes_.tolist()
        depths = np.asarray(estimator.transform(X))
        y = np.ravel(y)
        if len(classes) != 2 or len(y) != len(depths) or not np.isin(y, classes).all():
            raise ValueError(
                f"A DD-plot compares two groups, but the depths are for "
                f"[{quote_some(classes)}] and y holds "
                f"{quote_some(np.unique(y).tolist())}. Give each curve one of two "
                "labels."
            )
        return cls(depths=depths, y=y, classes=classes).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = self._use_axes(ax, (5, 5))
        size = draw.marker_size(len(self.y), usual=24)
        styles = (draw.BLUE, "o"), (draw.RED, "^")
        for label, (color, marker) in zip(self.classes, styles, strict=True):
            points = self.depths[self.y == label]
            ax.scatter(
                *points.T, s=size, color=color, marker=marker, label=as_text(label)
            )
        diagonal = [self.depths.min(), self.depths.max()]
        ax.plot(diagonal, diagonal, color=draw.GREY, lw=1, zorder=0)
        ax.set_xlabel(f"depth in {as_text(self.classes[0])}", parse_math=False)
        ax.set_ylabel(f"depth in {as_text(self.classes[1])}", parse_math=False)
        ax.set_box_aspect(1)
        draw.legend_above(ax)
        return self
