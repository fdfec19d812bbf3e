"""Other people's estimators as depths. They get copies, to keep or to change."""

import copy
from typing import Any

from sklearn.base import clone
from sklearn.utils import Tags, get_tags

from ..._numerics.channels import ChannelScale
from ..._typing import Floats, Shape
from ..base import Cost, Depth, Facts, check_scores


def tags_of(estimator: Any) -> Tags | None:
    """Return an estimator's tags, if it has any."""
    if not hasattr(estimator, "__sklearn_tags__"):
        return None
    try:
        return get_tags(estimator)
    except AttributeError:  # a mixin without BaseEstimator
        return None


def scale_for(estimator: Any, X: Floats) -> ChannelScale | None:
    """Return the scale on which to join channels, if the estimator needs a table."""
    if len(X.shape) == 2:  # the polars frames of a pipeline's steps have no ndim
        return None
    tags = tags_of(estimator)
    if tags is not None and (tags.input_tags.three_d_array or tags.no_validation):
        return None
    return ChannelScale(X)


def copy_for(scale: ChannelScale | None, X: Floats) -> Floats:
    return copy.deepcopy(X) if scale is None or len(X.shape) == 2 else scale.table(X)


class ForeignDepth(Depth):
    """Anything with ``fit`` and ``score_samples``."""

    def __init__(self, estimator: Any, scale: ChannelScale | None = None) -> None:
        super().__init__(estimator)
        self._scale = scale

    def fit(self, X: Floats) -> Depth:
        estimator = clone(self.estimator, safe=False)
        scale = self._scale or scale_for(estimator, X)
        estimator.fit(copy_for(scale, X))
        return ForeignDepth(estimator, scale)

    def score(self, X: Floats) -> Floats:
        scores = self.estimator.score_samples(copy_for(self._scale, X))
        return check_scores(self.estimator, scores, X.shape[0])

    def allows_nan(self) -> bool:
        tags = tags_of(self.estimator)
        return tags is not None and bool(tags.input_tags.allow_nan)

    def on_shared_scale(self, X: Floats) -> Depth:
        return ForeignDepth(self.estimator, scale_for(self.estimator, X))


class FrozenDepth(Depth):
    """A depth whose reference is fixed, so that no training curve is a part of it."""

    def __init__(self, estimator: Any, fitted: Depth) -> None:
        super().__init__(estimator)
        self._fitted = fitted

    def fit(self, X: Floats) -> Depth:
        return self

    def score(self, X: Floats) -> Floats:
        return self._fitted.score(X)

    def held_out_exactly(self, X: Floats) -> Floats:
        return self.score(X)

    def allows_nan(self) -> bool:
        return self._fitted.allows_nan()

    def accept(self, X: Any) -> Any:
        return self._fitted.accept(X)

    def facts(self, shape: Shape) -> Facts:
        return self._fitted.facts(shape)._replace(min_curves=1, closed_form=True)

    def cost(self) -> Cost:
        return self._fitted.cost()._replace(fit_seconds=0.0)
