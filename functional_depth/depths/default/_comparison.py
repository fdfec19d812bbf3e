"""Compare single curves with each other, under the views of the default depth."""

import math

import numpy as np

from ..._numerics.channels import side_by_side
from ..._numerics.robust import column_medians, divide, median_of_positive
from ..._typing import Floats
from ..base import Depth
from . import _constants as c
from ._default_ensemble import DefaultEnsemble, auto_fence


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
        self._fence = auto_fence(len(X)) - c.BESIDE_ONE_CURVE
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

        Large features grow only as a logarithm. So gross faults of one kind are near
        each other, though they differ by far more than normal curves do.
        """
        views = self._ensemble.extractor.features(X)
        tables = []
        for view, center, radius in zip(views, self._centers, self._radii, strict=True):
            limit = c.SOFT_LIMIT / math.sqrt(len(center))
            departures = divide(side_by_side(view) - center, limit * radius)
            tables.append(limit * np.arcsinh(departures))
        return np.hstack(tables) / math.sqrt(len(tables))

    def margins(self, X: Floats, others: Floats, over_sample: bool) -> Floats:
        """Return a positive number for each curve that is normal beside ``others``.

        It is about 1 for one that is as near to them as usual curves are to each other.
        With ``over_sample``, a curve must also score better there than in the sample.
        """
        ensemble = self._ensemble
        least = np.full(len(X), self._fence)
        if over_sample:
            least = np.maximum(least, ensemble.combine(ensemble.scores(X)))
        return np.asarray((ensemble.depths_beside(X, others) - least) / -self._fence)
