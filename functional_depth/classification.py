"""Depths as features, and classification by depth."""

from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin, OneToOneFeatureMixin, TransformerMixin, clone
from sklearn.utils import assert_all_finite, check_consistent_length
from sklearn.utils.metaestimators import available_if
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from ._base import all_or_nothing
from ._numerics.channels import ChannelScale
from ._numerics.rows import RowIndex
from ._typing import Array, Booleans, CurvesLike, DepthLike, Floats, Integers, Shape
from ._validation import as_text, warn, warn_if_reordered
from .depths import NeighborDepth
from .depths.adapter import DepthUser, HeldOutScorer, as_depth
from .depths.base import Depth
from .depths.default import ClassJury

__all__ = ["DepthClassifier", "DepthTransformer"]


class DepthTransformer(TransformerMixin, DepthUser):
    """Turn each curve into its depths: one in each class, or one in the whole sample.

    A training curve is scored without itself, so a later step sees the same kind of
    features in training as it will for new curves.

    Parameters
    ----------
    depth : str or estimator, default="auto"
        A short name, or any estimator with ``fit`` and ``score_samples``. A bandwidth
        that it would learn is learnt once, from all classes together.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,) or None
        The class of each output column, or None if ``fit`` got no ``y``.

    Examples
    --------
    >>> from functional_depth import DepthTransformer, datasets
    >>> weather = datasets.load_canadian_weather()
    >>> transformer = DepthTransformer("gbd").fit(weather.data, weather.regions)
    >>> transformer.get_feature_names_out().tolist()
    ['depth_Arctic', 'depth_Atlantic', 'depth_Continental', 'depth_Pacific']
    """

    def __init__(self, depth: DepthLike = "auto") -> None:
        self.depth = depth

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Fit the depth to the curves ``X``, separately for each class in ``y``."""
        curves = self._check_fit_input(X, y)
        template = self._make_depth()
        self.classes_: Array | None = None
        if y is None:
            self._scorers = [HeldOutScorer.fit(template, curves)]
        else:
            self.classes_, codes = _encode(curves, y)
            self._scorers = _fit_classes(template, curves, self.classes_, codes)
        return self

    def transform(self, X: CurvesLike) -> Floats:
        """Return the depths, of shape (n_queries, n_classes) or (n_queries, 1)."""
        curves = self._check_input(X)
        return _score_classes(self._scorers, curves)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return ``depth_<class>`` for each class, or ``depth``."""
        # The mixin is the public way to check that the input names are those of fit.
        check_is_fitted(self)
        if self._layout.n_channels == 1:
            OneToOneFeatureMixin.get_feature_names_out(self, input_features)
        if self.classes_ is None:
            return np.array(["depth"], dtype=object)
        return np.array([f"depth_{label}" for label in self.classes_], dtype=object)


