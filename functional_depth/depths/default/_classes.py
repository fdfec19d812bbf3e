"""Which class a curve belongs to, by its distances under the default's views."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

from ..._kernels import distances, ranks
from ..._numerics.channels import side_by_side
from ..._numerics.copies import RoundedCopies
from ..._numerics.robust import divide, typical
from ..._numerics.rows import RowIndex, row_order, thin
from ..._sample import without_strays
from ..._typing import Floats, Integers
from . import _constants as c
from ._viewer import Viewer

_BLOCK_ROWS = 512


class ClassJury:
    """Each view casts three votes for each class, and a logit model weighs the votes.

    Two are the class's neighbour depths, with one neighbour and with three. The third
    is a modal depth in which ridge regression has weighted the curves, so that those
    which tell classes apart count most. A vote's weight is learnt from each training
    curve's votes without itself, and is the same for all classes, which helps
    the small ones.

    Attributes
    ----------
    accuracies : dict
        For each view, that of its two neighbour depths by themselves.
    """

    def __init__(self, X: Floats, codes: Integers, grid: Floats | None) -> None:
        rows = _reference_rows(X, codes)
        self._codes, self._n_classes = codes[rows], int(codes.max()) + 1
        self._index = RowIndex(X[rows])
        self._copies = RoundedCopies(X[rows], self._index)
        self._viewer = Viewer(without_strays(X[rows]), grid, forgive_edges=False)
        self._viewer.forget_folds()

        targets = np.eye(self._n_classes)[self._codes]
        self._shares = targets.mean(axis=0)
        self._widths, self._loads, votes, self.accuracies = [], [], [], {}
        for k, between in enumerate(self._distances(self._viewer.reference)):
            self._widths.append(float(typical(between.ravel())) or 1.0)
            loads, errors = _ridge(self._closeness(k, between), targets - self._shares)
            self._loads.append(loads)
            np.fill_diagonal(between, between.max())
            depths = self._neighbor_depths(k, between)
            votes += [*depths, targets - errors]
            hits = [(depth.argmax(axis=1) == self._codes).mean() for depth in depths]
            self.accuracies[list(self._viewer.views)[k]] = hits
        held_out = _centered(votes)
        self._weights = _weigh(held_out, self._codes)
        self._known = self._probabilities(held_out)

    def _distances(self, features: Iterable[Floats]) -> Iterable[Floats]:
        for reference, queries in zip(self._viewer.reference, features, strict=True):
            columns = ranks.transpose(side_by_side(reference))
            yield distances.euclidean(columns, side_by_side(queries))

    def _closeness(self, k: int, between: Floats) -> Floats:
        return np.asarray(np.exp(-(divide(between, self._widths[k]) ** 2) / 2))

    def _neighbor_depths(self, k: int, between: Floats) -> list[Floats]:
        floor = c.AS_A_COPY * self._widths[k]
        nearest = [
            np.sort(between[:, self._codes == code])[:, : max(c.CLASS_NEIGHBORS)]
            for code in range(self._n_classes)
        ]
        return [
            -np.log(np.column_stack([d[:, :n].mean(axis=1) for d in nearest]) + floor)
            for n in c.CLASS_NEIGHBORS
        ]

    def _probabilities(self, votes: Floats) -> Floats:
        return np.asarray(softmax((votes * self._weights).sum(axis=2), axis=1))

    def probabilities(self, X: Floats) -> Floats:
        """Return each class's probability. Training curves have held-out ones."""
        rows = self._copies.find(X, self._index)
        found, new = self._known[rows], np.flatnonzero(rows < 0)
        for start in range(0, len(new), _BLOCK_ROWS):
            block, votes = new[start : start + _BLOCK_ROWS], []
            for k, between in enumerate(
                self._distances(self._viewer.features(X[block]))
            ):
                modal = distances.project(self._closeness(k, between), self._loads[k])
                votes += [*self._neighbor_depths(k, between), modal + self._shares]
            found[block] = self._probabilities(_centered(votes))
        return np.asarray(found)


def _reference_rows(X: Floats, codes: Integers) -> Integers:
    """Thin each class in proportion, but keep enough of a small one."""
    order, share = row_order(X), min(1.0, c.CLASS_CURVES / len(X))
    members = (order[codes[order] == code] for code in range(codes.max() + 1))
    return np.concatenate(
        [thin(m, max(c.FEWEST_OF_A_CLASS, round(share * len(m)))) for m in members]
    )


def _ridge(closeness: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """Return the curves' loads and leave-one-out errors, under the best ridge."""
    values, vectors = np.linalg.eigh(closeness)
    rotated, squares, fits = vectors.T @ targets, vectors**2, []
    for ridge in c.CLASS_RIDGES:
        inverse = 1 / (values.clip(0) + ridge)
        loads = vectors @ (rotated * inverse[:, None])
        fits.append((loads, loads / (squares @ inverse)[:, None]))
    return min(fits, key=lambda fit: float((fit[1] ** 2).sum()))


def _centered(votes: list[Floats]) -> Floats:
    """Return the votes less their mean over classes: (n_curves, n_classes, n_votes)."""
    stacked = np.stack(votes, axis=2)
    return np.asarray(stacked - stacked.mean(axis=1, keepdims=True))


def _weigh(votes: Floats, codes: Integers) -> Floats:
    """Fit the logit model. With too few curves to tell, the votes count alike."""
    units = votes.std(axis=(0, 1)) + 1e-6
    votes, even = votes / units, np.full(len(units), 1 / len(units))
    own = np.arange(len(codes)), codes

    def loss(weights: Floats) -> tuple[float, Floats]:
        logs, off = log_softmax(votes @ weights, axis=1), weights - even
        slope = np.tensordot(np.exp(logs), votes) - votes[own].sum(axis=0) + off
        return off @ off / 2 - logs[own].sum(), slope

    bounds, options = [(even[0] / 100, None)] * len(even), {"ftol": 1e-14, "gtol": 1e-9}
    return np.asarray(
        minimize(loss, even, jac=True, bounds=bounds, options=options).x / units
    )
