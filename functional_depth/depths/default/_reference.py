"""The distances among the reference curves, each curve without itself."""

import math
from typing import NamedTuple

import numpy as np

from ..._typing import Booleans, Floats
from ._features import FeatureExtractor
from ._neighbors import OWN, log_distances, log_of_zero, radii
from ._spread_floor import least_spreads
from ._zero_inflation import log_of_large, mostly_agree


class ReferenceDistances(NamedTuple):
    """What the reference curves show of one view."""

    radii: Floats  # of shape (3, n_curves, n_parts)
    least_spreads: Floats  # of each part's log distances
    joined: Booleans  # the channels that count in the part of all channels together


def measure_reference(extractor: FeatureExtractor, view: int) -> ReferenceDistances:
    """Measure the reference curves' distances in the view of this number.

    A channel in which most curves agree exactly, and a few depart, is not joined with
    the others. Beside their scatter, even its usual departures would be huge.
    """
    n_channels = len(extractor.varying)
    usual = extractor.sets_scales
    found = _held_out_radii(extractor, view, np.ones(n_channels, bool))

    by_channel = log_distances(found)[usual, :n_channels]
    departs = by_channel > log_of_zero(extractor.resolutions[view])
    joined = ~(mostly_agree(departs) & departs.any(axis=0))
    if n_channels > 1 and not joined.all():
        found = _held_out_radii(extractor, view, joined)

    near, far, _ = found[:, usual]
    floors = least_spreads(extractor.reference[view][usual], near, far)
    return ReferenceDistances(found, floors, joined)


def _held_out_radii(extractor: FeatureExtractor, view: int, joined: Booleans) -> Floats:
    """Return the `radii` of each fold, in features that were scaled without it."""
    resolution = extractor.resolutions[view]
    rows = []
    found = []
    for fold, features in extractor.held_out(view):
        rows.append(np.flatnonzero(fold))
        found.append(radii(features, features[fold], resolution, joined, OWN))
    in_order = np.argsort(np.concatenate(rows))
    return np.hstack(found)[:, in_order]


def zero_limits(extractor: FeatureExtractor, n_parts: int) -> Floats:
    """Return the log distance that counts as zero, for each view and part."""
    return np.repeat(list(map(log_of_zero, extractor.resolutions)), n_parts)


def large_limits(extractor: FeatureExtractor, logs: Floats) -> Floats:
    """Return the log distance that is large, for each column of the reference's logs.

    It is infinite but for the channels of the level view, which are the first columns.
    Only that view measures in the unit of a channel's readings.
    """
    level = extractor.reference[0]
    resolution = extractor.resolutions[0]
    _, n_channels, n_points = level.shape
    limits = np.full(logs.shape[1], np.inf)
    for channel in range(n_channels):
        agrees = logs[:, channel] <= log_of_zero(resolution)
        if agrees.any():
            # The level's features are the readings over the root of their number.
            readings = level[agrees, channel] * math.sqrt(n_points)
            limits[channel] = log_of_large(readings, resolution)
    return limits
