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
from .diagnostics import warn_if_mismatched, warn_if_spreads_differ
from .relabellings import Relabellings


def independent_contrasts(
    samples: list[Description],
    trim_fraction: float,
    n_resamples: int,
    rng: np.random.Generator,
) -> list[IndependentContrast]:
    """Permute the labels among all curves. Each relabelling trims the groups anew."""
    curves = np.concatenate([sample.values for sample in samples])
    sizes = [len(sample.values) for sample in samples]
    n_trimmed = [count_trimmed(size, trim_fraction) for size in sizes]
    order: Integers = np.arange(len(curves))
    if any(n_trimmed):
        order = _least_deep_first(curves, samples[0].layout)
    # The very least deep curves are trimmed whichever group they fall in. They may be
    # huge, so they go now, before they coarsen the rounding in `SubsetSums`.
    ever_kept = slice(min(n_trimmed), None)
    curves = curves[order[ever_kept]]
    curves -= np.nan_to_num(column_medians(curves))  # an offset would cost precision

    relabellings = Relabellings(sizes, 1, n_resamples)
    blocks = [
        np.packbits(_members(labels[:, order], n_trimmed)[..., ever_kept], axis=2)
        for labels in relabellings.blocks(rng)
    ]
    members = np.concatenate(blocks, axis=1)  # (n_groups, n_relabellings, n_bytes)
    in_any_group = np.bitwise_or.reduce(members)
    contrasts = []
    for group in _groups_to_contrast(samples):
        sides = np.stack([members[group], in_any_group ^ members[group]], axis=1)
        repeats = relabellings.repeats(group)
        contrasts.append(
            IndependentContrast(curves, sides, repeats, from_pooled=len(samples) > 2)
        )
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
    n_trimmed = count_trimmed(len(subjects), trim_fraction)
    if n_trimmed:
        # A subject's depths are added in sorted order, so that no relabelling changes
        # the total, even by rounding.
        depths = _depths(subjects.reshape(-1, *curve_shape), samples[0].layout)
        totals = np.sort(depths.reshape(len(subjects), -1)).sum(axis=1)
        subjects = subjects[np.argsort(totals, kind="stable")[n_trimmed:]]

    relabellings = Relabellings([1] * len(samples), len(subjects), n_resamples)
    blocks = [
        np.packbits(_members(labels, [0] * len(samples)), axis=2)
        for labels in relabellings.blocks(rng)
    ]
    members = np.concatenate(blocks, axis=1)
    curves = subjects.reshape(-1, *curve_shape)
    return [
        PairedContrast(curves, members[group, :, None], relabellings.repeats(group))
        for group in _groups_to_contrast(samples)
    ]


def _groups_to_contrast(samples: list[Description]) -> range:
    """Return the groups to compare with the rest. Of two, the first is enough."""
    return range(1 if len(samples) == 2 else len(samples))


def _members(labels: Array, n_trimmed: list[int]) -> Array:
    """Mark each group's curves, less the first ``n_trimmed[group]`` of them.

    The result has shape (n_groups, n_relabellings, n_curves).
    """
    groups = np.arange(len(n_trimmed), dtype=labels.dtype)
    members = groups[:, None, None] == labels
    for in_group, count in zip(members, n_trimmed, strict=True):
        if count:
            in_group &= in_group.cumsum(axis=1, dtype=np.int32) > count
    return np.ascontiguousarray(members)


def _depths(curves: Floats, layout: Layout) -> Floats:
    return as_depth("auto", layout).fit(curves).score(curves)


def _least_deep_first(curves: Floats, layout: Layout) -> Integers:
    """Return the order of the curves by depth.

    Ties are broken by value: breaking them by position would favour one group.
    """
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
    for group, sample in enumerate(samples[1:], start=1):
        warn_if_mismatched(samples[0].rows, sample.rows, group)


def _differences_within(conditions: list[Floats]) -> Floats:
    """Return each curve less its subject's mean, or with two conditions, the other.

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
