"""Compare single curves with each other, under the views of the default depth."""

import math
from collections.abc import Iterator

import numpy as np

from ..._numerics.channels import side_by_side
from ..._numerics.robust import column_medians, divide, median_of_positive
from ..._typing import Booleans, Floats
from ..base import Depth
from . import _constants as c
from ._default_ensemble import DefaultEnsemble, auto_fence
from ._neighbors import departures


class CurveComparison:
    """Measures how alike curves are, on the scale of the sample ``X``.

    ``depth`` was fitted to that sample. If it is the default depth, its views are
    shared. Any other depth has none, so they are learnt here.
    """

    def __init__(self, depth: Depth, X: Floats, grid: Floats | None) -> None:
        ensemble = getattr(depth.estimator, "_ensemble", None)
        if not isinstance(ensemble, DefaultEnsemble):
            ensemble = DefaultEnsemble(X, grid, None)
        self._ensemble = ensemble
        self._fence = auto_fence(len(X))
        extractor = ensemble.extractor
        self._centers = []
        self._radii = []
        for view, least in zip(extractor.reference, extractor.resolutions, strict=True):
            table = side_by_side(view)
            center = column_medians(table)
            radius = median_of_positive(np.linalg.norm(table - center, axis=1))
            self._centers.append(center)
            self._radii.append(max(float(radius), least))

    def features(self, X: Floats) -> Floats:
        """Return all views side by side, so that a typical row has a norm of about 1.

        Large features grow only as a logarithm. So huge faults of one kind are near
        each other, though they differ by far more than normal curves do.
        """
        views = self._ensemble.extractor.features(X)
        tables = []
        for view, center, radius in zip(views, self._centers, self._radii, strict=True):
            limit = c.SOFT_LIMIT / math.sqrt(len(center))
            scaled = divide(side_by_side(view) - center, limit * radius)
            tables.append(limit * np.arcsinh(scaled))
        return np.hstack(tables) / math.sqrt(len(tables))

    def are_beside(self, X: Floats, others: Floats) -> Booleans:
        """Tell which curves are as near to ``others`` as normal ones to the sample."""
        features = self._ensemble.extractor.features
        depths = self._ensemble.depths_beside(X, features(X), features(others))
        return np.asarray(depths >= self._fence)

    def margins(self, X: Floats, others: Floats) -> Floats:
        """Return a positive number for each curve that departs as ``others`` do.

        A departure is from a curve's own neighbours, so that an event is the same at
        any usual level. Beside theirs, it must score above the fence, and above the
        curve's depth in the sample. A close match has a margin of about 1.
        """
        ensemble = self._ensemble
        beside = ensemble.depths_beside(X, *map(self._departures, (X, others)))
        least = np.maximum(self._fence, ensemble.combine(ensemble.scores(X)))
        return np.asarray((beside - least) / -self._fence)

    def _departures(self, X: Floats) -> Iterator[Floats]:
        extractor = self._ensemble.extractor
        return map(departures, extractor.reference, extractor.features(X))
