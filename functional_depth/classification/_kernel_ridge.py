"""Weighted kernel ridge regression, with each curve's error when it is left out.

Only some curves, the centres, get a coefficient, while all count in the loss. This is
the subset of regressors, or Nyström's method. Its cost is linear in the curves, and it
is exact if all are centres.
"""

import numpy as np

from .._typing import Floats, Integers

_PENALTIES = [10 ** (k / 2) for k in range(-6, 3)]  # 0.001 to 10, in half decades
_JITTER = 1e-8  # keeps the kernel of equal centres positive definite


def fit_ridge(
    kernel: Floats, centers: Integers, targets: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """Return the centres' coefficients, and all curves' leave-one-out errors.

    ``kernel`` has shape (n_curves, n_centers), and ``centers`` gives the centres' rows.
    ``targets`` has one column for each output. The penalty is that with the least
    weighted leave-one-out error.
    """
    # In this basis the penalty is the plain sum of the squared coefficients.
    factor = np.linalg.cholesky(kernel[centers] + _JITTER * np.eye(len(centers)))
    basis = np.linalg.inv(factor).T
    features = kernel @ basis
    # And in this one the features are orthogonal, so that any penalty is cheap to try.
    weighted = features * np.sqrt(weights)[:, None]
    variances, rotation = np.linalg.eigh(weighted.T @ weighted)
    features = features @ rotation
    cross_products = features.T @ (weights[:, None] * targets)
    weighted_squares = weights[:, None] * features**2

    fits = []
    losses = []
    for penalty in _PENALTIES:
        inverse_variances = 1 / (variances.clip(0) + penalty)
        coefficients = inverse_variances[:, None] * cross_products
        leverages = weighted_squares @ inverse_variances
        # A leave-one-out error is the residual over one minus the leverage, exactly.
        errors = (targets - features @ coefficients) / (1 - leverages)[:, None]
        fits.append((coefficients, errors))
        losses.append((weights @ errors**2).sum())
    coefficients, errors = fits[losses.index(min(losses))]
    return basis @ (rotation @ coefficients), errors
