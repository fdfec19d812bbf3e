"""The features of all variables and of their pairs, grouped into terms."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..._typing import Array, Booleans, Floats
from .variables import Category, Trace, Trend, Variable

_MAX_INTERACTIONS = 256  # features, and no more than curves: small pairs come first
_SMOOTH_WIDTH = 4  # features of each that interact, if neither is a category
_GAIN_PER_VARIABLE = 2


class Context(NamedTuple):
    """The context of some curves, encoded."""

    features: Floats  # of shape (n_curves, n_features)
    doubts: Floats  # of shape (n_curves, n_variables)
    is_complete: Booleans  # whether there is no doubt, but that of the trend
    traces: list[Trace]  # of the variables that are channels


class Design:
    """An intercept, each variable's features, and products of the first ones of two.

    Attributes
    ----------
    terms : ndarray of shape (n_features,)
        The term of each feature. Those of a term share one prior variance.
    involves : ndarray of shape (n_variables, n_features)
        Whether a feature depends on a variable.
    is_coarse : ndarray of shape (n_features,)
        Whether it is the intercept, or in a variable's first term.
    is_category : ndarray of shape (n_variables,)
    least_gain : float
        A regression that gains less held-out log-likelihood may do so by chance.
    """

    def __init__(self, variables: list[Variable], n_curves: int) -> None:
        self.variables = variables
        self.is_category = np.array([isinstance(v, Category) for v in variables])
        self.least_gain = _GAIN_PER_VARIABLE * (1 + len(variables))
        pairs = list(combinations(range(len(variables)), 2))
        sizes = np.array([np.prod(self._widths(*pair)) for pair in pairs], int)
        order = np.argsort(sizes, kind="stable")
        order = order[sizes[order].cumsum() <= min(_MAX_INTERACTIONS, n_curves)]
        self._pairs = [pairs[k] for k in order]

        terms: list[tuple[int, tuple[int, ...], bool]] = [(1, (), True)]
        for v, variable in enumerate(variables):
            terms += [(n, (v,), k == 0) for k, n in enumerate(variable.term_sizes)]
        terms += [(sizes[k], pairs[k], False) for k in order]
        n_features, members, is_coarse = zip(*terms, strict=True)
        self.terms = np.repeat(np.arange(len(terms)), n_features)
        self.is_coarse = np.array(is_coarse)[self.terms]
        involves = [[v in term for term in members] for v in range(len(variables))]
        self.involves = np.array(involves)[:, self.terms]

    def _widths(self, first: int, second: int) -> list[int]:
        """Return how many features of each of two variables interact."""
        widths = [self.variables[v].n_crossed for v in (first, second)]
        if self.is_category[first] or self.is_category[second]:
            return widths
        return [min(width, _SMOOTH_WIDTH) for width in widths]

    def encode(self, values: list[Array]) -> Context:
        encoded = [v.encode(x) for v, x in zip(self.variables, values, strict=True)]
        n_curves = len(values[0])
        blocks = [np.ones((n_curves, 1)), *(part.features for part in encoded)]
        for first, second in self._pairs:
            n_left, n_right = self._widths(first, second)
            left = encoded[first].features[:, :n_left, None]
            right = encoded[second].features[:, None, :n_right]
            blocks.append((left * right).reshape(n_curves, n_left * n_right))
        doubts = np.column_stack([part.doubts for part in encoded])
        traces = [part.trace for part in encoded if part.trace is not None]
        is_trend = np.array([isinstance(v, Trend) for v in self.variables])
        is_complete = np.asarray(~doubts[:, ~is_trend].any(axis=1))
        return Context(np.hstack(blocks), doubts, is_complete, traces)
