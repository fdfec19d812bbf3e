"""The groups of a sample that are plainly apart, whatever their sizes and spreads.

The sample is cut into small pieces along Ward's tree. Pieces with no gap between them
are joined, nearest first. A gap is measured in the spreads of its own two sides, so a
loose group is judged on its own scale.
"""

from itertools import combinations

import numpy as np
from scipy.cluster.hierarchy import linkage, to_tree
from scipy.spatial.distance import pdist, squareform

from .._numerics.robust import divide, exact_unit, typical
from .._numerics.rows import REGIME
from .._typing import Floats, Integers

MOST_CURVES = 1000  # time and memory grow with their square
SMALLEST, FEWEST = 0.05, 4  # a group's share and number: any fewer are outliers
_LOOSER = 5.0  # a few curves so many times as scattered as those nearby are outliers
# The halves of an even spread are 3.5 of their deviations apart, and more by chance.
_APART, _BY_CHANCE = 3.7, 5.0


def separate_groups(X: Floats) -> list[Integers]:
    """Return the rows of each group of these complete curves. Outliers are in none."""
    if len(X) < 2 * FEWEST:
        return [np.arange(len(X))]
    X = divide(X, exact_unit(X)).clip(-1e100, 1e100)
    least = max(FEWEST, SMALLEST * len(X))
    kept = _not_isolated(X)
    pieces = [kept[rows] for rows in _cut(X[kept], 2 * least)]
    groups = _join(X, pieces, least)
    return [rows for rows in groups if len(rows) >= least] or [kept]


def _not_isolated(X: Floats) -> Integers:
    """Return the curves whose neighbours are about as near as those have theirs."""
    distances = squareform(pdist(X))
    nearest = np.argsort(distances, kind="stable")[:, :FEWEST]  # the first is itself
    reaches = distances[np.arange(len(X)), nearest[:, -1]]
    reaches = reaches.clip(typical(reaches))  # copies would make all others isolated
    of_neighbors = np.median(reaches[nearest[:, 1:]], axis=1)
    return np.flatnonzero(reaches <= _LOOSER * of_neighbors)


def _cut(X: Floats, size: float) -> list[Integers]:
    """Cut Ward's tree until each piece has under ``size`` curves, or only copies."""
    pieces, nodes = [], [to_tree(linkage(X, "ward"))]
    while nodes:
        node = nodes.pop()
        if node.count >= size and node.dist > 0:
            nodes += [node.left, node.right]
        elif node.count > 1:
            pieces.append(np.array(node.pre_order()))
    return pieces


def _join(X: Floats, pieces: list[Integers], least: float) -> list[Integers]:
    """Join the pieces that are not apart, or drop one as the other's outliers."""
    groups = dict(enumerate(pieces))
    radii = {k: _radius(X[rows]) for k, rows in groups.items()}
    usual_radius = float(typical(np.array([*radii.values()])))

    def outliers_among(a: int, b: int) -> int | None:
        """Return the one that is small and scattered, if the other is a group."""
        tight, loose = sorted((a, b), key=radii.__getitem__)
        small = len(groups[loose]) < REGIME * len(X)
        scattered = radii[loose] > _LOOSER * max(radii[tight], usual_radius)
        return loose if small and scattered and len(groups[tight]) >= least else None

    def gap(a: int, b: int) -> float:
        return _gap(X[groups[a]], X[groups[b]], outliers_among(a, b) is not None)

    gaps = {pair: gap(*pair) for pair in combinations(groups, 2)}
    while gaps and min(gaps.values()) < 1:
        a, b = min(gaps, key=gaps.__getitem__)
        gone = outliers_among(a, b)
        if gone is None:
            gone = b
            groups[a] = np.concatenate([groups[a], groups[b]])
            radii[a] = _radius(X[groups[a]])
        del groups[gone]
        gaps = {
            pair: gap(*pair) if a in pair else value
            for pair, value in gaps.items()
            if gone not in pair
        }
    return list(groups.values())


def _radius(X: Floats) -> float:
    return float(np.sqrt(X.var(axis=0).sum()))


def _gap(first: Floats, second: Floats, scattered: bool) -> float:
    """Return how far apart two pieces are along the line between them: 1 is plainly.

    Each curve is placed on a line drawn without it. With many points, any two pieces
    would else look apart.
    """
    n_first, n_second = len(first), len(second)
    middles = first.mean(axis=0), second.mean(axis=0)
    places = []
    for own, (here, there) in (first, middles), (second, middles[::-1]):
        without = here + (here - own) / (len(own) - 1)
        line, offsets = without - there, own - (without + there) / 2
        places.append(
            divide((offsets * line).sum(axis=1), np.linalg.norm(line, axis=1))
        )
    spreads = [place.std(ddof=1) for place in places]
    # A few curves may agree by chance, so no piece counts as much the tighter.
    spread = max(np.mean(spreads), np.average(spreads, weights=[n_first, n_second]))
    if scattered:  # outliers that all lie to one side are still no group
        spread = 2 * max(spreads)
    needed = _APART + _BY_CHANCE / np.sqrt(min(n_first, n_second))
    return float(divide(np.array(places[0].mean() + places[1].mean()), spread * needed))
