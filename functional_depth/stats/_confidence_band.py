"""A bootstrap confidence band for the trimmed mean."""

from functools import partial

import numpy as np
from sklearn.utils import Bunch

from .._numerics.channels import side_by_side
from .._numerics.robust import divide, rms_distance
from .._numerics.trimming import trimmed_mean
from .._typing import CurvesLike, DepthLike, Floats, Integers, Seed
from .._validation import check_integer, check_number
from ..depths.adapter import as_depth
from ..depths.base import ResampleScorer
from ._resampling import Resampler, read_sample


def trimmed_mean_band(
    X: CurvesLike,
    *,
    depth: DepthLike = "auto",
    trim_fraction: float = 0.2,
    confidence_level: float = 0.95,
    n_resamples: int = 999,
    random_state: Seed = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Bunch:
    """Compute a simultaneous bootstrap confidence band for the trimmed mean.

    The band is a multiple of the pointwise bootstrap standard error, just wide enough
    to hold the given share of the bootstrap means on the whole domain.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The curves.
    depth, trim_fraction
        See :class:`~functional_depth.DepthTrimmedMean`.
    confidence_level : float, default=0.95
        The intended chance that the band holds the whole population trimmed mean.
    n_resamples : int, default=999
        Number of bootstrap samples.
    random_state : int, RandomState, Generator or None, default=None
        Seeds them.
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`. The result does not depend on them.

    Returns
    -------
    band : Bunch
        ``location``, ``lower`` and ``upper``, each shaped like one curve.

    Examples
    --------
    >>> from functional_depth import datasets, stats
    >>> curves = datasets.make_contaminated_curves(1, random_state=0)
    >>> band = stats.trimmed_mean_band(curves.data, n_resamples=199, random_state=0)
    >>> print(((band.lower < curves.mean) & (curves.mean < band.upper)).all())
    True
    """
    level = check_number(confidence_level, "confidence_level", 0, 1, "()")
    check_integer(n_resamples, "n_resamples", 2)
    resampler = Resampler(n_resamples, random_state, n_jobs, verbose)
    described = read_sample(X, depth)
    curves = described.values
    template = as_depth(depth, described.layout)
    if len(curves) < 2:
        raise ValueError(
            "A band needs at least 2 curves, but got n_samples=1. Pass more."
        )
    fitted = template.fit(curves)
    with resampler.planning([fitted], len(curves)):
        location = trimmed_mean(curves, fitted.score(curves), trim_fraction)
        depths_of = fitted.resample_scorer(curves)
        mean_of = partial(_mean_of_rows, depths_of, curves, trim_fraction)
        means = resampler.bootstrap(mean_of, len(curves))
    half_width = _half_width(means - location, level)
    return Bunch(
        location=location, lower=location - half_width, upper=location + half_width
    )


def _half_width(deviations: Floats, level: float) -> Floats:
    """Scale the standard errors by a quantile of each resample's largest z-score."""
    by_point = side_by_side(deviations).T
    standard_errors = rms_distance(by_point, np.zeros(len(deviations)))
    standard_errors = standard_errors.reshape(deviations.shape[1:])
    z_scores = divide(np.abs(deviations), standard_errors)
    largest = np.fmax.reduce(side_by_side(z_scores), axis=1)
    return np.asarray(standard_errors * np.nanquantile(largest, level, method="higher"))


def _mean_of_rows(
    depths_of: ResampleScorer,
    X: Floats,
    trim_fraction: float,
    rows: Integers,
) -> Floats:
    return trimmed_mean(X[rows], depths_of(rows), trim_fraction)
