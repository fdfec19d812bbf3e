"""Somebody else's classifier, which is trained on depths."""

from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import has_fit_parameter

from .._typing import Array, Floats


def fit_copy(
    classifier: Any, depths: Floats, labels: Array, sample_weight: Floats | None
) -> Any:
    """Fit a clone. The weights go to the classifier, or to a pipeline's last step."""
    if sample_weight is None:
        return clone(classifier).fit(depths, labels)
    prefix = ""
    last = classifier
    while isinstance(last, Pipeline):
        name, last = last.steps[-1]
        prefix += f"{name}__"
    if not has_fit_parameter(last, "sample_weight"):
        raise ValueError(
            f"class_weight needs a classifier that takes sample_weight, and "
            f"{type(last).__name__} does not. Use one such as "
            "LogisticRegression, or set class_weight=None."
        )
    options = {f"{prefix}sample_weight": sample_weight}
    # Under routing, a pipeline refuses this name and wants each step to ask itself.
    with config_context(enable_metadata_routing=False if prefix else None):
        return clone(classifier).fit(depths, labels, **options)


def scores_of(classifier: Any, depths: Floats) -> Floats:
    """Return its decisions with a column for each class, or else its votes."""
    if hasattr(classifier, "decision_function"):
        decisions = np.array(classifier.decision_function(depths), dtype=float)
        if decisions.ndim == 1:
            return np.column_stack([np.zeros(len(depths)), decisions])
        if decisions.shape == depths.shape:  # and not one for each pair of classes
            return decisions
    return np.asarray(classifier.predict(depths)[:, None] == classifier.classes_, float)
