"""A conditional logit model (McFadden 1974), which turns depths into probabilities."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

from .._typing import Floats, Integers

_MIN_SLOPE = 0.01  # times the prior slope: no depth in a class counts against it
_SD_FLOOR = 1e-6  # keeps a covariate finite that is equal in all classes
# Far tighter than SciPy's defaults, so that the result hardly depends on rounding.
_TOLERANCES = {"ftol": 1e-14, "gtol": 1e-9}


class Logit(NamedTuple):
    """The probability of class k is the softmax of ``x[k] @ slopes + intercepts[k]``.

    The covariates x have shape (n_curves, n_classes, n_covariates), and high ones
    favour a class. All classes share the slopes, which helps the small ones.
    """

    slopes: Floats  # (n_covariates,)
    intercepts: Floats  # (n_classes,)

    def probabilities(self, covariates: Floats) -> Floats:
        """Return the probabilities, of shape (n_curves, n_classes)."""
        scores = (_centered(covariates) * self.slopes).sum(axis=2) + self.intercepts
        return np.asarray(softmax(scores, axis=1))

    @classmethod
    def fit(
        cls, covariates: Floats, class_ids: Integers, class_weights: Floats | None
    ) -> "Logit":
        """Maximise the likelihood of the classes ``class_ids``, under a Gaussian prior.

        The prior has variance 1, and is centred on equal slopes for the standardised
        covariates. So with too few curves to tell, these count alike. The intercepts
        are zero unless there are ``class_weights``, which act through them.
        """
        n_curves, n_classes, n_covariates = covariates.shape
        covariates = _centered(covariates)
        sds = covariates.std(axis=(0, 1)) + _SD_FLOOR
        # (n_covariates, n_curves, n_classes), on which the sums below are fastest.
        design = np.ascontiguousarray(np.moveaxis(covariates / sds, 2, 0))
        rows = np.arange(n_curves)
        weights = (
            np.ones(n_curves) if class_weights is None else class_weights[class_ids]
        )
        prior = np.r_[np.full(n_covariates, 1 / n_covariates), np.zeros(n_classes)]

        # With einsum, as NumPy's BLAS threads would contend with the optimiser's.
        def loss_and_gradient(parameters: Floats) -> tuple[float, Floats]:
            slopes, intercepts = np.split(parameters, [n_covariates])
            scores = np.einsum("vnk,v->nk", design, slopes) + intercepts
            log_probabilities = log_softmax(scores, axis=1)
            log_likelihood = weights @ log_probabilities[rows, class_ids]
            residuals = np.exp(log_probabilities)
            residuals[rows, class_ids] -= 1
            residuals *= weights[:, None]
            slope_gradient = np.einsum("vnk,nk->v", design, residuals)
            gradient = np.r_[slope_gradient, residuals.sum(axis=0)]
            from_prior = parameters - prior
            return from_prior @ from_prior / 2 - log_likelihood, gradient + from_prior

        bounds: list[tuple[float | None, float | None]] = []
        bounds += [(_MIN_SLOPE / n_covariates, None)] * n_covariates
        bounds += [(0, 0) if class_weights is None else (None, None)] * n_classes
        fitted = minimize(
            loss_and_gradient, prior, jac=True, bounds=bounds, options=_TOLERANCES
        )
        slopes, intercepts = np.split(fitted.x, [n_covariates])
        if class_weights is not None:
            intercepts[class_weights == 0] = -np.inf  # its limit without the prior
        return cls(slopes / sds, intercepts)


def _centered(covariates: Floats) -> Floats:
    """Subtract each curve's mean over the classes, which changes no probability."""
    return np.asarray(covariates - covariates.mean(axis=1, keepdims=True))
