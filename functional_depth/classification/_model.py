"""The default classifier: a conditional logit model on a curve's depths in each class.

Under each view of the default depth, a curve has three depths in each class. Two are
neighbour depths, with one neighbour and with three. The third is a modal depth whose
curves are weighted by Nyström kernel ridge regression on the class labels, so that
those which tell classes apart count most.

These depths are the covariates of the logit model. It is fitted to the training curves'
leave-one-out depths, which behave as those of new curves will.
"""

from collections.abc import Iterable

import numpy as np

from .._kernels import distances, ranks
from .._numerics.channels import side_by_side
from .._numerics.robust import divide, median_of_positive
from .._numerics.rows import IndexedCurves, RowIndex, row_order
from .._numerics.training_curves import TrainingCurves
from .._sample import describe_channels, snap_channels
from .._typing import Floats, Integers
from ..depths.default import FeatureExtractor
from ._kernel_ridge import fit_ridge
from ._logit import Logit
from ._thinning import thin_classes, without_chance_gross, without_copies

_MAX_CURVES = 1500  # their distances cost the square of their number
_MIN_PER_CLASS = 50  # thinning leaves a small class enough curves to be learnt
_MAX_CENTERS = 400  # of a regression, whose cost grows with their square
N_NEIGHBORS = 1, 3  # one follows fine detail, and three tolerate a wrong label
_DISTANCE_FLOOR = 1e-3  # times the bandwidth: a nearer curve is as good as a copy
_BLOCK_ROWS = 512  # bounds memory, and changes no result


