"""The one place where a ``depth`` argument is told apart, and becomes a `Depth`."""

from typing import Any

from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline

from ..._base import CurveEstimator
from ..._typing import DepthLike, GridLike
from ..._validation import Layout, check_n_jobs, check_same_layout
from ..base import BaseDepth, Depth, NativeDepth
from ._foreign import ForeignDepth, FrozenDepth
from ._pipeline import PipelineDepth, active_steps
from ._short_names import SHORT_NAMES


def as_depth(
    depth: DepthLike,
    layout: Layout | None = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Depth:
    """Return an unfitted depth, which takes these settings where it has none."""
    check_n_jobs(n_jobs)
    estimator = make_depth(depth, None if layout is None else layout.grid)
    if layout is not None and (layout.columns or layout.channel_names):
        _hand_down_labels(estimator, layout)
    if n_jobs is not None or verbose:
        _hand_down_workers(estimator, n_jobs, verbose)
    return adapt(estimator)


def adapt(estimator: Any) -> Depth:
    """View an estimator as a depth, as it is: fitted or not."""
    if isinstance(estimator, BaseDepth):
        return NativeDepth(estimator)
    if isinstance(estimator, FrozenEstimator):
        return FrozenDepth(estimator, adapt(estimator.estimator))
    if isinstance(estimator, Pipeline):
        return PipelineDepth(estimator, adapt(estimator[-1]))
    return ForeignDepth(estimator)


def allows_nan(depth: DepthLike) -> bool:
    """Answer for an estimator's tags, which must not raise: ``fit`` will."""
    try:
        return adapt(_estimator_of(depth)).allows_nan()
    except ValueError:
        return False


def make_depth(depth: DepthLike, grid_points: GridLike = None) -> Any:
    """Return a new estimator for a name or an estimator, with a grid if it has none."""
    estimator = _estimator_of(depth)
    if estimator is depth:
        estimator = clone(depth, safe=False)
    if grid_points is not None:
        _hand_down_grid(estimator, grid_points)
    return estimator


def _estimator_of(depth: DepthLike) -> Any:
    if isinstance(depth, str) and depth.lower() in SHORT_NAMES:
        return SHORT_NAMES[depth.lower()]()
    if isinstance(depth, type):
        raise ValueError(f"depth must be an instance: write {depth.__name__}().")
    if hasattr(depth, "fit") and hasattr(depth, "score_samples"):
        return depth
    raise ValueError(
        f"Unknown depth {depth!r}. Pass an estimator with fit and score_samples, or "
        f"one of {', '.join(map(repr, sorted(SHORT_NAMES)))}."
    )


def _settings(estimator: Any) -> dict[str, Any]:
    """Return the parameters that may be set: a frozen estimator has none."""
    if isinstance(estimator, FrozenEstimator) or not hasattr(estimator, "get_params"):
        return {}
    return dict(estimator.get_params(deep=False))


def _hand_down_grid(estimator: Any, grid_points: GridLike) -> bool:
    """Give the grid to an estimator that lacks one, and tell if its output keeps it."""
    if isinstance(estimator, Pipeline):
        # Stop at a foreign step: it may turn curves into something else.
        return all(_hand_down_grid(s, grid_points) for s in active_steps(estimator))
    settings = _settings(estimator)
    if "grid_points" in settings:
        if settings["grid_points"] is None:
            estimator.set_params(grid_points=grid_points)
    elif "depth" in settings and isinstance(estimator, CurveEstimator):
        estimator.set_params(depth=make_depth(estimator.depth, grid_points))
    return "grid_points" in settings and settings.get("n_points") is None


def _hand_down_labels(estimator: Any, layout: Layout, frozen: bool = False) -> bool:
    """Show a frame's labels to the parts of a depth, which will get bare arrays.

    Tell if the estimator's output still has those points.
    """
    if isinstance(estimator, FrozenEstimator):
        return _hand_down_labels(estimator.estimator, layout, frozen=True)
    if isinstance(estimator, Pipeline):
        return all(
            _hand_down_labels(s, layout, frozen) for s in active_steps(estimator)
        )
    if frozen:
        check_same_layout(_fitted_layout(estimator), layout, refuse=False)
    if frozen or not isinstance(estimator, CurveEstimator):
        return False
    settings = _settings(estimator)
    estimator._take_clock(layout)
    for inner in _inner_depths(settings):
        _hand_down_labels(inner, layout)
    return settings.get("n_points") is None and not settings.get("from_start")


def _fitted_layout(estimator: Any) -> Layout:
    if isinstance(estimator, CurveEstimator):
        return getattr(estimator, "_layout", Layout())
    return Layout(labels=tuple(getattr(estimator, "feature_names_in_", ())))


def _inner_depths(settings: dict[str, Any]) -> list[Any]:
    """Return an ensemble's members without their labels, or else the one depth."""
    members = settings.get("depths")
    if not isinstance(members, list | tuple):
        return [settings.get("depth")]
    return [each[-1] if isinstance(each, tuple) else each for each in members]


def _hand_down_workers(estimator: Any, n_jobs: int | None, verbose: bool) -> None:
    while isinstance(estimator, Pipeline):
        estimator = estimator[-1]
    settings = _settings(estimator)
    if settings.get("n_jobs", 1) is None:
        estimator.set_params(n_jobs=n_jobs)
    if verbose and settings.get("verbose") is False:
        estimator.set_params(verbose=True)
