"""The groups of a sample that are plainly apart, whatever their sizes and spreads.

Isolated curves are set aside, and the rest are cut into small pieces along Ward's tree.
Pieces that are not separated are then joined, least separated first. Separation is
measured in the SDs of the two pieces, so a loose group is judged on its own scale.
"""

from itertools import combinations

import numpy as np
from scipy.cluster.hierarchy import linkage, to_tree
from scipy.spatial.distance import pdist, squareform

from .._numerics.robust import divide, exact_unit, median_of_positive
from .._numerics.rows import REGIME
from .._typing import Floats, Integers

MAX_CURVES = 1000  # time and memory grow with their square
MIN_GROUP_SHARE = 0.05  # of the sample: any fewer curves are outliers
MIN_GROUP_SIZE = 4  # the same in a small sample: fewer give no usable SD
_OUTLIER_SCATTER = 5.0  # a few curves so many times as scattered as those nearby
_MIN_SEPARATION = 3.7  # SDs; the halves of one uniform distribution are 3.5 apart
_CHANCE_SEPARATION = 5.0  # more SDs, over the root of the smaller piece's size


def separate_groups(X: Floats) -> list[Integers]:
    """Return the rows of each group of these complete curves. Outliers are in none."""
    if len(X) < 2 * MIN_GROUP_SIZE:
        return [np.arange(len(X))]
    X = divide(X, exact_unit(X))  # so that squares neither overflow nor vanish
    min_size = max(MIN_GROUP_SIZE, MIN_GROUP_SHARE * len(X))
    kept = _not_isolated(X)
    # A piece of twice the least size might still hold two groups.
    pieces = [kept[rows] for rows in _cut_ward_tree(X[kept], 2 * min_size)]
    groups = _join_pieces(X, pieces, min_size)
    return [rows for rows in groups if len(rows) >= min_size] or [kept]


def _not_isolated(X: Floats) -> Integers:
    """Return the rows whose k-nearest-neighbour distance is like their neighbours'.

    The idea is that of the local outlier factor.
    """
    distances = squareform(pdist(X))
    order = np.argsort(distances, kind="stable")
    neighbors = order[:, 1:MIN_GROUP_SIZE]  # the nearest is the curve itself
    k_distances = distances[np.arange(len(X)), neighbors[:, -1]]
    # Exact copies, at distance zero, would make all their neighbours isolated.
    k_distances = k_distances.clip(median_of_positive(k_distances))
    of_neighbors = np.median(k_distances[neighbors], axis=1)
    return np.flatnonzero(k_distances <= _OUTLIER_SCATTER * of_neighbors)


def _cut_ward_tree(X: Floats, size: float) -> list[Integers]:
    """Cut Ward's tree until each piece has under ``size`` curves, or only copies.

    A piece of one curve has no spread, and is dropped.
    """
    pieces = []
    nodes = [to_tree(linkage(X, "ward"))]
    while nodes:
        node = nodes.pop()
        if node.count >= size and node.dist > 0:
            nodes += [node.left, node.right]
        elif node.count > 1:
            pieces.append(np.array(node.pre_order()))
    return pieces


def _join_pieces(X: Floats, pieces: list[Integers], min_size: float) -> list[Integers]:
    """Join the pieces that are not separated, or drop one as the other's outliers."""
    groups = dict(enumerate(pieces))
    radii = {key: _rms_radius(X[rows]) for key, rows in groups.items()}
    typical_radius = float(median_of_positive(np.array(list(radii.values()))))

    def outliers_among(a: int, b: int) -> int | None:
        """Return the piece that is small and scattered, if the other is a group."""
        tight, loose = (a, b) if radii[a] <= radii[b] else (b, a)
        max_radius = _OUTLIER_SCATTER * max(radii[tight], typical_radius)
        is_scattered = radii[loose] > max_radius
        is_small = len(groups[loose]) < REGIME * len(X)
        other_is_group = len(groups[tight]) >= min_size
        return loose if is_small and is_scattered and other_is_group else None

    def separation(a: int, b: int) -> float:
        one_is_outliers = outliers_among(a, b) is not None
        return _separation(X[groups[a]], X[groups[b]], one_is_outliers)

    separations = {pair: separation(*pair) for pair in combinations(groups, 2)}
    while separations and min(separations.values()) < 1:
        a, b = min(separations, key=lambda pair: separations[pair])
        removed = outliers_among(a, b)
        if removed is None:
            groups[a] = np.concatenate([groups[a], groups[b]])
            radii[a] = _rms_radius(X[groups[a]])
            removed = b
        del groups[removed]
        separations = {
            pair: separation(*pair) if a in pair else unchanged
            for pair, unchanged in separations.items()
            if removed not in pair
        }
    return list(groups.values())


def _rms_radius(X: Floats) -> float:
    """Return the root-mean-square distance of the curves from their mean."""
    return float(np.sqrt(X.var(axis=0).sum()))


def _separation(first: Floats, second: Floats, one_is_outliers: bool) -> float:
    """Return how far apart two pieces are, where 1 or more is plainly apart.

    It is the distance between their means along the line through both, in SDs along
    that line, divided by the number of SDs that is required.
    """
    first_mean = first.mean(axis=0)
    second_mean = second.mean(axis=0)
    first_margins = _leave_one_out_margins(first, first_mean, second_mean)
    second_margins = _leave_one_out_margins(second, second_mean, first_mean)
    distance = first_margins.mean() + second_margins.mean()

    sizes = [len(first), len(second)]
    sds = [first_margins.std(ddof=1), second_margins.std(ddof=1)]
    if one_is_outliers:
        sd = 2 * max(sds)  # outliers that all lie to one side are still no group
    else:
        # A few curves may agree by chance, so a small, tight piece counts by its size.
        sd = max(np.mean(sds), np.average(sds, weights=sizes))
    required = _MIN_SEPARATION + _CHANCE_SEPARATION / np.sqrt(min(sizes))
    return float(divide(np.array(distance), sd * required))


def _leave_one_out_margins(piece: Floats, mean: Floats, other_mean: Floats) -> Floats:
    """Return how far each curve lies on its own side of the midpoint of two means.

    Its piece's mean is taken without it. Otherwise, with many points, any two pieces
    would look apart.
    """
    means_without = mean + (mean - piece) / (len(piece) - 1)  # (n_curves, n_points)
    directions = means_without - other_mean
    midpoints = (means_without + other_mean) / 2
    projections = ((piece - midpoints) * directions).sum(axis=1)
    return divide(projections, np.linalg.norm(directions, axis=1))
