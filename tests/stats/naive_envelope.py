"""The envelope test to the letter, over every relabelling. It imports no fast code."""

from itertools import combinations, permutations, product

import numpy as np
from scipy.stats import norm


def relabellings(groups, paired):
    """Yield every way to deal the curves into such groups, the observed one first."""
    if paired:
        subjects = np.stack(groups, axis=1)
        for orders in product(permutations(range(len(groups))), repeat=len(subjects)):
            dealt = [own[list(o)] for own, o in zip(subjects, orders, strict=True)]
            yield list(np.stack(dealt, axis=1))
    elif len(groups) == 1:
        yield groups
    else:
        pooled, cuts = np.concatenate(groups), np.cumsum([len(g) for g in groups[1:-1]])
        for chosen in map(list, combinations(range(len(pooled)), len(groups[0]))):
            rest = np.split(np.delete(pooled, chosen, axis=0), cuts.astype(int))
            for others in relabellings(rest, False):
                yield [pooled[chosen], *others]


def normal_score(t, dof):
    size = np.sqrt(dof * np.log(1 + t**2 / dof)) * (8 * dof + 1) / (8 * dof + 3)
    return np.sign(t) * size


def paired_scores(groups):
    for group in groups:
        within, n = group - np.mean(groups, axis=0), len(group)
        t = within.mean(axis=0) / within.std(axis=0, ddof=1) * np.sqrt(n)
        yield normal_score(t, n - 1)


def welch_scores(groups):
    for k, own in enumerate(groups):
        rest = np.concatenate(groups[:k] + groups[k + 1 :])
        a, b = ((~np.isnan(side)).sum(axis=0) for side in (own, rest))
        first, second = (np.nanvar(side, axis=0, ddof=1) for side in (own, rest))
        squares = (a - 1) * first + (b - 1) * second
        pooled = squares / (a + b - 2)
        usual = (first / pooled).sum() / (second / pooled).sum()
        slack = np.exp(2 * np.sqrt(2 / (a - 1) + 2 / (b - 1)))
        second += 1e-20 * first  # so that the ratio is finite
        ratio = np.clip(usual, first / second / slack, first / second * slack)
        second = squares / ((a - 1) * ratio + b - 1)
        first = ratio * second
        dof = squares**2 / ((a - 1) * first**2 + (b - 1) * second**2)
        difference = np.nanmean(own, axis=0) - np.nanmean(rest, axis=0)
        yield normal_score(difference / np.sqrt(first / a + second / b), dof)


def scores(groups, paired):
    """Return a row for each relabelling, with a column for each group and point."""
    scores_of = paired_scores if paired else welch_scores
    n_contrasts = 1 if len(groups) == 2 else len(groups)
    rows = [list(scores_of(g))[:n_contrasts] for g in relabellings(groups, paired)]
    return np.reshape(rows, (len(rows), -1)).round(9)


def p_values(scores):
    """Return each relabelling's, by extreme rank length, with gross scores first."""
    gross = 2 * norm.sf(np.abs(scores).max(axis=1)) * scores.size < 0.05
    gross &= gross.mean() <= 0.05
    ranks = [
        [not first, *sorted(np.minimum((scores <= row).sum(0), (scores >= row).sum(0)))]
        for first, row in zip(gross, scores, strict=True)
    ]
    return np.array([np.mean([other <= own for other in ranks]) for own in ranks])


def outside(groups, paired, scores, inside):
    """Mark the observed scores that are beyond the hull of the relabellings inside."""
    rows = np.arange(sum(map(len, groups)))
    rows = np.split(rows, np.cumsum([len(group) for group in groups[:-1]]))
    members = list(relabellings(rows, paired))
    marks = []
    for k, own in enumerate(
        np.split(scores, 1 if len(groups) == 2 else len(groups), 1)
    ):
        same = np.array([set(dealt[k]) == set(rows[k]) for dealt in members])
        hull = own[inside & (inside[0] | ~same)]
        marks.append((own[0] < hull.min(axis=0)) | (own[0] > hull.max(axis=0)))
    return np.concatenate(marks)
