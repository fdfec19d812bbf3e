"""A pipeline as a depth: some transformers, and then any depth."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any, cast

from sklearn import config_context, get_config
from sklearn.base import clone
from sklearn.pipeline import Pipeline

from ..._base import Preprocessor
from ..._numerics.channels import ChannelScale
from ..._typing import Floats, Shape
from ..base import Cost, Depth, Facts
from ._foreign import copy_for, scale_for, tags_of


def active_steps(pipeline: Pipeline) -> list[Any]:
    """Return the steps that do something, with nested pipelines spelt out."""
    steps = []
    for _, step in pipeline.steps:
        if isinstance(step, Pipeline):
            steps += active_steps(step)
        elif step is not None and not isinstance(step, str):
            steps.append(step)
    return steps


class PipelineDepth(Depth):
    """The depth ``last``, of what the steps before it make of the curves."""

    def __init__(
        self, estimator: Pipeline, last: Depth, scale: ChannelScale | None = None
    ) -> None:
        super().__init__(estimator)
        self._last = last
        self._scale = scale

    def _transformers(self) -> list[Any]:
        return active_steps(self.estimator[:-1])

    def fit(self, X: Floats) -> Depth:
        fitted = self._with_fitted_steps(X)
        # Not on the output of fit_transform, which may differ in the last bit from
        # what transform makes of the same curves.
        return fitted._ending_in(self._last.fit(fitted._transform(X)))

    def _with_fitted_steps(self, X: Floats) -> "PipelineDepth":
        pipeline = clone(self.estimator)
        steps = self._transformers()
        if not steps:
            return PipelineDepth(pipeline, self._last)
        scale = self._scale or scale_for(steps[0], X)
        curves = copy_for(scale, X)
        with _output_for(curves):
            pipeline.steps[:-1] = pipeline[:-1].fit(curves).steps
        return PipelineDepth(pipeline, self._last, scale)

    def _ending_in(self, last: Depth) -> "PipelineDepth":
        name, _ = self.estimator.steps[-1]
        self.estimator.steps[-1] = name, last.estimator
        return PipelineDepth(self.estimator, last, self._scale)

    def _transform(self, X: Floats) -> Any:
        steps = self._transformers()
        if not steps:
            return X
        output = copy_for(self._scale, X)
        with _output_for(output):
            for step in steps:
                output = step.transform(output)
        return self._last.accept(output)

    def score(self, X: Floats) -> Floats:
        return self._last.score(self._transform(X))

    def held_out_exactly(self, X: Floats) -> Floats | None:
        # A step that learns, as PCA does, has seen each curve: it must be cross-fitted.
        if not all(map(_learns_nothing, self._transformers())):
            return None
        return self._last.held_out_exactly(self._transform(X))

    def allows_nan(self) -> bool:
        steps = self._transformers()
        if not steps:
            return self._last.allows_nan()
        tags = tags_of(steps[0])
        if tags is None:
            return False
        return bool(tags.input_tags.allow_nan or tags.no_validation)

    def facts(self, shape: Shape) -> Facts:
        if not self._transformers():
            return self._last.facts(shape)
        # The number of points that the steps put out is not known yet.
        facts = self._last.facts((shape[0], 1))
        exact = facts.closed_form and all(map(_learns_nothing, self._transformers()))
        return facts._replace(closed_form=exact, compares_slopes=False, transforms=True)

    def cost(self) -> Cost:
        return self._last.cost()

    def on_shared_scale(self, X: Floats) -> Depth:
        fitted = self._with_fitted_steps(X)
        return fitted._ending_in(self._last.on_shared_scale(fitted._transform(X)))


def _output_for(X: Floats) -> AbstractContextManager[Any]:
    """Let the steps pass channels as arrays, as a polars frame cannot hold them."""
    if len(X.shape) == 3 and get_config()["transform_output"] == "polars":
        return cast(
            AbstractContextManager[Any], config_context(transform_output="default")
        )
    return nullcontext()


def _learns_nothing(step: Any) -> bool:
    if isinstance(step, Preprocessor):
        return True
    tags = tags_of(step)
    return tags is not None and not tags.requires_fit
