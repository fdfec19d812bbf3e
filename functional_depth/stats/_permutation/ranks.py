"""Order the relabellings by extreme rank length, and take the hull of the others."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..._kernels.ranks import count_own_sides
from ..._kernels.sorting import sort_with_order
from ..._scheduling import run_tasks
from ..._typing import Array, Booleans, Floats, Integers
from .contrasts import Contrast
from .moments import Readings
from .student import Comparison

_SLAB_SCORES = 2**18  # in one task
# All relabellings together keep so many of their most extreme ranks, which bounds the
# memory. Two that agree in all of theirs count as tied.
_KEPT_RANKS, _FEWEST_KEPT = 2**24, 256
_RARE = 0.05  # of samples with a gross score by chance, and of relabellings with one


class Slab(NamedTuple):
    """A few points in one channel of one contrast."""

    contrast: Contrast
    channel: int
    points: slice


class Tails(NamedTuple):
    """The observed scores of a slab, and the lowest and highest of all splits."""

    observed: Comparison
    unit: Floats  # of the observed comparison
    observed_scores: Array  # (n_points, 1)
    scores: Array  # (n_points, n_kept)
    splits: Array  # those that have these scores

    def envelope(self, inside: Booleans) -> Floats:
        """Return the statistic and its bounds, given the splits that make the hull."""
        counted = inside[self.splits]
        lowest = np.where(counted, self.scores, np.inf).min(axis=1, keepdims=True)
        highest = np.where(counted, self.scores, -np.inf).max(axis=1, keepdims=True)
        statistic = self.unit * self.observed.difference
        with np.errstate(all="ignore"):
            lower = self.unit * self.observed.difference_at(lowest.astype(float))
            upper = self.unit * self.observed.difference_at(highest.astype(float))
        # The scores decide what is outside, and rounding must not undo that.
        lower = np.where(
            self.observed_scores < lowest,
            np.fmax(lower, np.nextafter(statistic, np.inf)),
            np.fmin(lower, statistic),
        )
        upper = np.where(
            self.observed_scores > highest,
            np.fmin(upper, np.nextafter(statistic, -np.inf)),
            np.fmax(upper, statistic),
        )
        return np.stack([statistic, lower, upper])[..., 0]


class Ranking(NamedTuple):
    """All relabellings, of which the first is the observed one."""

    n_as_extreme: Integers  # how many are at least as extreme as each
    peaks: Floats  # the size of each one's largest score
    statistic: Floats  # these three are flat: by contrast, channel and point
    lower: Floats
    upper: Floats

    @property
    def significant(self) -> Booleans:
        return (self.statistic < self.lower) | (self.statistic > self.upper)


def rank_relabellings(
    contrasts: Sequence[Contrast], n_extreme: int, n_jobs: int | None, verbose: bool
) -> Ranking:
    """Rank them, and leave the ``n_extreme`` most extreme out of the envelope."""
    n_relabellings = len(contrasts[0].split_of)
    n_curves, n_channels, n_points = contrasts[0].curves.shape
    width = min(n_points, max(1, _SLAB_SCORES // max(n_relabellings, n_curves)))
    slabs = [
        Slab(contrast, channel, slice(start, start + width))
        for contrast in contrasts
        for channel in range(n_channels)
        for start in range(0, n_points, width)
    ]
    n_kept = max(_KEPT_RANKS // n_relabellings, _FEWEST_KEPT)
    batch_size = max(1, n_kept // width)
    n_tail = n_extreme + 2  # one is left without the extreme and the observed splits
    slab_seconds = n_relabellings * width * (6e-8 + 2e-10 * n_curves)

    ranks = np.empty((n_relabellings, 0), np.min_scalar_type(n_relabellings))
    peaks = np.zeros(n_relabellings)
    tails: list[Tails] = []
    for start in range(0, len(slabs), batch_size):
        batch = slabs[start : start + batch_size]
        new_ranks, new_peaks, new_tails = zip(
            *run_tasks(
                partial(_rank_slab, n_tail),
                batch,
                seconds=len(batch) * slab_seconds,
                n_jobs=n_jobs,
                verbose=verbose,
            ),
            strict=True,
        )
        ranks = np.hstack([ranks, *new_ranks])
        ranks.sort()
        ranks = np.ascontiguousarray(ranks[:, :n_kept])
        peaks = np.max([peaks, *new_peaks], axis=0)
        tails += new_tails

    gross = _beyond_chance(peaks, len(contrasts) * n_channels * n_points)
    n_as_extreme = _count_as_extreme(np.column_stack([~gross, ranks]))
    inside = {c: _splits_inside(c, n_as_extreme > n_extreme) for c in contrasts}
    envelopes = [
        own_tails.envelope(inside[slab.contrast])
        for slab, own_tails in zip(slabs, tails, strict=True)
    ]
    return Ranking(n_as_extreme, peaks, *np.hstack(envelopes))


def _rank_slab(n_tail: int, slab: Slab) -> tuple[Array, Array, Tails]:
    """Return each relabelling's ranks and largest score, and the slab's tails."""
    contrast, channel, points = slab
    split_of, n_splits = contrast.split_of, contrast.n_splits
    readings = Readings(contrast.curves[:, channel, points])
    scores = contrast.scores(readings, channel)
    ordered = scores.astype(np.float64)
    order = sort_with_order(ordered, len(contrast.curves))
    below, above = count_own_sides(ordered, order)
    ranks = (n_splits - np.maximum(below, above)) * contrast.repeats
    ranks = ranks.clip(max=len(split_of)).astype(np.min_scalar_type(len(split_of)))

    n_tail = min(n_tail, n_splits)
    ends = np.r_[:n_tail, -n_tail:0]
    tails = Tails(
        observed=contrast.observed(readings, channel),
        unit=readings.unit,
        observed_scores=scores[:, split_of[:1]],
        scores=ordered[:, ends].astype(scores.dtype),
        splits=order[:, ends].astype(ranks.dtype),
    )
    return ranks.T[split_of], np.abs(scores).max(axis=0)[split_of], tails


def _splits_inside(contrast: Contrast, inside: Booleans) -> Booleans:
    """Mark the splits that make the hull, given the relabellings that do."""
    splits = contrast.split_of[inside]
    others = splits[splits != contrast.split_of[0]]
    # If the observed labels are extreme, others with their split must not hide that.
    if not inside[0] and len(others):
        splits = others
    return np.bincount(splits, minlength=contrast.n_splits) > 0


def _beyond_chance(peaks: Floats, n_scores: int) -> Booleans:
    """Mark the relabellings that go first, on however short a stretch they are extreme.

    Ranks know nothing of size. With few subjects and many points, a gross difference
    would lose to any trifle that lasts longer. So these have a score that, in normal
    curves, no relabelling reaches at any point in nineteen samples of twenty.
    """
    gross = peaks > -ndtri(_RARE / (2 * n_scores * len(peaks)))
    # If many have one, the curves are far from normal, and it means nothing.
    return np.asarray(gross & (gross.mean() <= _RARE))


def _count_as_extreme(ranks: Array) -> Integers:
    """Count, for each row of sorted ranks, the rows that are at least as extreme."""
    # As big-endian bytes, rows compare as their numbers do.
    keys = ranks.astype(ranks.dtype.newbyteorder(">")).view(f"V{ranks[0].nbytes}")
    _, places, counts = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    return np.asarray(counts.cumsum()[places])
