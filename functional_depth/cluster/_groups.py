"""The groups of a sample that are plainly apart, however unequal their sizes."""

from itertools import combinations

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

from .._numerics.robust import divide, exact_unit, typical
from .._typing import Floats, Integers

MOST_CURVES = 1000  # time and memory grow with their square
_SMALLEST, _FEWEST = 0.05, 4  # a group's share and number: any fewer are outliers
_ISOLATED = 5.0  # times the usual distance to the curves that would make a group
_PIECES = 24
# The halves of an even spread are 3.5 of their deviations apart, and more by chance.
_APART, _BY_CHANCE = 3.7, 5.0


def separate_groups(X: Floats) -> list[Integers]:
    """Cut complete curves into many pieces, and join those with no gap between them."""
    if len(X) < 2 * _FEWEST:
        return [np.arange(len(X))]
    X = divide(X, exact_unit(X)).clip(-1e100, 1e100)
    reaches = np.sort(squareform(pdist(X)))[:, _FEWEST - 1]
    kept = np.flatnonzero(reaches <= _ISOLATED * typical(reaches))
    n_pieces = int(np.clip(len(kept) // _FEWEST, 1, _PIECES))
    labels = fcluster(linkage(X[kept], "ward"), n_pieces, "maxclust")
    groups = {int(k): kept[labels == k] for k in np.unique(labels)}
    gaps = {
        (a, b): _gap(X[groups[a]], X[groups[b]]) for a, b in combinations(groups, 2)
    }
    while gaps and min(gaps.values()) < 1:
        a, b = min(gaps, key=gaps.__getitem__)
        groups[a] = np.concatenate([groups[a], groups.pop(b)])
        gaps = {
            pair: _gap(*(X[groups[k]] for k in pair)) if a in pair else gap
            for pair, gap in gaps.items()
            if b not in pair
        }
    least = max(_FEWEST, _SMALLEST * len(X))
    return [rows for rows in groups.values() if len(rows) >= least] or [kept]


def _gap(first: Floats, second: Floats) -> float:
    """Return how far apart two pieces are along the line between them: 1 is plainly.

    Each curve is placed on a line drawn without it. With many points, any two pieces
    would else look apart.
    """
    n_first, n_second = len(first), len(second)
    if min(n_first, n_second) < 2:
        return np.inf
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
    needed = _APART + _BY_CHANCE / np.sqrt(min(n_first, n_second))
    return float(divide(np.array(places[0].mean() + places[1].mean()), spread * needed))
