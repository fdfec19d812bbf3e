"""The global envelope test, which shows where groups of curves differ."""

import math

from sklearn.utils import Bunch

from .._typing import CurvesLike, Seed
from .._validation import (
    as_generator,
    check_flag,
    check_integer,
    check_n_jobs,
    check_number,
    share_of,
)
from ._permutation import (
    independent_contrasts,
    paired_contrasts,
    rank_relabellings,
    warn_if_powerless,
)
from ._resampling import read_groups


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
    """Test whether the means of groups of curves differ, and show where.

    This is the global envelope test (Myllymäki et al. 2017; Mrkvička et al. 2020). At
    each point, the studentised difference of the means is ranked among those of other
    labellings of the curves. These relabellings are ordered by extreme rank length. The
    envelope is the hull of all but the most extreme, so the chance that any point
    leaves it by luck is held: exactly for groups that are alike, and roughly for groups
    that differ in spread.

    Parameters
    ----------
    *groups : array-like of shape (n_curves, n_points)
        Two or more, with the same points and channels. They may have gaps.
    paired : bool, default=False
        Whether row i of every group is the same subject. Labels are then permuted
        within each subject, which counts at the points where all its curves are seen.
    trim_fraction : float, default=0
        Drop this share of each group, anew in each relabelling: the curves that are
        least deep among all. Paired subjects are dropped whole, by the depth of the
        differences between their curves.
    confidence_level : float, default=0.95
        The chance that equal groups stay inside the envelope everywhere.
    n_resamples : int, default=4999
        Number of relabellings to draw, none of them twice. If there are no more than
        this, all are used, and the p-value is exact.
    random_state : int, RandomState, Generator or None, default=None
        Seeds the draws.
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
            The envelope, in the curves' units too. It is NaN where the statistic is.
        significant : ndarray
            Where the statistic is outside it.

    Warns
    -----
    UserWarning
        If there are too few relabellings to mark any point, or to mark a large but
        short difference. And if a small group varies more than the rest, as chance
        marks are then too common.

    Notes
    -----
    The second warning is only for a group of under 20 curves, with 1.5 times the
    others' standard deviation, beside a group with 1.5 times as many curves.

    The groups' overall ratio of variances, which steadies the t statistic, is taken
    from at most 64 evenly spaced points of each channel.

    To bound the memory, relabellings are compared by their ``2**24 // (n_resamples +
    1)`` most extreme ranks (3,355 by default, and at least 256). Those that agree in
    all of these count as tied.

    Examples
    --------
    >>> from functional_depth import datasets, stats
    >>> X = datasets.make_contaminated_curves(0, n_samples=60, random_state=0).data
    >>> X[:30, 10:15] += 2
    >>> result = stats.envelope_test(X[:30], X[30:], random_state=0)
    >>> result.significant.nonzero()[0].tolist(), result.pvalue
    ([10, 11, 12, 13, 14], 0.0002)
    """
    level = check_number(confidence_level, "confidence_level", 0, 1, "()")
    n_resamples = check_integer(n_resamples, "n_resamples", 1)
    check_flag(paired, "paired")
    check_n_jobs(n_jobs)
    if len(groups) < 2:
        raise ValueError(
            f"Pass two groups of curves or more, not {len(groups)}. For a list of "
            "them, write envelope_test(*groups)."
        )
    samples = read_groups(groups, "auto")
    rng = as_generator(random_state)
    make_contrasts = paired_contrasts if paired else independent_contrasts
    contrasts = make_contrasts(samples, trim_fraction, n_resamples, rng)

    n_relabellings = len(contrasts[0].split_of)
    n_extreme = n_relabellings - math.ceil(share_of(n_relabellings, level))
    ranking = rank_relabellings(contrasts, n_extreme, n_jobs, verbose)
    warn_if_powerless(contrasts, ranking, n_extreme, n_resamples)

    shape = samples[0].values.shape[1:]
    if len(groups) > 2:
        shape = (len(groups), *shape)
    return Bunch(
        pvalue=float(ranking.n_as_extreme[0] / n_relabellings),
        statistic=ranking.statistic.reshape(shape),
        lower=ranking.lower.reshape(shape),
        upper=ranking.upper.reshape(shape),
        significant=ranking.significant.reshape(shape),
    )