class ClassModel:
    """Gives each class's probability. ``class_ids`` number the classes from 0.

    The reference curves are the training curves that are kept, sorted by class.

    Attributes
    ----------
    accuracies : dict
        For each view, the leave-one-out accuracy of each neighbour depth by itself.
    _class_ids : ndarray of shape (n_reference,)
        The class of each reference curve.
    _centers : ndarray of shape (n_centers,)
        The reference curves that have a coefficient in the regressions.
    _bandwidths : list of float
        For each view, the bandwidth of the Gaussian kernel.
    _coefficients : list of ndarray of shape (n_centers, n_classes)
        For each view, the coefficients of the regression.
    _held_out_probabilities : ndarray of shape (n_reference, n_classes)
        The leave-one-out probabilities of the reference curves, with the votes of their
        copies.
    _training : TrainingCurves
        Tells which curves are reference curves.
    """

    def __init__(
        self,
        X: Floats,
        class_ids: Integers,
        class_weights: Floats | None,
        grid: Floats | None,
    ) -> None:
        index = RowIndex(X)
        is_distinct = without_copies(index, class_ids)
        order = row_order(X)
        order = order[is_distinct[order]]
        rows = order[thin_classes(class_ids[order], _MAX_CURVES, _MIN_PER_CLASS)]
        self._class_ids = class_ids[rows]
        self._n_classes = int(class_ids.max()) + 1
        sample = IndexedCurves(X[rows], index.take(rows))
        self._training = TrainingCurves.of(*sample)
        channels = describe_channels(sample.curves)
        sample = IndexedCurves.of(snap_channels(sample.curves, channels))
        sample = without_chance_gross(sample, self._class_ids)
        self._extractor = FeatureExtractor(sample, grid, channels, align_edges=False)
        self._extractor.forget_folds()

        votes = _votes_of_copies(index, class_ids, class_weights)[index.groups[rows]]
        if class_weights is None and not is_distinct.all():
            class_weights = np.ones(self._n_classes)
        if class_weights is not None:
            # Dropping curves must not change a class's share of the total weight.
            class_weights = (
                class_weights * _shares(class_ids) / _shares(self._class_ids)
            )
        held_out = self._fit_depths(class_weights)
        self._logit = Logit.fit(held_out, self._class_ids, class_weights)
        votes += self._logit.probabilities(held_out)
        self._held_out_probabilities = votes / votes.sum(axis=1, keepdims=True)

    def probabilities(self, X: Floats) -> Floats:
        """Return each class's probability. Reference curves get leave-one-out ones."""
        rows = self._training.find(X)
        probabilities = self._held_out_probabilities[rows]
        new = np.flatnonzero(rows < 0)
        for start in range(0, len(new), _BLOCK_ROWS):
            block = new[start : start + _BLOCK_ROWS]
            probabilities[block] = self._logit.probabilities(self._depths(X[block]))
        return np.asarray(probabilities)

    def _fit_depths(self, class_weights: Floats | None) -> Floats:
        """Fit each view's regression, and return the reference curves' `_depths`.

        Each curve's depths are those without itself.
        """
        weights = np.ones(len(self._class_ids))
        if class_weights is not None:
            weights = (
                class_weights[self._class_ids] / class_weights[self._class_ids].mean()
            )
        # Centred over the classes, as only differences between classes count.
        targets = np.eye(self._n_classes)[self._class_ids] - 1 / self._n_classes
        self._centers = self._choose_centers()
        self._bandwidths: list[float] = []
        self._coefficients: list[Floats] = []
        self.accuracies: dict[str, list[float]] = {}
        view_names = list(self._extractor.views)
        depths = []
        for view, pairwise in enumerate(self._distances(self._extractor.reference)):
            among_centers = pairwise[np.ix_(self._centers, self._centers)]
            bandwidth = float(median_of_positive(among_centers.ravel()))
            self._bandwidths.append(bandwidth or 1.0)
            kernel = self._kernel(view, pairwise)
            coefficients, errors = fit_ridge(kernel, self._centers, targets, weights)
            self._coefficients.append(coefficients)
            modal_depths = targets - errors  # the leave-one-out fit, of either sign

            np.fill_diagonal(pairwise, pairwise.max())  # no curve is its own neighbour
            neighbor_depths = self._neighbor_depths(view, pairwise)
            depths += [*neighbor_depths, modal_depths]
            correct = [
                each.argmax(axis=1) == self._class_ids for each in neighbor_depths
            ]
            self.accuracies[view_names[view]] = np.mean(correct, axis=1).tolist()
        return np.stack(depths, axis=2)

    def _choose_centers(self) -> Integers:
        """Thin the classes in proportion, but share up to half the centres evenly.

        A rare class would otherwise have too few centres for its shape.
        """
        even_share = _MAX_CENTERS // (2 * self._n_classes)
        min_per_class = max(1, min(_MIN_PER_CLASS, even_share))
        return thin_classes(self._class_ids, _MAX_CENTERS, min_per_class)

    def _depths(self, X: Floats) -> Floats:
        """Return the depths of new curves, as (n_curves, n_classes, 3 * n_views)."""
        depths = []
        for view, pairwise in enumerate(self._distances(self._extractor.features(X))):
            kernel = self._kernel(view, pairwise)
            modal_depths = distances.project(kernel, self._coefficients[view])
            depths += [*self._neighbor_depths(view, pairwise), modal_depths]
        return np.stack(depths, axis=2)

    def _distances(self, features: Iterable[Floats]) -> Iterable[Floats]:
        """Yield each view's Euclidean distances, of shape (n_curves, n_reference)."""
        for reference, queries in zip(self._extractor.reference, features, strict=True):
            columns = ranks.transpose(side_by_side(reference))
            yield distances.euclidean(columns, side_by_side(queries))

    def _kernel(self, view: int, pairwise: Floats) -> Floats:
        """Return the Gaussian kernel, of shape (n_curves, n_centers)."""
        to_centers = pairwise.take(self._centers, axis=1)
        return np.asarray(
            np.exp(-(divide(to_centers, self._bandwidths[view]) ** 2) / 2)
        )

    def _neighbor_depths(self, view: int, pairwise: Floats) -> list[Floats]:
        """Return minus the log of the mean distance to each class's nearest curves.

        There is one array of shape (n_curves, n_classes) for each of ``N_NEIGHBORS``.
        """
        class_starts = np.bincount(self._class_ids).cumsum()[:-1]
        nearest_by_class = [
            np.sort(to_class)[:, : max(N_NEIGHBORS)].copy()  # which frees the rest
            for to_class in np.split(pairwise, class_starts, axis=1)
        ]
        floor = _DISTANCE_FLOOR * self._bandwidths[view]
        depths = []
        for count in N_NEIGHBORS:
            means = [nearest[:, :count].mean(axis=1) for nearest in nearest_by_class]
            depths.append(-np.log(np.column_stack(means) + floor))
        return depths


def _votes_of_copies(
    index: RowIndex, class_ids: Integers, class_weights: Floats | None
) -> Floats:
    """Return each distinct curve's votes for the classes: one for each further copy.

    Copies teach nothing of other curves, but they do tell the class of their own.
    """
    votes = np.zeros((len(index.distinct), class_ids.max() + 1))
    weights = 1 if class_weights is None else class_weights[class_ids]
    np.add.at(votes, (index.groups, class_ids), weights)
    n_further = np.bincount(index.groups)[:, None] - 1
    return np.asarray(n_further * divide(votes, votes.sum(axis=1, keepdims=True)))


def _shares(class_ids: Integers) -> Floats:
    return np.bincount(class_ids) / len(class_ids)