class DepthClassifier(ClassifierMixin, DepthUser):
    """Classify curves by their depths in each class.

    By default each class has several depths under each view of the default depth, and
    their weights are learnt. That takes channels and gaps, and gives probabilities. It
    learns from 1,500 curves at most. Training curves are scored without themselves, in
    ``predict`` too.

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

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The class labels.
    depth_ : estimator
        The depth in use, unfitted: each class has its own copy. By default it is the
        :class:`NeighborDepth` that does best by itself, on values or on slopes.
    classifier_ : estimator or None
        The fitted ``classifier``.

    Examples
    --------
    >>> from functional_depth import DepthClassifier
    >>> X = [[0, 1], [0, 2], [1, 3], [3, 0], [2, 0], [4, 1]]
    >>> y = ["rising"] * 3 + ["falling"] * 3
    >>> DepthClassifier().fit(X, y).predict([[1, 4], [5, 0]]).tolist()
    ['rising', 'falling']
    """

    def __init__(self, depth: DepthLike = None, *, classifier: Any = None) -> None:
        self.depth = depth
        self.classifier = classifier

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any) -> Self:
        """Fit the depth to each class ``y`` of the curves ``X``."""
        curves = self._check_fit_input(X, y, min_curves=2)
        if y is None:
            raise ValueError(
                "DepthClassifier requires y to be passed, but the target y is None."
            )
        self.classes_, codes = _encode(curves, y)
        lonely = self.classes_[np.bincount(codes) == 1]
        if len(lonely):
            warn(
                f"Class {as_text(lonely[0])} has one curve, which cannot be scored "
                "without itself, and so counts as misclassified in training. Add "
                "curves to it."
            )
        self.classifier_: Any = None
        self._jury: ClassJury | None = None
        self._groups: list[Floats] = []
        self._scorers: list[HeldOutScorer] = []
        self._channel_scale = ChannelScale(curves)
        if self._is_default():
            self._fit_jury(curves, codes)
        else:
            self._fit_depth(curves, codes)
        return self

    def _is_default(self) -> bool:
        return self.depth is None and self.classifier is None

    def _fit_jury(self, curves: Floats, codes: Integers) -> None:
        self._jury = ClassJury(curves, codes, self._layout.grid)
        hits = [*self._jury.accuracies["level"], *self._jury.accuracies["slope"]]
        self.depth_ = _default_depths((1, 3))[int(np.argmax(hits))]

    def _fit_depth(self, curves: Floats, codes: Integers) -> None:
        self._groups = [curves[codes == k] for k in range(len(self.classes_))]
        best = -1.0
        for candidate in _default_depths() if self.depth is None else [self.depth]:
            template = as_depth(candidate, self._layout)
            scorers = _fit_classes(template, curves, self.classes_, codes, lenient=True)
            depths = _score_classes(scorers, curves)
            accuracy = float((depths.argmax(axis=1) == codes).mean())
            if accuracy > best:
                best, features = accuracy, depths
                self.depth_, self._scorers = template.estimator, scorers
        if self.classifier is not None:
            self.classifier_ = clone(self.classifier).fit(
                features, self.classes_[codes]
            )

    def _allows_nan(self) -> bool:
        return self._is_default() or super()._allows_nan()

    def _compares_points(self, shape: Shape) -> bool:
        return self.depth is None or super()._compares_points(shape)

    def _has_probabilities(self) -> bool:
        # One that was stored before the default had them has none until it is refitted.
        by_jury = self._is_default() and getattr(self, "_jury", True) is not None
        return by_jury or hasattr(self.classifier, "predict_proba")

    def predict(self, X: CurvesLike) -> Array:
        """Return the class of each curve."""
        curves = self._check_input(X)
        if self._jury is not None:
            codes = self._jury.probabilities(curves).argmax(axis=1)
            return np.asarray(self.classes_[codes])
        depths = _score_classes(self._scorers, curves)
        if self.classifier_ is None:
            deepest = depths == depths.max(axis=1, keepdims=True)
            return self.classes_[self._nearest_of(curves, deepest)]
        labels = self.classes_[
            np.searchsorted(self.classes_, self.classifier_.predict(depths))
        ]
        outside, nearest = self._outsiders(curves, depths)
        labels[outside] = self.classes_[nearest]
        return np.asarray(labels)

    @available_if(_has_probabilities)  # type: ignore[untyped-decorator]
    def predict_proba(self, X: CurvesLike) -> Floats:
        """Return the probability of each of ``classes_``."""
        curves = self._check_input(X)
        if self._jury is not None:
            return self._jury.probabilities(curves)
        depths = _score_classes(self._scorers, curves)
        probabilities = np.array(self.classifier_.predict_proba(depths))
        outside, nearest = self._outsiders(curves, depths)
        probabilities[outside] = np.eye(len(self.classes_))[nearest]
        return probabilities

    def score(self, X: CurvesLike, y: Any, sample_weight: Any = None) -> float:
        """Return the share of curves that get their class ``y``."""
        warn_if_reordered(self._describe(X).rows, getattr(y, "index", None), "y")
        return float(super().score(X, y, sample_weight))

    def _outsiders(self, X: Floats, depths: Floats) -> tuple[Booleans, Integers]:
        """Find the curves with zero depth in every class, and their nearest classes."""
        outside = np.asarray((depths == 0).all(axis=1))
        return outside, self._nearest_of(X[outside], depths[outside] == 0)

    def _nearest_of(self, X: Floats, candidates: Booleans) -> Integers:
        """Choose among each curve's candidate classes by its nearest training curve."""
        choices = candidates.argmax(axis=1)
        for row in np.flatnonzero(candidates.sum(axis=1) > 1):
            tied = np.flatnonzero(candidates[row])
            distances = (
                self._channel_scale.distances(self._groups[k], X[row]) for k in tied
            )
            gaps = list(map(np.fmin.reduce, distances))
            choices[row] = tied[np.nan_to_num(gaps, nan=np.inf).argmin()]
        return np.asarray(choices)


def _default_depths(counts: tuple[float, ...] = (1, 3, 0.2)) -> list[NeighborDepth]:
    """List the candidates, simplest first: the first is the nearest-neighbour rule."""
    return [
        NeighborDepth(n_neighbors=n_neighbors, on_slopes=on_slopes, max_samples=5000)
        for on_slopes in (False, True)
        for n_neighbors in counts
    ]


def _encode(X: Floats, y: Any) -> tuple[Array, Integers]:
    y = column_or_1d(y, warn=True)
    check_consistent_length(X, y)
    assert_all_finite(y, input_name="y")
    check_classification_targets(y)
    return np.unique(y, return_inverse=True)


def _fit_classes(
    template: Depth, X: Floats, classes: Array, codes: Integers, lenient: bool = False
) -> list[HeldOutScorer]:
    template = template.on_shared_scale(X)
    scorers = []
    for code, label in enumerate(classes):
        members = X[codes == code]
        try:
            if lenient and len(members) == 1:
                # Alone in its class, it gets the lowest depth that any curve has there.
                depth = template.fit(members)
                lowest = depth.score(X).min(keepdims=True)
                scorers.append(HeldOutScorer(depth, RowIndex(members), lowest))
            else:
                scorers.append(HeldOutScorer.fit(template, members))
        except ValueError as error:
            raise ValueError(f"In class {as_text(label)}: {error}") from error
    return scorers


def _score_classes(scorers: list[HeldOutScorer], X: Floats) -> Floats:
    return np.column_stack([scorer.score(X) for scorer in scorers])
