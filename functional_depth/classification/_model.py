"""The default classifier: a curve's depths in each class, under several views.

Each view of the default depth gives each class three votes. Two are neighbour depths,
with one neighbour and with three. The third is a modal depth in which kernel ridge
regression has weighted the curves, so that those which tell classes apart count most.
A logit model weighs the votes. It learns from each training curve's votes without that
curve.
"""

from collections.abc import Iterable

import numpy as np

from .._kernels import distances, ranks
from .._numerics.channels import side_by_side
from .._numerics.copies import RoundedCopies
from .._numerics.robust import divide, typical
from .._numerics.rows import IndexedCurves, row_order
from .._typing import Floats, Integers
from ..depths.default import FeatureExtractor
from ._logit import Logit
from ._reference import thin_classes, without_chance_strays
from ._ridge import fit_ridge

_MOST_CURVES = 1500  # their distances cost the square of their number
_FEWEST_OF_A_CLASS = 50  # are kept all the same
_CENTERS = 400  # of a regression, whose cost grows with their square
_NEIGHBORS = 1, 3  # one follows fine detail, and three outvote a wrong label
_AS_A_COPY = 1e-3  # of the usual distance: a nearer curve says no more
_BLOCK_ROWS = 512


class ClassModel:
    """Gives each class's probability. ``weights`` has one entry for each class.

    Attributes
    ----------
    accuracies : dict
        For each view, that of its two neighbour depths by themselves.
    """

    def __init__(
        self, X: Floats, codes: Integers, weights: Floats | None, grid: Floats | None
    ) -> None:
        order = row_order(X)
        rows = order[thin_classes(codes[order], _MOST_CURVES, _FEWEST_OF_A_CLASS)]
        self._codes = codes[rows]
        self._n_classes = int(codes.max()) + 1
        sample = IndexedCurves.of(X[rows])
        self._index = sample.row_index
        self._copies = RoundedCopies(sample.curves, self._index)
        sample = without_chance_strays(sample, self._codes)
        self._extractor = FeatureExtractor(sample, grid, align_edges=False)
        self._extractor.forget_folds()

        if weights is not None:  # thinning must not change a class's share of the total
            weights = weights * _shares(codes) / _shares(self._codes)
        held_out = self._fit_votes(weights)
        self._logit = Logit.fit(held_out, self._codes, weights)
        self._known = self._logit.probabilities(held_out)

    def _fit_votes(self, class_weights: Floats | None) -> Floats:
        """Fit each view's regression, and return the votes of the curves held out."""
        weights = np.ones(len(self._codes))
        if class_weights is not None:
            weights = class_weights[self._codes] / class_weights[self._codes].mean()
        # Far from all curves the fit is zero, and so favours no class for its size.
        targets = np.eye(self._n_classes)[self._codes] - 1 / self._n_classes
        # Up to half of the centres are dealt out evenly, for the small classes.
        fewest = max(1, min(_FEWEST_OF_A_CLASS, _CENTERS // (2 * self._n_classes)))
        self._centers = thin_classes(self._codes, _CENTERS, fewest)
        self._widths: list[float] = []
        self._loads: list[Floats] = []
        self.accuracies: dict[str, list[float]] = {}
        votes, views = [], list(self._extractor.views)
        for k, between in enumerate(self._distances(self._extractor.reference)):
            among_centers = between[np.ix_(self._centers, self._centers)]
            self._widths.append(float(typical(among_centers.ravel())) or 1.0)
            kernel = self._kernel(k, between)
            loads, errors = fit_ridge(kernel, self._centers, targets, weights)
            self._loads.append(loads)

            np.fill_diagonal(between, between.max())  # no curve is its own neighbour
            depths = self._neighbor_depths(k, between)
            votes += [*depths, targets - errors]
            hits = [depth.argmax(axis=1) == self._codes for depth in depths]
            self.accuracies[views[k]] = np.mean(hits, axis=1).tolist()
        return np.stack(votes, axis=2)

    def _distances(self, features: Iterable[Floats]) -> Iterable[Floats]:
        for reference, queries in zip(self._extractor.reference, features, strict=True):
            columns = ranks.transpose(side_by_side(reference))
            yield distances.euclidean(columns, side_by_side(queries))

    def _kernel(self, k: int, between: Floats) -> Floats:
        to_centers = between.take(self._centers, axis=1)
        return np.asarray(np.exp(-(divide(to_centers, self._widths[k]) ** 2) / 2))

    def _neighbor_depths(self, k: int, between: Floats) -> list[Floats]:
        floor = _AS_A_COPY * self._widths[k]
        ends = np.bincount(self._codes).cumsum()  # the curves are sorted by class
        nearest = [
            np.sort(to_class)[:, : max(_NEIGHBORS)].copy()
            for to_class in np.split(between, ends[:-1], axis=1)
        ]
        return [
            -np.log(np.column_stack([d[:, :n].mean(axis=1) for d in nearest]) + floor)
            for n in _NEIGHBORS
        ]

    def _votes(self, X: Floats) -> Floats:
        votes = []
        for k, between in enumerate(self._distances(self._extractor.features(X))):
            modal = distances.project(self._kernel(k, between), self._loads[k])
            votes += [*self._neighbor_depths(k, between), modal]
        return np.stack(votes, axis=2)

    def probabilities(self, X: Floats) -> Floats:
        """Return each class's probability. Training curves have held-out ones."""
        rows = self._copies.find(X, self._index)
        found = self._known[rows]
        new = np.flatnonzero(rows < 0)
        for start in range(0, len(new), _BLOCK_ROWS):
            block = new[start : start + _BLOCK_ROWS]
            found[block] = self._logit.probabilities(self._votes(X[block]))
        return np.asarray(found)


def _shares(codes: Integers) -> Floats:
    return np.bincount(codes) / len(codes)
