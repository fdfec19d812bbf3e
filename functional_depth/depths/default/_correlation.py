"""A view: how much of each channel's departure the others fail to explain."""

import numpy as np

from ..._kernels.regression import unexplained
from ..._numerics.robust import RESOLUTION, column_medians, typical
from ..._typing import Booleans, Floats
from . import _constants as c
from ._views import FeatureScale, View, ViewInput
from ._zero_inflation import mostly_agree


class ChannelRegression:
    """Predicts each channel from the others: its departures, and their slopes.

    A channel in which most curves agree exactly has no scatter to explain, and is left
    out.
    """

    def __init__(self, usual: Floats) -> None:
        self._median = column_medians(usual)
        sizes = np.abs(usual - self._median).max(axis=2)
        self._scatters = ~mostly_agree(sizes > RESOLUTION)
        self._precisions = [robust_precision(part) for part in self._parts(usual)]

    def _parts(self, X: Floats) -> tuple[Floats, Floats]:
        departures = (X - self._median) * self._scatters[:, None]
        return departures, np.diff(departures)

    def activity(self, usual: Floats) -> Floats:
        """Return each channel's usual error at each point, over its mean."""
        errors = self._precisions[0] @ self._parts(usual)[0]
        sizes = np.abs(errors).mean(axis=0) + RESOLUTION
        return np.asarray(sizes / sizes.mean(axis=1, keepdims=True))

    def errors(self, X: Floats) -> tuple[Floats, Floats]:
        """Return the mean errors where curves are seen, and how much they rest on.

        A filled gap follows its own channel alone, and so would look out of step.
        """
        both = map(unexplained, self._parts(X), self._precisions)
        sizes, shares = np.stack(list(both), axis=-1)
        return sizes, shares * self._scatters[:, None]


def robust_precision(X: Floats) -> Floats:
    """Invert the channels' scatter; no curve weighs more than the median one."""
    scatters = X @ X.transpose(0, 2, 1)
    precision = identity = np.eye(X.shape[1])
    for _ in range(4):
        sizes = np.tensordot(scatters, precision)
        weights = 1 / np.maximum(sizes, typical(sizes) or 1.0)
        scatter = np.tensordot(weights, scatters, 1) / weights.sum()
        ridge = c.RIDGE * scatter.diagonal().mean() or 1.0
        precision = np.linalg.inv(scatter + ridge * identity)
    return precision


class CorrelationView(View):
    """The log of a regression's errors, drawn to the usual as far as a curve is unseen.

    ``held_out`` has the reference curves' own, each from a regression without it.
    """

    def __init__(
        self, holed: Floats, filled: Floats, folds: list[tuple[Booleans, Booleans]]
    ) -> None:
        self.resolution = 1e-6
        sizes, shares = np.empty((2, *holed.shape[:2], 2))
        for fold, rest in folds:
            sizes[fold], shares[fold] = ChannelRegression(filled[rest]).errors(
                holed[fold]
            )
        usual = np.any([rest for _, rest in folds], axis=0)
        self._regression = ChannelRegression(filled[usual])
        self._usual = typical(sizes[usual]) + RESOLUTION
        self._activity = self._regression.activity(filled[usual])
        self.held_out = self._logs(holed, sizes, shares)

    def _logs(self, holed: Floats, sizes: Floats, shares: Floats) -> Floats:
        # What is seen of a curve may be its idle part, where all curves err less.
        seen = ~np.isnan(holed)
        active = (self._activity * seen).sum(axis=2) / np.maximum(1, seen.sum(axis=2))
        ratios = (sizes / self._usual + c.NEGLIGIBLE) / (
            active[..., None] + c.NEGLIGIBLE
        )
        return np.asarray(np.log(ratios) * np.sqrt(shares))

    def measure(self, batch: ViewInput) -> Floats:
        return self._logs(batch.holed, *self._regression.errors(batch.holed))

    def learn_scale(self, measured: Floats) -> FeatureScale:
        return FeatureScale(measured, np.array(c.OF_A_LOG), np.array(c.SOFT_LIMIT))
