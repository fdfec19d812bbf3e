"""Kernel ridge regression that is 1 at the confirmed faults, and 0 at normal curves.

It weighs what sets the faults apart, and discounts the ways in which normal curves
vary. So it finds a fault that is far smaller than the distances between normal curves.
"""

import numpy as np

from .._kernels import distances, ranks
from .._typing import Booleans, Floats, Integers
from ._verdicts import FAULT, UNCHECKED

NORMAL_CURVES = 200  # unchecked ones that are enough; the time is cubic in them
# Two typical curves are sqrt(2) apart, so the kernel is wide: 0.78 between them.
_BANDWIDTH = 2.0
_PENALTY = 0.25
_CHECKED_WEIGHT = 25  # a checked curve counts as so many unchecked ones


class FaultRegression:
    """Fitted to the features of curves, as `CurveComparison` gives them.

    A curve whose verdict ``is_doubted`` weighs no more than an unchecked one.

    Attributes
    ----------
    held_out : ndarray of shape (n_curves,)
        The value at each curve, if it is left out.
    """

    def __init__(
        self, features: Floats, verdicts: Integers, is_doubted: Booleans | bool = False
    ) -> None:
        is_fault = verdicts == FAULT
        weights = np.where((verdicts == UNCHECKED) | is_doubted, 1, _CHECKED_WEIGHT)
        products = features @ features.T
        norms = products.diagonal()
        gram = _kernel(norms[:, None] + norms - 2 * products)
        gram += np.diag(_PENALTY / weights)
        inverse = np.linalg.inv(gram)  # SciPy's threads would contend with NumPy's
        self._columns = ranks.transpose(features)
        self._coefficients = np.ascontiguousarray(inverse[:, verdicts != UNCHECKED])
        # A leave-one-out error is the coefficient over the inverse's diagonal, exactly.
        errors = inverse[:, is_fault].sum(axis=1) / inverse.diagonal()
        self.held_out = is_fault - errors

    def distances(self, features: Floats) -> Floats:
        """Return the distances to its curves, of shape (n_queries, n_curves)."""
        return np.asarray(distances.euclidean(self._columns, features))

    def weights(self, to_curves: Floats) -> Floats:
        """Return each checked curve's weight in the value, given the `distances`.

        The value is the sum of the faults' weights.
        """
        return np.asarray(distances.project(_kernel(to_curves**2), self._coefficients))


def _kernel(squared_distances: Floats) -> Floats:
    return np.asarray(np.exp(squared_distances / (-2 * _BANDWIDTH**2)))
