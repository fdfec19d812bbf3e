"""Run a statistic on many resamples, as one job with one estimate of its time."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np

from .._scheduling import map_rows
from .._typing import CurvesLike, DepthLike, Floats, Integers, Seed
from .._validation import (
    Description,
    as_generator,
    check_integer,
    check_n_jobs,
    check_same_layout,
    describe,
    warn_if_sparse,
    warn_of_layout_mistakes,
)
from ..depths.adapter import allows_nan, as_depth
from ..depths.base import Cost, Depth

_INDICES_AT_ONCE = 2**24  # row indices drawn at a time, which bounds the memory
_OVERHEAD_SECONDS = 3e-4  # of one resample, beside the depth's own work
_UNKNOWN_SECONDS = 0.05  # assumed for one resample, if the depth gives no estimate


def read_sample(X: CurvesLike, depth: DepthLike) -> Description:
    """Validate one sample of curves for this depth."""
    described = describe(X, allow_nan=partial(allows_nan, depth), owner="the depth")
    warn_of_layout_mistakes(described)
    curves = described.values
    if np.isnan(curves.min()) and not as_depth(depth).facts(curves.shape).transforms:
        warn_if_sparse(curves)
    return described


def read_groups(groups: Sequence[CurvesLike], depth: DepthLike) -> list[Description]:
    """Read groups of two curves or more, all at the same points."""
    found = [read_sample(groups[0], depth)]
    for number, group in enumerate(groups[1:], start=2):
        try:
            found.append(read_sample(group, depth))
        except ValueError as error:
            which = "the second group" if number == 2 else f"group {number}"
            raise ValueError(f"In {which}: {error}") from None
    shapes = [group.values.shape for group in found]
    curve_shapes = {shape[1:] for shape in shapes}
    smallest_size = min(shape[0] for shape in shapes)
    if len(curve_shapes) > 1 or smallest_size < 2:
        raise ValueError(
            "Each group needs two or more curves, all at the same points and with the "
            f"same channels, but the shapes are {' and '.join(map(str, shapes))}. Put "
            "curves in rows, and on one grid with preprocessing.CurveInterpolator."
        )
    for group in found[1:]:
        check_same_layout(found[0].layout, group.layout)
    return found


class Resampler:
    """Evaluates a statistic on resamples, in parallel.

    They are drawn before they are shared out, so ``n_jobs`` does not change them.
    """

    def __init__(
        self, n_resamples: int, random_state: Seed, n_jobs: int | None, verbose: bool
    ) -> None:
        self.n_resamples = check_integer(n_resamples, "n_resamples", 1)
        self.rng = as_generator(random_state)
        check_n_jobs(n_jobs)
        self._n_jobs = n_jobs
        self._verbose = verbose
        self._seconds = _UNKNOWN_SECONDS  # of one resample

    def planning(
        self, depths: list[Depth], n_queries: int
    ) -> AbstractContextManager[None]:
        """Return a context for the whole job, which warns or refuses if it is long.

        Each resample is taken to refit ``depths`` and score ``n_queries`` curves.
        """
        count = self.n_resamples
        cost = Cost.of_all(depth.cost() for depth in depths)
        depth_seconds = cost.total(n_queries, n_fits=1) or _UNKNOWN_SECONDS
        self._seconds = _OVERHEAD_SECONDS + depth_seconds
        remedy = (
            "Lower n_resamples, or use a faster depth such as 'gbd' or ResampledDepth"
        )
        what = f"{count:,} resamples of {n_queries:,} curves"
        return cost.allow(what, count * n_queries, count, remedy)

    def batch_size(self, n_curves: int) -> int:
        """Return the number of resamples to draw at a time."""
        return max(1, _INDICES_AT_ONCE // n_curves)

    def map(self, statistic: Callable[[Integers], Any], resamples: Integers) -> Floats:
        """Apply a statistic to each row of indices."""
        return map_rows(
            partial(_each_row, statistic),
            resamples,
            seconds_per_row=self._seconds,
            n_jobs=self._n_jobs,
            verbose=self._verbose,
        )

    def bootstrap(self, statistic: Callable[[Integers], Any], n_curves: int) -> Floats:
        """Apply a statistic to each of ``n_resamples`` draws with replacement."""
        results = []
        step = self.batch_size(n_curves)
        for done in range(0, self.n_resamples, step):
            count = min(step, self.n_resamples - done)
            draws = [self.rng.integers(n_curves, size=n_curves) for _ in range(count)]
            results.append(self.map(statistic, np.array(draws)))
        return np.concatenate(results)


def _each_row(statistic: Callable[[Integers], Any], resamples: Integers) -> Floats:
    return np.array([statistic(rows) for rows in resamples])
