"""Classification by depth."""

from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils.metaestimators import available_if

from .._base import all_or_nothing
from .._numerics.channels import ChannelScale
from .._typing import Array, Booleans, CurvesLike, DepthLike, Floats, Integers, Shape
from .._validation import as_text, warn, warn_if_reordered
from ..depths import NeighborDepth
from ..depths.adapter import DepthMetaEstimator, HeldOutScorer, as_depth
from ._classes import (
    balanced_weights,
    encode_classes,
    fit_classes,
    read_class_weight,
    score_classes,
)
from ._final_step import fit_copy, scores_of
from ._logit import Logit
from ._model import N_NEIGHBORS, ClassModel

# Tried for a ``classifier`` without a ``depth``: two counts, and a share of the class.
_CANDIDATE_NEIGHBORS = 1, 3, 0.2
_MAX_REFERENCE = 5000  # curves of a class; thinning loses nearest neighbours


class DepthClassifier(ClassifierMixin, DepthMetaEstimator):
    """Classify curves by their depths in each class.

    By default each class has several depths under each view of the default depth, and
    a conditional logit model learns their weights. That takes channels and gaps, and
    gives probabilities. Training curves are scored without themselves, in ``predict``
    too.

    Parameters
    ----------
    depth : str or estimator, default=None
        A short name, or any estimator with ``fit`` and ``score_samples``. A curve then
        goes to the class where it is deepest. If classes tie, or all depths are zero,
        the nearest training curve decides.
    classifier : estimator, default=None
        A classifier to train on one depth for each class: the DD-classifier of Li,
        Cuesta-Albertos and Liu (2012). Without a ``depth``, it gets the
        :class:`NeighborDepth` with the best leave-one-out accuracy.
    class_weight : "balanced" or dict, default=None
        How much an error on a curve of each class counts, as ``{label: weight}``; the
        others count 1. ``"balanced"`` gives all classes one total weight, so that a
        rare one is found more often. A ``classifier`` gets them as ``sample_weight``.
        With a ``depth`` alone, a dict tilts the choice of the deepest class by those
        odds, and ``"balanced"`` by odds that are learnt.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The class labels.
    depth_ : estimator
        The depth in use, unfitted: each class has its own copy. By default it is the
        :class:`NeighborDepth` that does best by itself, on values or on slopes.
    classifier_ : estimator or None
        The fitted ``classifier``.

    Notes
    -----
    Of over 1,500 curves, the default keeps that many in proportion to the classes, but
    no fewer than 50 of a class that has them. All of those serve as neighbours, and
    about 400 as the centres of a kernel ridge regression.

    Copies within a class, as oversampling makes them, count once, unless they are over
    a fifth of the class. They still add to the class's weight.

    For a ``classifier`` without a ``depth``, the candidates have 1 neighbour, 3, or a
    fifth of the class, on values or on slopes. They keep up to 5,000 curves of a class.

    Examples
    --------
    >>> from functional_depth import DepthClassifier
    >>> X = [[0, 1], [0, 2], [1, 3], [3, 0], [2, 0], [4, 1]]
    >>> y = ["rising"] * 3 + ["falling"] * 3
    >>> DepthClassifier().fit(X, y).predict([[1, 4], [5, 0]]).tolist()
    ['rising', 'falling']
    """

    def __init__(
        self,
        depth: DepthLike = None,
        *,
        classifier: Any = None,
        class_weight: Any = None,
    ) -> None:
        self.depth = depth
        self.classifier = classifier
        self.class_weight = class_weight

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any) -> Self:
        """Fit the depth to each class ``y`` of the curves ``X``."""
        curves = self._check_fit_input(X, y, min_curves=2)
        if y is None:
            raise ValueError(
                "DepthClassifier requires y to be passed, but the target y is None."
            )
        self.classes_, class_ids = encode_classes(curves, y)
        weights = read_class_weight(self.class_weight, self.classes_, class_ids)
        singletons = self.classes_[np.bincount(class_ids) == 1]
        if len(singletons):
            warn(
                f"Class {as_text(singletons[0])} has one curve, which cannot be scored "
                "without itself, and so counts as misclassified in training. Add "
                "curves to it."
            )
        self._lacks_decisions = False
        self.classifier_: Any = None
        self._model: ClassModel | None = None  # the default, which needs none of these:
        self._logit: Logit | None = None  # applies class weights to a depth alone
        self._groups: list[Floats] = []  # each class's curves, to break ties
        self._scorers: list[HeldOutScorer] = []  # the depth, fitted to each class
        self._channel_scale = ChannelScale(curves)
        if self._is_default():
            self._fit_model(curves, class_ids, weights)
        else:
            self._fit_depth(curves, class_ids, weights)
        return self

    def _is_default(self) -> bool:
        return self.depth is None and self.classifier is None

    def _fit_model(
        self, curves: Floats, class_ids: Integers, weights: Floats | None
    ) -> None:
        """Fit the default, and report its best neighbour depth as ``depth_``."""
        self._model = ClassModel(curves, class_ids, weights, self._layout.grid)
        by_view = self._model.accuracies
        accuracies = [*by_view["level"], *by_view["slope"]]
        self.depth_ = _neighbor_depths(N_NEIGHBORS)[int(np.argmax(accuracies))]

    def _fit_depth(
        self, curves: Floats, class_ids: Integers, weights: Floats | None
    ) -> None:
        """Fit one depth to each class, and then the rule that compares the depths."""
        self._groups = [curves[class_ids == k] for k in range(len(self.classes_))]
        sample_weight = None if weights is None else weights[class_ids]
        depths = self._select_depth(curves, class_ids, sample_weight)
        if self.classifier is not None:
            labels = self.classes_[class_ids]
            self.classifier_ = fit_copy(self.classifier, depths, labels, sample_weight)
        elif weights is not None:
            self._logit = self._fit_weighted_rule(depths, class_ids, weights)

    def _select_depth(
        self, curves: Floats, class_ids: Integers, sample_weight: Floats | None
    ) -> Floats:
        """Keep the most accurate candidate, and return its leave-one-out depths."""
        candidates = [self.depth]
        if self.depth is None:
            candidates = _neighbor_depths(_CANDIDATE_NEIGHBORS)
        # The maximum-depth rule learns nothing from depths, so it takes every curve.
        # But copies make a density so tight that it shuts out new curves of its class.
        learns_rule = self.classifier is not None or sample_weight is not None
        best_accuracy = -1.0
        for candidate in candidates:
            depth = as_depth(candidate, self._layout)
            scorers = fit_classes(
                depth,
                curves,
                self.classes_,
                class_ids,
                allow_singletons=True,
                drop_copies=learns_rule or depth.facts(curves.shape).is_density,
            )
            depths = score_classes(scorers, curves)
            accuracy = np.average(
                depths.argmax(axis=1) == class_ids, weights=sample_weight
            )
            if accuracy > best_accuracy:
                best_accuracy = accuracy
                best_depths = depths
                self.depth_ = depth.estimator
                self._scorers = scorers
        return best_depths

    def _fit_weighted_rule(
        self, depths: Floats, class_ids: Integers, weights: Floats
    ) -> Logit:
        """Learn the odds that a difference in depth stands for, and weight them."""
        balanced = Logit.fit(depths[..., None], class_ids, balanced_weights(class_ids))
        if self.class_weight == "balanced":
            return balanced
        # The maximum-depth rule ignores the classes' sizes, so the weights alone set
        # the intercepts.
        with np.errstate(divide="ignore"):
            return Logit(balanced.slopes, np.log(weights))

    def _allows_nan(self) -> bool:
        return self._is_default() or super()._allows_nan()

    def _compares_points(self, shape: Shape) -> bool:
        return self.depth is None or super()._compares_points(shape)

    def _has_probabilities(self) -> bool:
        # An old pickle may be a fitted default without a model, until it is refitted.
        lacks_model = hasattr(self, "_model") and self._model is None
        by_model = self._is_default() and not lacks_model
        return by_model or hasattr(self.classifier, "predict_proba")

    def _has_decisions(self) -> bool:
        # A stored calibrator would take them for the probabilities that it learnt from.
        is_stored = getattr(self, "_lacks_decisions", False)
        return not (is_stored and self._has_probabilities())

    def predict(self, X: CurvesLike) -> Array:
        """Return the class of each curve."""
        curves = self._check_input(X)
        if self._model is not None:
            class_ids = self._model.probabilities(curves).argmax(axis=1)
        else:
            class_ids = self._choose_class(curves, score_classes(self._scorers, curves))
        return np.asarray(self.classes_[class_ids])

    @available_if(_has_probabilities)  # type: ignore[untyped-decorator]
    def predict_proba(self, X: CurvesLike) -> Floats:
        """Return the probability of each of ``classes_``."""
        curves = self._check_input(X)
        if self._model is not None:
            return self._model.probabilities(curves)
        return self._probabilities(curves, score_classes(self._scorers, curves))

    @available_if(_has_decisions)  # type: ignore[untyped-decorator]
    def decision_function(self, X: CurvesLike) -> Floats:
        """Return a score for each of ``classes_``. The predicted one's is highest.

        These are the logs of the probabilities, if there are any. Otherwise they are
        the depths, tilted by ``class_weight``, or the decisions of the ``classifier``.
        With two classes, the result is the second one's score minus the first one's.
        """
        curves = self._check_input(X)
        if self._model is not None:
            scores = _log(self._model.probabilities(curves))
        else:
            depths = score_classes(self._scorers, curves)
            class_ids = self._choose_class(curves, depths)
            scores = _put_first(self._class_scores(curves, depths), class_ids)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def score(self, X: CurvesLike, y: Any, sample_weight: Any = None) -> float:
        """Return the share of curves that get their class ``y``."""
        warn_if_reordered(self._describe(X).rows, getattr(y, "index", None), "y")
        return float(super().score(X, y, sample_weight))

    def _choose_class(self, X: Floats, depths: Floats) -> Integers:
        """Return the class_ids of the ``classifier``, or of the maximum-depth rule."""
        if self.classifier_ is None:
            scores = self._weighted_depths(depths)
            return self._nearest_class(X, scores == scores.max(axis=1, keepdims=True))
        class_ids = np.searchsorted(self.classes_, self.classifier_.predict(depths))
        outside, nearest = self._outsiders(X, depths)
        class_ids[outside] = nearest
        return np.asarray(class_ids)

    def _weighted_depths(self, depths: Floats) -> Floats:
        if self._logit is None:
            return depths
        inside = depths.any(axis=1, keepdims=True)  # zero in all stays a tie
        return np.asarray(inside * self._logit.probabilities(depths[..., None]))

    def _probabilities(self, X: Floats, depths: Floats) -> Floats:
        probabilities = np.array(self.classifier_.predict_proba(depths))
        outside, nearest = self._outsiders(X, depths)
        probabilities[outside] = np.eye(len(self.classes_))[nearest]
        return probabilities

    def _class_scores(self, X: Floats, depths: Floats) -> Floats:
        if self.classifier_ is None:
            return self._weighted_depths(depths)
        if self._has_probabilities():
            return _log(self._probabilities(X, depths))
        return scores_of(self.classifier_, depths)

    def _outsiders(self, X: Floats, depths: Floats) -> tuple[Booleans, Integers]:
        """Return which curves have zero depth in every class, and the nearest class."""
        outside = np.asarray((depths == 0).all(axis=1))
        return outside, self._nearest_class(X[outside], depths[outside] == 0)

    def _nearest_class(self, X: Floats, candidates: Booleans) -> Integers:
        """Choose among each curve's candidate classes by its nearest training curve.

        ``candidates`` has shape (n_curves, n_classes).
        """
        class_ids = candidates.argmax(axis=1)
        for row in np.flatnonzero(candidates.sum(axis=1) > 1):
            tied = np.flatnonzero(candidates[row])
            distances = [self._distance_to_class(X[row], k) for k in tied.tolist()]
            class_ids[row] = tied[np.nan_to_num(distances, nan=np.inf).argmin()]
        return np.asarray(class_ids)

    def _distance_to_class(self, curve: Floats, class_id: int) -> float:
        """Return the least distance to the class's curves, or NaN if none overlaps."""
        distances = self._channel_scale.distances(self._groups[class_id], curve)
        return float(np.fmin.reduce(distances))


def _log(probabilities: Floats) -> Floats:
    return np.asarray(np.log(probabilities.clip(np.finfo(float).tiny), dtype=float))


def _put_first(scores: Floats, class_ids: Integers) -> Floats:
    """Raise each chosen class just above the others, if the nearest curve chose it."""
    rows = np.arange(len(scores))
    others = scores.copy()
    others[rows, class_ids] = -np.inf
    just_above = np.nextafter(others.max(axis=1), np.inf)
    scores[rows, class_ids] = np.maximum(scores[rows, class_ids], just_above)
    return scores


def _neighbor_depths(counts: tuple[float, ...]) -> list[NeighborDepth]:
    """List the candidates, simplest first: the first is the nearest-neighbour rule."""
    return [
        NeighborDepth(
            n_neighbors=n_neighbors, on_slopes=on_slopes, max_samples=_MAX_REFERENCE
        )
        for on_slopes in (False, True)
        for n_neighbors in counts
    ]
