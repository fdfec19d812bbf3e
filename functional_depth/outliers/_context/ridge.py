"""Weighted ridge regression that learns how much each term matters.

The coefficients of a term have a normal prior. Its variance is updated as in MacKay
(1992), "Bayesian interpolation", and a term that the data do not support is dropped.
"""

from typing import NamedTuple

import numpy as np

from ..._kernels.distances import project
from ..._typing import Booleans, Floats, Integers

FLOOR = 1e-4  # of a size, in units of the targets' own: it bounds weights and logs
_FLAT = 1e12  # a prior variance that constrains nothing
_MIN_FREEDOM = 0.05  # the effective number of parameters of a term that is kept
_MIN_PENALTY = 1e-11  # of a feature's weighted sum of squares: terms are collinear


class LinearModel(NamedTuple):
    """What is kept of a regression. No prediction depends on the others in a batch."""

    columns: Integers  # the features in use
    coefficients: Floats  # of shape (len(columns), n_targets)
    covariance: Floats  # of the coefficients of one target

    @classmethod
    def constant(cls, targets: Floats) -> "LinearModel":
        """Return a model that has only the intercept, which is the first feature."""
        return cls(np.arange(1), targets[None], np.zeros((1, 1)))

    def predict(self, features: Floats) -> Floats:
        return project(_take(features, self.columns), self.coefficients)

    def variances(self, features: Floats) -> Floats:
        """Return how uncertain each prediction is."""
        used = _take(features, self.columns)
        products = project(used, self.covariance)
        products *= used
        return np.asarray(products.sum(axis=1).clip(0))


class Ridge:
    """Each `fit` has its own weights, and goes on from the priors of the last one.

    It starts with the ``first`` features, under a flat prior.

    Attributes
    ----------
    model : LinearModel
    inflation : ndarray of shape (n_rows, 1)
        By this factor a residual grows if its row is left out.
    variances : ndarray of shape (n_rows,)
        How uncertain each row's prediction is if the row is left out.
    """

    def __init__(self, features: Floats, terms: Integers, first: Booleans) -> None:
        self._features = features
        self._terms = terms
        self._priors = np.where(first, _FLAT, 0)

    def admit(self, columns: Booleans, variance: float) -> None:
        """Use these features too, from the next fit on."""
        self._priors[columns] = variance

    def fit(self, targets: Floats, weights: Floats) -> Floats:
        """Return the residuals. A weight is one over the variance of a row's errors."""
        columns = np.flatnonzero(self._priors)
        self._roots = np.sqrt(weights)[:, None]
        self._used = _take(self._features, columns)
        weighted = self._used * self._roots
        gram = weighted.T @ weighted
        least = _MIN_PENALTY * gram.diagonal()
        penalties = np.maximum(1 / self._priors[columns], least)
        covariance = np.linalg.inv(gram + np.diag(penalties))
        self._influence = self._used @ covariance
        self.model = LinearModel(columns, self._solve(targets), covariance)

        in_sample = np.einsum("ij,ij->i", self._influence, self._used).clip(0)
        inflation = 1 / np.maximum(1 - weights * in_sample, FLOOR)
        self.inflation = inflation[:, None]
        self.variances = in_sample * inflation
        self._update_priors(freedom=1 - penalties * covariance.diagonal())
        return targets - self._used @ self.model.coefficients

    def _solve(self, targets: Floats) -> Floats:
        return np.asarray(self._influence.T @ (self._roots**2 * targets))

    def fitted(self, targets: Floats) -> Floats:
        """Return the fit to other targets, under the same weights and priors."""
        return self._used @ self._solve(targets)

    def errors(self, targets: Floats) -> Floats:
        """Return the weighted, held-out residuals that other targets would have had."""
        residuals = targets - self.fitted(targets)
        return np.asarray(residuals * self.inflation * self._roots)

    def _update_priors(self, freedom: Floats) -> None:
        columns, coefficients, _ = self.model
        terms = self._terms[columns]
        of_term = np.bincount(terms, freedom)[terms]
        squares = np.bincount(terms, (coefficients**2).mean(axis=1))[terms]
        is_kept = (of_term > _MIN_FREEDOM) & (squares > 1 / _FLAT)
        self._priors[columns] = is_kept * squares / np.maximum(of_term, _MIN_FREEDOM)
        self._priors[0] = _FLAT  # the intercept's


def _take(features: Floats, columns: Integers) -> Floats:
    is_all = len(columns) == features.shape[1]
    return features if is_all else features.take(columns, axis=1)


def sizes_of(residuals: Floats) -> Floats:
    """Return the root mean square of each row, which is at least `FLOOR`."""
    return np.asarray(np.sqrt(np.square(residuals).mean(axis=1) + FLOOR**2))


def robust_weights(sizes: Floats, usual: Floats | float) -> Floats:
    """Return Cauchy's weights: the farther out a row is, the less it pulls."""
    return np.asarray(2 / (sizes**2 + usual**2))


def gain(before: Floats, after: Floats) -> float:
    """Return the log-likelihood that is gained if residuals change to these sizes.

    It is Cauchy's, and takes a row as one observation, however many values it has.
    One standard error is taken off.
    """
    usual = float(np.median(after))
    ratios = robust_weights(after, usual) / robust_weights(before, usual)
    gains = np.log(ratios) / 2
    return float(gains.sum() - np.sqrt(len(gains)) * gains.std())
