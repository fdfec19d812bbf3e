"""The global envelope test, which shows where groups of curves differ."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from sklearn.utils import Bunch

from .._kernels.ranks import count_own_sides
from .._kernels.sorting import sort_with_order
from .._numerics.channels import side_by_side
from .._numerics.robust import column_medians
from .._numerics.trimming import count_trimmed
from .._scheduling import run_tasks
from .._typing import Array, CurvesLike, Floats, Integers, Seed
from .._validation import (
    Description,
    as_generator,
    check_flag,
    check_integer,
    check_n_jobs,
    check_number,
    share_of,
    warn,
    warn_if_reordered,
)
from ..depths.adapter import as_depth
from ._resampling import read_groups

_SLAB_VALUES = 2**18  # of the permuted statistics at a time


def envelope_test(
    *groups: CurvesLike,
    paired: bool = False,
    trim_fraction: float = 0,
    confidence_level: float = 0.95,
    n_resamples: int = 4999,
    random_state: Seed = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Bunch:
    """Test whether groups of curves differ, and show where.

    This is the global envelope test (Myllymäki et al. 2017; Mrkvička et al. 2020). The
    difference of the means is ranked among its permutations at each point, and curves
    of ranks are ordered by extreme rank length. The envelope is the hull of all but the
    most extreme, so the chance that any point leaves it by luck is held.

    Parameters
    ----------
    *groups : array-like of shape (n_curves, n_points)
        Two or more, with the same points and channels. They may have gaps.
    paired : bool, default=False
        Whether the rows of two groups are pairs, which are then swapped and not mixed.
    trim_fraction : float, default=0
        Drop this share of each group, anew in each permutation: the curves that are
        least deep among all. Pairs are dropped by the depth of their differences.
    confidence_level : float, default=0.95
        The chance that equal groups stay inside the envelope everywhere.
    n_resamples : int, default=4999
        Number of random permutations.
    random_state : int, RandomState, Generator or None, default=None
        Seeds them.
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`. The result does not depend on them.

    Returns
    -------
    result : Bunch
        pvalue : float
            Ties aside, it is at most ``1 - confidence_level`` exactly when some point
            is significant.
        statistic : ndarray, shaped like one curve
            The first mean minus the second, or NaN where one is not seen. With more
            groups all arrays have a first axis of them, each less the pooled mean.
        lower, upper : ndarray
            The envelope.
        significant : ndarray
            Where the statistic is outside it.

    Examples
    --------
    >>> from functional_depth import datasets, stats
    >>> X = datasets.make_contaminated_curves(0, n_samples=60, random_state=0).data
    >>> X[:30, 10:15] += 2
    >>> result = stats.envelope_test(X[:30], X[30:], random_state=0)
    >>> result.significant.nonzero()[0].tolist(), result.pvalue
    ([10, 11, 12, 13, 14], 0.0012)
    """
    level = check_number(confidence_level, "confidence_level", 0, 1, "()")
    n_rows = 1 + check_integer(n_resamples, "n_resamples", 1)
    check_n_jobs(n_jobs)
    if len(groups) < 2 or (check_flag(paired, "paired") and len(groups) > 2):
        raise ValueError(
            f"Pass two groups of curves, or more unless they are paired, not "
            f"{len(groups)}. For a list of them, write envelope_test(*groups)."
        )
    samples, rng = read_groups(groups, "auto"), as_generator(random_state)
    permute = _swap_pairs if paired else _mix_groups
    design = permute(samples, trim_fraction, n_rows, rng)
    n_extreme = n_rows - math.ceil(share_of(n_rows, level))
    if not n_extreme:
        warn(
            f"With n_resamples={n_resamples}, no point can be significant at "
            f"confidence_level={level}. Raise n_resamples."
        )

    n_points, step = design.curves.shape[1], max(1, _SLAB_VALUES // n_rows)
    slabs = run_tasks(
        partial(_rank_slab, design, n_extreme + 1),
        [slice(start, start + step) for start in range(0, n_points, step)],
        seconds=n_rows * n_points * (3e-8 + 5e-11 * len(design.curves)),
        n_jobs=n_jobs,
        verbose=verbose,
    )
    statistic, ranks, tails, owners = (
        np.concatenate(a, axis=1) for a in zip(*slabs, strict=True)
    )
    n_as_extreme = _count_as_extreme(ranks.reshape(-1, n_rows))
    inside = (n_as_extreme > n_extreme)[owners]
    lower = np.where(inside, tails, np.inf).min(axis=2)
    upper = np.where(inside, tails, -np.inf).max(axis=2)
    shape = (len(groups),) * (len(groups) > 2) + samples[0].values.shape[1:]
    return Bunch(
        pvalue=float(n_as_extreme[0] / n_rows),
        statistic=statistic.reshape(shape),
        lower=lower.reshape(shape),
        upper=upper.reshape(shape),
        significant=((statistic < lower) | (statistic > upper)).reshape(shape),
    )


class _Design(NamedTuple):
    """Curves, and their part in each permutation. The first one changes nothing."""

    curves: Floats  # (n_curves, n_points)
    weights: Floats  # (n_groups, n_curves, n_permutations): 0, 1 or -1
    sizes: Integers  # the number of curves in each group


def _mix_groups(
    samples: list[Description],
    trim_fraction: float,
    n_rows: int,
    rng: np.random.Generator,
) -> _Design:
    pooled = np.concatenate([sample.values for sample in samples])
    sizes = np.array([len(sample.values) for sample in samples])
    labels = np.tile(
        np.repeat(np.arange(len(sizes), dtype=np.int16), sizes), (n_rows, 1)
    )
    rng.permuted(labels[1:], axis=1, out=labels[1:])
    members = np.arange(len(sizes))[:, None, None] == labels.T
    cuts = np.array([count_trimmed(size, trim_fraction) for size in sizes])
    if cuts.any():
        depths = as_depth("auto", samples[0].layout).fit(pooled).score(pooled)
        order = np.lexsort([rng.random(len(pooled)), depths])  # ties know no group
        pooled, members = pooled[order], members[:, order]
        members &= members.cumsum(axis=1, dtype=np.int32) > cuts[:, None, None]
    used = members.any(axis=(0, 2))
    return _Design(
        side_by_side(pooled[used]), members[:, used].astype(np.float64), sizes - cuts
    )


def _swap_pairs(
    samples: list[Description],
    trim_fraction: float,
    n_rows: int,
    rng: np.random.Generator,
) -> _Design:
    first, second = samples
    if len(first.values) != len(second.values):
        raise ValueError(
            f"Pairs need as many curves in each group, not {len(first.values)} and "
            f"{len(second.values)}. Drop those without a partner, or set paired=False."
        )
    warn_if_reordered(first.rows, second.rows, "Y")
    differences = first.values - second.values
    differences = differences[~np.isnan(side_by_side(differences)).all(axis=1)]
    if not len(differences):
        raise ValueError("No pair is seen at any one point. Put them on one grid.")
    cut = count_trimmed(len(differences), trim_fraction)
    if cut:  # with both signs, so that no swap changes the choice
        both = np.concatenate([differences, -differences])
        depths = as_depth("auto", first.layout).fit(both).score(both).reshape(2, -1)
        order = np.lexsort([rng.random(len(differences)), depths.sum(axis=0)])
        differences = differences[order[cut:]]
    signs = rng.choice([-1.0, 1.0], (1, len(differences), n_rows))
    signs[..., 0] = 1
    return _Design(side_by_side(differences), signs, np.array([len(differences)]))


def _statistics(design: _Design, points: slice) -> Floats:
    """Return all permutations' statistics, of shape (n_contrasts, n_points, n_rows).

    Values are rounded to so fine a grid that all their sums are exact. So a split that
    comes up twice ties with itself, in whatever order the product adds.
    """
    X, weights = design.curves[:, points], design.weights
    seen = ~np.isnan(X)
    X = np.nan_to_num(X - (np.nan_to_num(column_medians(X)) if len(weights) > 1 else 0))
    exponents = np.frexp(np.abs(X).max(axis=0))[1] + len(X).bit_length() - 53
    sums = np.ldexp(X, -exponents).round().T @ weights
    counts = (
        design.sizes[:, None, None] if seen.all() else (1.0 * seen.T) @ np.abs(weights)
    )
    with np.errstate(invalid="ignore"):  # where a group is not seen
        pooled = sums.sum(axis=0) / counts.sum(axis=0) if len(sums) > 2 else 0.0
        sums /= counts
    means = sums[:1] - sums[1:] if len(sums) == 2 else sums - pooled
    return np.asarray(np.ldexp(means, exponents[:, None], out=means))


def _rank_slab(
    design: _Design, n_tail: int, points: slice
) -> tuple[Floats, Array, Floats, Array]:
    """Return the observed statistics, all ranks, and both tails with their owners."""
    values = _statistics(design, points)
    shape, observed = values.shape, values[..., 0].copy()
    values = values.reshape(-1, shape[2])
    values[np.isnan(values)] = 0  # nothing seen is no evidence
    order = sort_with_order(values)
    below, above = count_own_sides(values, order)
    ranks = (shape[2] - np.maximum(below, above)).astype(np.min_scalar_type(shape[2]))
    tails = np.r_[:n_tail, -n_tail:0]
    owners, each = order[:, tails].astype(ranks.dtype), (*shape[:2], -1)
    return (
        observed,
        ranks.reshape(each),
        values[:, tails].reshape(each),
        owners.reshape(each),
    )


def _count_as_extreme(ranks: Array) -> Integers:
    """Count, for each column of ranks, the columns that are at least as extreme."""
    ordered = np.ascontiguousarray(ranks.T)
    ordered.sort()
    # As big-endian bytes, rows compare as their numbers do.
    keys = ordered.astype(ordered.dtype.newbyteorder(">")).view(f"V{ordered[0].nbytes}")
    _, places, counts = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    return np.asarray(counts.cumsum()[places])
