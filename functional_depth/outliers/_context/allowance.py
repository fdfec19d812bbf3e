"""What is granted to a curve whose value of one variable is not known.

Its expected level is that of an average value. So its residual still holds the effect
of its own value, and is shrunk in the directions in which that variable moves curves.
"""

import numpy as np

from ..._kernels.distances import project
from ..._typing import Floats
from .ridge import sizes_of

_WHITE = 0.1  # of the residuals' variance, added so that their covariance is regular
_MIN_RATIO = 0.01  # of an effect's variance to the noise's: it changes a size by 0.5%


class Allowance:
    """Learnt from what a variable adds to the levels and log sizes of some curves.

    Along each generalised eigenvector of the effects' covariance and the residuals',
    with eigenvalue v, a residual is divided by sqrt(1 + v * doubt ** 2), but not taken
    below one standard deviation. An ordinary effect then looks like ordinary noise, and
    a far larger departure is still seen.
    """

    def __init__(self, effects: Floats, residuals: Floats, log_effects: Floats) -> None:
        effects = effects / np.sqrt(len(effects))
        weighted = _over_covariance(effects, residuals)
        ratios, vectors = np.linalg.eigh(weighted @ effects.T)
        is_kept = ratios > _MIN_RATIO
        vectors = vectors[:, is_kept] / np.sqrt(ratios[is_kept])
        self._measures = weighted.T @ vectors  # in standard deviations of the noise
        self._directions = vectors.T @ effects
        self._sds = np.sqrt(ratios[is_kept])
        self._low = log_effects.min(axis=0, initial=0)
        self._high = log_effects.max(axis=0, initial=0)

    def shrink(self, residuals: Floats, doubts: Floats) -> Floats:
        along = project(residuals, self._measures)
        widths = np.hypot(1, doubts[:, None] * self._sds)
        limits = np.maximum(1, np.abs(along) / widths)
        excess = along - along.clip(-limits, limits)
        return residuals - project(excess, self._directions)

    def nearest_spread(self, expected: Floats, own: Floats) -> Floats:
        """Move expected log sizes to a curve's own, as far as the variable could."""
        return np.asarray(expected + (own - expected).clip(self._low, self._high))


def _over_covariance(effects: Floats, residuals: Floats) -> Floats:
    """Divide by the residuals' covariance. Woodbury's identity spares forming it."""
    sizes = sizes_of(residuals)
    typical = np.median(sizes)
    noise = residuals * (typical / sizes)[:, None] / np.sqrt(len(sizes))
    white = _WHITE * typical**2
    gram = noise @ noise.T + white * np.eye(len(noise))
    explained = np.linalg.solve(gram, noise @ effects.T).T @ noise
    return np.asarray((effects - explained) / white)
