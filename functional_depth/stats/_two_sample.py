"""Permutation tests of two groups of curves."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import permutation_test

from .._typing import CurvesLike, DepthLike, Floats, Integers, Seed
from .._validation import check_choice
from ..depths.adapter import as_depth
from ..depths.base import Depth
from ._resampling import Resampler, read_groups

Statistic = Callable[[Depth, Floats, Floats], float]


def depth_rank_test(
    X: CurvesLike,
    Y: CurvesLike,
    *,
    depth: DepthLike = "gbd",
    n_resamples: int = 999,
    random_state: Seed = None,
    alternative: str = "two-sided",
    n_jobs: int | None = None,
    verbose: bool = False,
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
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`. The result does not depend on them.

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
    resampler = Resampler(n_resamples, random_state, n_jobs, verbose)
    return _permute(_quality_index, X, Y, depth, resampler, alternative)


def depth_location_test(
    X: CurvesLike,
    Y: CurvesLike,
    *,
    depth: DepthLike = "gbd",
    n_resamples: int = 999,
    random_state: Seed = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Any:
    """Test whether two groups of curves have one centre (Li and Liu 2004).

    Among all curves, take the deepest in each group and find its depth in the other
    group. The statistic M is the lower of those two depths, and a small M speaks
    against one centre. The level is exact for groups of one distribution; groups that
    differ in spread alone are rejected more often than that.

    Parameters
    ----------
    X, Y, depth, n_resamples, random_state, n_jobs, verbose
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
    resampler = Resampler(n_resamples, random_state, n_jobs, verbose)
    return _permute(_cross_depth, X, Y, depth, resampler, "less")


def _quality_index(template: Depth, X: Floats, Y: Floats) -> float:
    """Return Liu and Singh's Q."""
    fitted = template.fit(X)
    x_depths = np.sort(fitted.held_out(X))
    y_depths = fitted.score(Y)
    n_below = np.searchsorted(x_depths, y_depths, "left")
    n_at_or_below = np.searchsorted(x_depths, y_depths, "right")
    return float((n_below + n_at_or_below).mean() / (2 * len(x_depths)))


def _cross_depth(template: Depth, X: Floats, Y: Floats) -> float:
    """Return Li and Liu's M. Curves that tie for the deepest are averaged."""
    pooled = np.concatenate([X, Y])
    in_x = template.fit(X).score(pooled)
    in_y = template.fit(Y).score(pooled)
    x_center_in_y = in_y[in_x == in_x.max()].mean()
    y_center_in_x = in_x[in_y == in_y.max()].mean()
    return float(min(x_center_in_y, y_center_in_x))


def _permute(
    statistic: Statistic,
    X: CurvesLike,
    Y: CurvesLike,
    depth: DepthLike,
    resampler: Resampler,
    alternative: str,
) -> Any:
    """Run SciPy's permutation test on the row indices of the pooled curves."""
    groups = read_groups([X, Y], depth)
    first = groups[0].values
    second = groups[1].values
    pooled = np.concatenate([first, second])
    template = as_depth(depth, groups[0].layout).on_shared_scale(pooled)
    references = [first] if statistic is _quality_index else [first, second]
    of_rows = partial(_split_and_measure, statistic, template, pooled, len(first))

    def of_batch(left: Integers, right: Integers, axis: int) -> Any:
        rows = np.concatenate([left, right], axis=axis).astype(int)
        if rows.ndim == 1:  # the observed groups
            return np.float64(of_rows(rows))
        return resampler.map(of_rows, rows)

    fitted = [template.fit(group) for group in references]
    with resampler.planning(fitted, len(pooled)):
        return permutation_test(
            np.split(np.arange(len(pooled)), [len(first)]),
            of_batch,
            vectorized=True,
            n_resamples=resampler.n_resamples,
            batch=resampler.batch_size(len(pooled)),
            alternative=alternative,
            rng=resampler.rng,
        )


def _split_and_measure(
    statistic: Statistic, template: Depth, pooled: Floats, n_first: int, rows: Integers
) -> float:
    return statistic(template, pooled[rows[:n_first]], pooled[rows[n_first:]])
