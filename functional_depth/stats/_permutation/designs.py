"""The contrasts of independent groups, and of subjects under several conditions."""

import numpy as np

from ..._numerics.channels import side_by_side
from ..._numerics.robust import column_medians
from ..._numerics.rows import row_order
from ..._numerics.trimming import count_trimmed
from ..._typing import Array, Floats, Integers
from ..._validation import Description, Layout
from ...depths.adapter import as_depth
from .contrasts import IndependentContrast, PairedContrast
from .doubts import warn_if_mismatched, warn_if_spreads_differ
from .relabellings import Relabellings


def independent_contrasts(
    samples: list[Description],
    trim_fraction: float,
    n_resamples: int,
    rng: np.random.Generator,
) -> list[IndependentContrast]:
    """Mix the curves of all groups. Each group is trimmed anew in each relabelling."""
    curves = np.concatenate([sample.values for sample in samples])
    sizes = [len(sample.values) for sample in samples]
    cuts = [count_trimmed(size, trim_fraction) for size in sizes]
    order: Integers = np.arange(len(curves))
    if any(cuts):
        order = _least_deep_first(curves, samples[0].layout)
    # These are dropped whichever group they fall in, and must not set the rounding.
    ever_kept = slice(min(cuts), None)
    curves = curves[order[ever_kept]]
    curves -= np.nan_to_num(column_medians(curves))  # an offset would cost precision

    relabellings = Relabellings(sizes, 1, n_resamples)
    blocks = [
        np.packbits(_members(labels[:, order], cuts)[..., ever_kept], axis=2)
        for labels in relabellings.blocks(rng)
    ]
    members = np.concatenate(blocks, axis=1)
    everyone = np.bitwise_or.reduce(members)
    contrasts = [
        IndependentContrast(
            curves,
            np.stack([members[group], everyone ^ members[group]], axis=1),
            relabellings.repeats(group),
            from_pooled=len(samples) > 2,
        )
        for group in _contrasted(samples)
    ]
    warn_if_spreads_differ(contrasts, sizes)
    return contrasts


def paired_contrasts(
    samples: list[Description],
    trim_fraction: float,
    n_resamples: int,
    rng: np.random.Generator,
) -> list[PairedContrast]:
    """Permute the conditions within each subject. Subjects are trimmed whole."""
    _check_subjects(samples)
    subjects = _differences_within([sample.values for sample in samples])
    curve_shape = subjects.shape[2:]
    if cut := count_trimmed(len(subjects), trim_fraction):
        # All conditions count alike, so that no relabelling changes the choice.
        depths = _depths(subjects.reshape(-1, *curve_shape), samples[0].layout)
        totals = np.sort(depths.reshape(len(subjects), -1)).sum(axis=1)
        subjects = subjects[np.argsort(totals, kind="stable")[cut:]]

    relabellings = Relabellings([1] * len(samples), len(subjects), n_resamples)
    blocks = [
        np.packbits(_members(labels, [0] * len(samples)), axis=2)
        for labels in relabellings.blocks(rng)
    ]
    members = np.concatenate(blocks, axis=1)
    curves = subjects.reshape(-1, *curve_shape)
    return [
        PairedContrast(curves, members[group, :, None], relabellings.repeats(group))
        for group in _contrasted(samples)
    ]


def _contrasted(samples: list[Description]) -> range:
    """Return the groups to compare with the rest. Of two, one says it all."""
    return range(1 if len(samples) == 2 else len(samples))


def _members(labels: Array, cuts: list[int]) -> Array:
    """Mark each group's curves but its first few: (n_groups, n_rows, n_curves)."""
    members = np.arange(len(cuts), dtype=labels.dtype)[:, None, None] == labels
    for own, cut in zip(members, cuts, strict=True):
        if cut:
            own &= own.cumsum(axis=1, dtype=np.int32) > cut
    return np.ascontiguousarray(members)


def _depths(curves: Floats, layout: Layout) -> Floats:
    return as_depth("auto", layout).fit(curves).score(curves)


def _least_deep_first(curves: Floats, layout: Layout) -> Integers:
    """Order the curves. Their values settle ties, as their places tell their groups."""
    by_value = row_order(curves)
    return by_value[np.argsort(_depths(curves, layout)[by_value], kind="stable")]


def _check_subjects(samples: list[Description]) -> None:
    sizes = [len(sample.values) for sample in samples]
    if len(set(sizes)) > 1:
        raise ValueError(
            "Paired groups need one curve of each subject, but have "
            f"{' and '.join(map(str, sizes))} curves. Drop the subjects that lack one, "
            "or set paired=False."
        )
    for k, sample in enumerate(samples[1:], start=1):
        warn_if_mismatched(samples[0].rows, sample.rows, k)


def _differences_within(conditions: list[Floats]) -> Floats:
    """Return each curve less its subject's mean, or of two, less the other.

    The first axes are the subjects and the conditions. A gap in one of a subject's
    curves is a gap in all of them.
    """
    subjects = np.stack(conditions, axis=1)
    if len(conditions) == 2:
        subjects = subjects - subjects[:, ::-1]
    else:
        subjects = subjects - subjects[:, :1]  # exactly zero where all agree
        subjects -= subjects.mean(axis=1, keepdims=True)
    seen = ~np.isnan(side_by_side(subjects)).all(axis=1)
    if not seen.any():
        raise ValueError(
            "No subject is seen under all conditions at any one point. Put the curves "
            "on one grid."
        )
    return np.asarray(subjects[seen])
