"""The distances among the reference's own curves, and what follows from them."""

import math

import numpy as np

from ..._typing import Booleans, Floats
from ._features import FeatureExtractor
from ._neighbors import log_distances, log_of_none, radii
from ._zero_inflation import log_of_large, mostly_agree


def compare_reference(extractor: FeatureExtractor, k: int) -> tuple[Floats, Booleans]:
    """Return the reference's own radii in the k-th view, and the channels to join.

    A channel in which most curves agree exactly and some depart is not joined with the
    others: beside their scatter, its departures would be gross after all.
    """
    n_channels = len(extractor.varying)
    resolution = list(extractor.views.values())[k].resolution

    def held_out(joined: Booleans) -> Floats:
        rows, found = [], []
        for fold, features in extractor.held_out(k):
            rows.append(np.flatnonzero(fold))
            found.append(radii(features, features[fold], resolution, joined))
        return np.hstack(found)[:, np.argsort(np.concatenate(rows))]

    found = held_out(np.ones(n_channels, bool))
    logs = log_distances(found)[extractor.usual, :n_channels]
    departs = logs > log_of_none(resolution)
    joined = ~(mostly_agree(departs) & departs.any(axis=0))
    if n_channels > 1 and not joined.all():
        found = held_out(joined)
    return found, joined


def agreement_limits(
    extractor: FeatureExtractor, logs: Floats
) -> tuple[Floats, Floats]:
    """Return the logs of no distance and of a large one, for the reference's ``logs``.

    Only the level, which is the first view, measures in the unit of a channel's range.
    """
    zeros = [log_of_none(view.resolution) for view in extractor.views.values()]
    large = np.full(logs.shape[1], np.inf)
    level, resolution = extractor.reference[0], extractor.views["level"].resolution
    for channel in range(level.shape[1]):
        agreeing = level[logs[:, channel] <= zeros[0], channel]
        if len(agreeing):
            # The features are the values over the root of their number.
            values = agreeing * math.sqrt(level.shape[2])
            large[channel] = log_of_large(values, resolution)
    return np.repeat(zeros, logs.shape[1] // len(zeros)), large
