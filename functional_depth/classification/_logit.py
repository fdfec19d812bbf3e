"""A conditional logit model, which weighs each class's votes into probabilities."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

from .._typing import Floats, Integers

_LEAST_SLOPE = 0.01  # of an even share: no vote counts against its class
_TOLERANCES = {"ftol": 1e-14, "gtol": 1e-9}


class Logit(NamedTuple):
    """Votes have shape (n_curves, n_classes, n_votes), and high ones favour a class.

    A vote's slope is the same for all classes, which helps the small ones.
    """

    slopes: Floats
    intercepts: Floats

    def probabilities(self, votes: Floats) -> Floats:
        scores = (_centered(votes) * self.slopes).sum(axis=2) + self.intercepts
        return np.asarray(softmax(scores, axis=1))

    @classmethod
    def fit(cls, votes: Floats, codes: Integers, weights: Floats | None) -> "Logit":
        """Maximise the likelihood. With too few curves to tell, the votes count alike.

        Only classes with ``weights`` get intercepts, through which those act.
        """
        n_curves, n_classes, n_votes = votes.shape
        votes = _centered(votes)
        units = votes.std(axis=(0, 1)) + 1e-6
        votes = np.ascontiguousarray(np.moveaxis(votes / units, 2, 0))
        own = np.arange(n_curves), codes
        counts = np.ones(n_curves) if weights is None else weights[codes]
        start = np.r_[np.full(n_votes, 1 / n_votes), np.zeros(n_classes)]

        # With einsum, as NumPy's BLAS threads would contend with the optimiser's.
        def loss_and_gradient(parameters: Floats) -> tuple[float, Floats]:
            slopes, intercepts = np.split(parameters, [n_votes])
            scores = np.einsum("vnk,v->nk", votes, slopes) + intercepts
            logs = log_softmax(scores, axis=1)
            errors = np.exp(logs)
            errors[own] -= 1
            errors *= counts[:, None]
            shift = parameters - start
            gradient = (
                np.r_[np.einsum("vnk,nk->v", votes, errors), errors.sum(axis=0)] + shift
            )
            return shift @ shift / 2 - counts @ logs[own], gradient

        bounds: list[tuple[float | None, float | None]] = []
        bounds += [(_LEAST_SLOPE / n_votes, None)] * n_votes
        bounds += [(0, 0) if weights is None else (None, None)] * n_classes
        fitted = minimize(
            loss_and_gradient, start, jac=True, bounds=bounds, options=_TOLERANCES
        )
        slopes, intercepts = np.split(fitted.x, [n_votes])
        if weights is not None:
            intercepts[weights == 0] = -np.inf  # where it would end with no penalty
        return cls(slopes / units, intercepts)


def _centered(votes: Floats) -> Floats:
    return np.asarray(votes - votes.mean(axis=1, keepdims=True))
