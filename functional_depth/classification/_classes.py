"""Read class labels and weights, and fit one depth to each class."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.utils import assert_all_finite, check_consistent_length
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from .._numerics.rows import RowIndex
from .._numerics.training_curves import TrainingCurves
from .._typing import Array, Floats, Integers
from .._validation import as_text, check_number
from ..depths.adapter import HeldOutScorer
from ..depths.base import Depth
from ._thinning import without_copies


def encode_classes(X: Floats, y: Any) -> tuple[Array, Integers]:
    """Return the sorted classes, and each curve's class id: its index among them."""
    y = column_or_1d(y, warn=True)
    check_consistent_length(X, y)
    assert_all_finite(y, input_name="y")
    check_classification_targets(y)
    return np.unique(y, return_inverse=True)


def read_class_weight(
    class_weight: Any, classes: Array, class_ids: Integers
) -> Floats | None:
    """Return the weight of a curve of each class, or None if all are equal."""
    if class_weight is None:
        return None
    if isinstance(class_weight, Mapping):
        _check_weights(class_weight, classes)
        given = [class_weight.get(label, 1) for label in classes.tolist()]
        weights = np.array(given, dtype=float)
    elif isinstance(class_weight, str) and class_weight == "balanced":
        weights = balanced_weights(class_ids)
    else:
        raise ValueError(
            "class_weight must be None, 'balanced' or a dict of classes and their "
            f"weights, not {class_weight!r}."
        )
    if not weights.any():
        raise ValueError("class_weight is zero for every class. Raise it for some.")
    return None if weights.min() == weights.max() else weights


def balanced_weights(class_ids: Integers) -> Floats:
    """Return the weights that give all classes the same total weight."""
    sizes = np.bincount(class_ids)
    return np.asarray(sizes.mean() / sizes)


def _check_weights(class_weight: Mapping[Any, Any], classes: Array) -> None:
    for label, weight in class_weight.items():
        check_number(weight, f"class_weight[{label!r}]", 0)
    # A fold may lack a class. But if another class has no weight, a key is mistyped.
    known = classes.tolist()
    unknown = [label for label in class_weight if label not in known]
    unweighted = [label for label in known if label not in class_weight]
    if unknown and unweighted:
        raise ValueError(
            f"class_weight names {unknown[0]!r}, which is no class of y. Use the "
            f"labels of y as its keys, such as {unweighted[0]!r}."
        )


def fit_classes(
    depth: Depth,
    X: Floats,
    classes: Array,
    class_ids: Integers,
    allow_singletons: bool = False,
    drop_copies: bool = False,
) -> list[HeldOutScorer]:
    """Return the depth fitted to each class, on a scale that all of them share.

    With ``drop_copies``, copies count once in a class that stays large enough.
    """
    depth = depth.on_shared_scale(X)
    scorers = []
    is_distinct = without_copies(RowIndex(X), class_ids) if drop_copies else False
    for class_id, label in enumerate(classes):
        rows = class_ids == class_id
        if (rows & is_distinct).sum() > depth.facts(X.shape).min_curves:
            rows &= is_distinct
        members = X[rows]
        try:
            if allow_singletons and len(members) == 1:
                scorers.append(_fit_singleton(depth, members, X))
            else:
                scorers.append(HeldOutScorer.fit(depth, members))
        except ValueError as error:
            raise ValueError(f"In class {as_text(label)}: {error}") from error
    return scorers


def _fit_singleton(depth: Depth, members: Floats, X: Floats) -> HeldOutScorer:
    """Fit a class of one curve. Held out, it gets the lowest depth of ``X`` there."""
    fitted = depth.fit(members)
    lowest = fitted.score(X).min(keepdims=True)
    return HeldOutScorer(fitted, TrainingCurves.of(members), lowest)


def score_classes(scorers: list[HeldOutScorer], X: Floats) -> Floats:
    """Return the depths, of shape (n_curves, n_classes)."""
    return np.column_stack([scorer.score(X) for scorer in scorers])
