"""Explain with a detector, wherever it is wrapped."""

from typing import Any

from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from ._typing import CurvesLike
from .depths.adapter import active_steps
from .monitor import DepthMonitor
from .outliers import DepthOutlierDetector
from .outliers._labels import Labels, through
from .outliers._report import Report

__all__ = ["explain"]


def explain(estimator: Any, X: CurvesLike) -> Report:
    """Say which curves are odd, why and where, under their own names and times.

    Parameters
    ----------
    estimator : estimator
        A fitted :class:`DepthOutlierDetector` or :class:`DepthMonitor`, a pipeline that
        ends in one, or a search whose best estimator is any of these.
    X : array-like
        Curves in any form that ``estimator.predict`` takes.

    Returns
    -------
    explanation : Bunch
        The fields of :meth:`DepthOutlierDetector.explain` or
        :meth:`DepthMonitor.explain`. Its method ``to_frame()`` gives a pandas frame
        with a row for each curve, under the curve's name, and these columns:

        is_outlier, score, p_value
            As ``predict``, ``score_samples`` and ``p_values`` give them.
        reason
            What is odd. It is missing if the curve is not flagged.
        channel
            The name of the channel that is most to blame, or else its number.
        start, end
            The first and the last point that the reason concerns, or the peak if that
            lies beyond. They are missing if the curve is not flagged.
        peak
            The point of the largest departure, in robust standard deviations. Points
            are given on the curves' clock, or else by their labels or numbers.
        observed, expected, difference
            The reading at the peak, what it should have been, and the first minus the
            second.
        seen
            The share of the readings in ``X`` that are not NaN. In a curve with its own
            clock, the rows that a hole of over 20 steps lacks count as NaN.

    Notes
    -----
    Values and times are those that the detector gets. After a step that scales,
    differentiates or aligns the curves, they are in that step's units.

    Examples
    --------
    >>> from functional_depth import DepthOutlierDetector, datasets, explain
    >>> weather = datasets.load_canadian_weather()
    >>> stations = dict(zip(weather.stations.tolist(), weather.data))
    >>> table = explain(DepthOutlierDetector().fit(stations), stations).to_frame()
    >>> table.query("is_outlier").index.tolist()
    ['Dawson', 'Inuvik', 'Resolute']
    """
    steps, last = split_off_detector(estimator)
    check_is_fitted(last)
    return last._explain(*through(steps, X, Labels.of(X)))


def split_off_detector(
    estimator: Any,
) -> tuple[list[Any], DepthOutlierDetector | DepthMonitor]:
    """Return the steps before an estimator's detector or monitor, and that itself."""
    if isinstance(estimator, DepthOutlierDetector | DepthMonitor):
        return [], estimator
    if isinstance(estimator, FrozenEstimator):
        return split_off_detector(estimator.estimator)
    if isinstance(estimator, Pipeline) and (steps := active_steps(estimator)):
        inner_steps, last = split_off_detector(steps[-1])
        return steps[:-1] + inner_steps, last
    if hasattr(estimator, "refit"):  # a search
        check_is_fitted(estimator)
        if not hasattr(estimator, "best_estimator_"):
            raise ValueError(
                "The search has kept no estimator. Fit it with refit=True."
            )
        return split_off_detector(estimator.best_estimator_)
    raise ValueError(
        "An explanation needs a DepthOutlierDetector or a DepthMonitor, alone, at the "
        f"end of a pipeline or in a search, not {type(estimator).__name__}."
    )
