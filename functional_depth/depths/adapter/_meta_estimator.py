"""The base of the estimators that have a ``depth`` parameter."""

from ..._base import CurveEstimator
from ..._typing import DepthLike, Shape
from ..._validation import Layout
from ..base import Depth
from ._conversion import allows_nan, as_depth


class DepthMetaEstimator(CurveEstimator):
    """An estimator that accepts whatever its depth accepts."""

    depth: DepthLike
    # Defaults for subclasses whose constructor does not take these.
    n_jobs: int | None = None
    verbose: bool = False

    def _make_depth(self) -> Depth:
        return as_depth(self.depth, self._depth_layout(), self.n_jobs, self.verbose)

    def _depth_layout(self) -> Layout:
        """Return the layout of the curves that the depth gets."""
        return self._layout

    def _allows_nan(self) -> bool:
        return allows_nan(self.depth)

    def _compares_points(self, shape: Shape) -> bool:
        return not as_depth(self.depth).facts(shape).transforms
