"""Starting centres, by greedy k-means++ (Arthur and Vassilvitskii 2007).

Distances are capped, or the far outliers would be the likeliest to be drawn.
"""

import math

import numpy as np

from .._numerics.robust import rms_distance
from .._typing import Floats, Integers

_MIN_TRIALS = 3  # candidates for each centre; the log of the centres' number is added


def distances_to(X: Floats, centers: Floats) -> Floats:
    """Return root-mean-square distances, of shape (n_curves, n_centers).

    A curve that shares no observed point with a centre is infinitely far from it.
    """
    distances = np.column_stack([rms_distance(X, center) for center in centers])
    return np.where(np.isnan(distances), np.inf, distances)


def capped_costs(distances: Floats, cap: float) -> Floats:
    """Return the squares of the capped distances, on a scale from 0 to 1."""
    return np.asarray((distances.clip(max=cap) / cap) ** 2)


def draw_seeds(
    X: Floats, costs: Floats, n_seeds: int, cap: float, rng: np.random.Generator
) -> Integers:
    """Return the rows of ``n_seeds`` more starting curves.

    ``costs`` holds each curve's capped cost under the centres that are known already.
    A few candidates are drawn in proportion to it, and the one that lowers it most is
    taken.
    """
    n_trials = _MIN_TRIALS + int(math.log(n_seeds))
    seeds = []
    for _ in range(n_seeds):
        probabilities = costs / costs.sum() if costs.any() else None
        candidates = rng.choice(len(X), n_trials, p=probabilities)
        candidate_costs = capped_costs(distances_to(X, X[candidates]), cap)
        new_costs = np.minimum(costs[:, None], candidate_costs)
        best = new_costs.sum(axis=0).argmin()
        costs = new_costs[:, best]
        seeds.append(candidates[best])
    return np.array(seeds)
