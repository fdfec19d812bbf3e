"""What can be asked of any depth: ours, a pipeline that ends in one, or a stranger."""

from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags

from .._typing import DepthLike, Floats
from .._validation import as_curves
from ._base import BaseDepth
from ._names import make_depth


def score(depth: Any, X: Floats) -> Floats:
    """Score clean curves with a fitted depth, without checking them a second time."""
    if (
        isinstance(depth, BaseDepth)
        and type(depth).score_samples is BaseDepth.score_samples
    ):
        return depth._score_all(X)
    scores = np.asarray(depth.score_samples(X), dtype=np.float64)
    if scores.shape != (len(X),) or not np.isfinite(scores).all():
        raise ValueError(
            f"{type(depth).__name__}.score_samples must return one finite number for "
            "each curve. Check its parameters, or choose another depth."
        )
    return scores


def fit(depth: Any, X: Floats) -> Any:
    """Fit a clone of an unfitted depth."""
    estimator = clone(depth, safe=False)
    # A stranger may keep or change its input, which can be the caller's array.
    estimator.fit(X if isinstance(estimator, BaseDepth) else X.copy())
    return estimator


def closed_form_held_out(depth: Any, X: Floats) -> Floats | None:
    """Score a depth's training curves without themselves, if no refit is needed."""
    last = last_step(depth)
    if not isinstance(last, BaseDepth):
        return None
    if last is not depth and len(depth) > 1:
        X = as_curves(depth[:-1].transform(X), allow_nan=True, owner="Pipeline")
    return last._held_out_depths(X)


def last_step(depth: Any) -> Any:
    return depth[-1] if isinstance(depth, Pipeline) else depth


def allows_nan(depth: DepthLike) -> bool:
    try:
        estimator = make_depth(depth) if isinstance(depth, str) else depth
    except ValueError:
        return False  # tags must not raise: fit reports the bad name
    if isinstance(estimator, Pipeline):
        estimator = estimator[0]
    has_tags = hasattr(estimator, "__sklearn_tags__") and not isinstance(
        estimator, type
    )
    return has_tags and bool(get_tags(estimator).input_tags.allow_nan)


def min_curves(depth: Any, n_points: int) -> int:
    last = last_step(depth)
    if not isinstance(last, BaseDepth):
        return 1
    # After a transformer the number of points is not known yet.
    return last._min_curves(n_points if last is depth else 1)


def crowds_at_zero(depth: Any) -> bool:
    last = last_step(depth)
    return isinstance(last, BaseDepth) and last._crowds_at_zero()


def total_seconds_per_curve(depths: list[Any]) -> float | None:
    """Estimate the time to score one curve under all these depths, if it is known."""
    total = 0.0
    for last in map(last_step, depths):
        seconds = last._seconds_per_curve() if isinstance(last, BaseDepth) else None
        if seconds is None:
            return None
        total += seconds
    return total


def compares_slopes(depth: Any) -> bool:
    return bool(getattr(depth, "on_slopes", False))


def on_shared_scale(depth: Any, X: Floats) -> Any:
    """Return an unfitted depth whose fits to parts of ``X`` are comparable."""
    depth = clone(depth, safe=False)
    last = last_step(depth)
    if isinstance(last, BaseDepth):
        if last is not depth and len(depth) > 1:
            X = clone(depth[:-1]).fit_transform(X)
        last.set_params(**last._shared_settings(X))
    return depth
