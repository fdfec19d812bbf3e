"""Two-sample tests and confidence bands by depth."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import permutation_test
from sklearn.utils import Bunch

from ._robust import divide, rms_distance
from ._typing import CurvesLike, DepthLike, Floats, Integers, Seed
from ._validation import (
    as_curves,
    as_generator,
    check_choice,
    check_integer,
    check_number,
    check_same_layout,
    layout_of,
    own_grid,
)
from .depths import _traits
from .depths._held_out import held_out_depths
from .depths._names import make_depth
from .location import DepthTrimmedMean

__all__ = ["depth_location_test", "depth_rank_test", "trimmed_mean_band"]


def depth_rank_test(
    X: CurvesLike,
    Y: CurvesLike,
    *,
    depth: DepthLike = "gbd",
    n_resamples: int = 999,
    random_state: Seed = None,
    alternative: str = "two-sided",
) -> Any:
    """Test whether two groups of curves have one distribution (Liu and Singh 1993).

    The statistic is the quality index Q: the chance that a curve of ``Y`` is deeper in
    ``X`` than a curve of ``X`` is, with ties counted as half. Curves of ``X`` are
    scored without themselves. Q is about 1/2 for equal groups, lower if ``Y`` is
    shifted or more spread out, and higher if it is tighter.

    Parameters
    ----------
    X : array-like of shape (n_curves, n_points)
        The reference group.
    Y : array-like of shape (m_curves, n_points)
        The other group.
    depth : str or estimator, default="gbd"
        A short name, or any estimator with ``fit`` and ``score_samples``.
    n_resamples : int, default=999
        Number of random permutations.
    random_state : int, RandomState, Generator or None, default=None
        Seeds them.
    alternative : {"two-sided", "less", "greater"}, default="two-sided"
        The side of Q to test. Liu and Singh test ``"less"``.

    Returns
    -------
    result : PermutationTestResult
        SciPy's, with ``statistic``, ``pvalue`` and ``null_distribution``.

    Examples
    --------
    >>> from functional_depth import datasets, stats
    >>> X = datasets.make_contaminated_curves(0, n_samples=60, random_state=0).data
    >>> result = stats.depth_rank_test(X[:30], 3 * X[30:], random_state=0)
    >>> print(result.pvalue)
    0.002
    """
    check_choice(alternative, "alternative", ("two-sided", "less", "greater"))
    return _permute(_quality_index, X, Y, depth, n_resamples, random_state, alternative)


def depth_location_test(
    X: CurvesLike,
    Y: CurvesLike,
    *,
    depth: DepthLike = "gbd",
    n_resamples: int = 999,
    random_state: Seed = None,
) -> Any:
    """Test whether two groups of curves have one centre (Li and Liu 2004).

    Among all curves, take the deepest in each group and find its depth in the other
    group. The statistic M is the lower of those two depths, and a small M speaks
    against one centre. The level is exact for groups of one distribution; groups that
    differ in spread alone are rejected more often than that.

    Parameters
    ----------
    X, Y, depth, n_resamples, random_state
        See :func:`depth_rank_test`.

    Returns
    -------
    result : PermutationTestResult
        SciPy's, with ``statistic``, ``pvalue`` and ``null_distribution``.

    Examples
    --------
    >>> from functional_depth import datasets, stats
    >>> X = datasets.make_contaminated_curves(0, n_samples=60, random_state=0).data
    >>> result = stats.depth_location_test(X[:30], X[30:] + 2, random_state=0)
    >>> print(result.pvalue)
    0.001
    """
    return _permute(_cross_depth, X, Y, depth, n_resamples, random_state, "less")


def _quality_index(template: Any, X: Floats, Y: Floats) -> float:
    fitted = _traits.fit(template, X)
    own, other = np.sort(held_out_depths(template, fitted, X)), _traits.score(fitted, Y)
    twice = np.searchsorted(own, other, "left") + np.searchsorted(own, other, "right")
    return float(twice.mean() / (2 * len(own)))


def _cross_depth(template: Any, X: Floats, Y: Floats) -> float:
    pooled = np.concatenate([X, Y])
    in_x, in_y = (
        _traits.score(_traits.fit(template, group), pooled) for group in (X, Y)
    )
    return float(min(in_y[in_x == in_x.max()].mean(), in_x[in_y == in_y.max()].mean()))


def _permute(
    statistic: Callable[[Any, Floats, Floats], float],
    X: CurvesLike,
    Y: CurvesLike,
    depth: DepthLike,
    n_resamples: int,
    random_state: Seed,
    alternative: str,
) -> Any:
    first, second = _read_groups(X, Y, _traits.allows_nan(depth))
    pooled = np.concatenate([first, second])
    template = _traits.on_shared_scale(make_depth(depth, own_grid(X)), pooled)

    def of_rows(left: Integers, right: Integers) -> float:
        return statistic(template, pooled[left.astype(int)], pooled[right.astype(int)])

    return permutation_test(
        np.split(np.arange(len(pooled)), [len(first)]),
        of_rows,
        vectorized=False,
        n_resamples=check_integer(n_resamples, "n_resamples", 1),
        alternative=alternative,
        rng=as_generator(random_state),
    )


def _read_groups(
    X: CurvesLike, Y: CurvesLike, allow_nan: bool
) -> tuple[Floats, Floats]:
    first = as_curves(X, allow_nan=allow_nan, owner="the depth")
    try:
        second = as_curves(Y, allow_nan=allow_nan, owner="the depth")
    except ValueError as error:
        raise ValueError(f"In the second group: {error}") from None
    if first.shape[1] != second.shape[1] or min(len(first), len(second)) < 2:
        raise ValueError(
            "Each group needs two or more curves, all at the same points, but X has "
            f"shape {first.shape} and Y {second.shape}. Put curves in rows, and on one "
            "grid with preprocessing.CurveInterpolator."
        )
    check_same_layout(layout_of(X), layout_of(Y))
    return first, second


def trimmed_mean_band(
    X: CurvesLike,
    *,
    depth: DepthLike = "auto",
    trim_fraction: float = 0.2,
    confidence_level: float = 0.95,
    n_resamples: int = 999,
    random_state: Seed = None,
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

    Returns
    -------
    band : Bunch
        ``location``, ``lower`` and ``upper``, each of shape (n_points,).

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
    model = DepthTrimmedMean(
        make_depth(depth, own_grid(X)), trim_fraction=trim_fraction
    )
    curves = model._check_fit_input(X, min_curves=2)
    location = model.fit(curves).location_
    rng, n = as_generator(random_state), len(curves)
    means = np.array(
        [
            model.fit(curves[rng.integers(n, size=n)]).location_
            for _ in range(n_resamples)
        ]
    )
    errors = rms_distance(means.T - location[:, None], np.zeros(n_resamples))
    worst = np.fmax.reduce(divide(np.abs(means - location), errors), axis=1)
    reach = errors * np.nanquantile(worst, level, method="higher")
    return Bunch(location=location, lower=location - reach, upper=location + reach)
