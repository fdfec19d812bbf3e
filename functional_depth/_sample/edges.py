"""Edges that come a sample or two early or late, as those of set points and valves do.

An edge is a run of steps, all up or all down, that is tall beside the channel's other
steps, and that has one shape and a usual time. Where the sample shows that it moves,
each curve gets it back at that time. Its height stays, and so does all else that the
curve has. So an edge that is missing, of the wrong height or out of reach still tells
the curve apart.
"""

from collections.abc import Iterator
from typing import Self

import numpy as np
from scipy.ndimage import find_objects, label

from .._numerics.channels import with_channels
from .._numerics.robust import (
    RESOLUTION,
    column_medians,
    divide,
    exact_unit,
    sorted_quantile,
    typical_size,
)
from .._numerics.rows import REGIME
from .._typing import Booleans, Floats
from .edge import Edge

_FEWEST_POINTS = 8  # in a shorter curve, every step is a large part of it
# For an edge to be at a point, this share of the curves must have a steep step there,
# and so many at least: fewer do by chance.
_COMMON, _FEWEST_CURVES = 0.1, 4
_STEEP, _TALL = 2.0, 6.0  # in small steps: each step of an edge, and all together
_DITHER = 0.002  # of a channel's range: a small step is no less, or flicker is an edge
_ONE_SHAPE = 0.9  # of the squared steps around an edge, which its shape must explain
# An edge has a usual time if a third of the curves have it within a tenth of a sample.
# A peak that drifts freely has none, and moving its flanks would only distort it.
_PUNCTUAL_SHARE, _PUNCTUAL = 1 / 3, 0.1
_MARGIN = 0.1  # of its height, by which an edge may exceed what is common
_PRESENT = 1 / 3  # of its height: a smaller step is not this edge
_MOVED = 0.25  # of a sample
_SLACK = 2  # samples: the least reach, and the widest gap between delays that are usual
_LONGEST_DELAY = 1 / 8  # of the curve
_FEWEST_MOVED = 2  # curves: one alone would vouch for itself


class MovingEdges:
    """The edges that move in a sample, each with its channel."""

    def __init__(self, edges: list[tuple[int, Edge]], units: list[float]) -> None:
        self._edges, self._units = edges, units

    @classmethod
    def none(cls) -> Self:
        return cls([], [])

    @classmethod
    def of(cls, reference: Floats) -> Self:
        """Find them in curves that have no gaps."""
        if len(reference) < _FEWEST_CURVES or reference.shape[-1] < _FEWEST_POINTS:
            return cls.none()
        channels = with_channels(reference).swapaxes(0, 1)
        units = list(map(exact_unit, channels))  # so that no square overflows
        edges, any_moved = [], np.zeros(len(reference), bool)
        for c, curves in enumerate(channels):
            for edge, moved in _moving_edges(divide(curves, units[c])):
                edges.append((c, edge))
                any_moved |= moved
        return cls(edges, units) if any_moved.sum() >= _FEWEST_MOVED else cls.none()

    def __bool__(self) -> bool:
        return bool(self._edges)

    def on_time(self, X: Floats) -> Floats:
        """Return the curves with those edges at their usual times."""
        if not self._edges:
            return X
        units = np.array(self._units)[:, None]
        curves = divide(with_channels(X), units)
        moved = curves.copy()
        for c, edge in self._edges:
            edge.move_back(curves[:, c], out=moved[:, c])
        changed = np.where(moved == curves, with_channels(X), moved * units)
        return changed.reshape(X.shape)


def _moving_edges(curves: Floats) -> Iterator[tuple[Edge, Booleans]]:
    """Yield each edge of one channel that moves, and the curves that show it."""
    ordered = np.sort(np.diff(curves), axis=0)
    count = max(_FEWEST_CURVES, round(_COMMON * len(curves)))
    rises, falls = ordered[-count], -ordered[count - 1]
    small, median = _small_step(curves, ordered), column_medians(curves)
    tall = _TALL * small
    for sign, sizes in (1, rises), (-1, falls):
        runs = (run for (run,) in find_objects(label(sizes > _STEEP * small)[0]))
        runs = (run for run in runs if sizes[run].sum() > tall)
        edges = [e for run in runs if (e := _usual_edge(curves, median, run, sign))]
        inside = list(_those_that_move(edges, curves, tall))
        yield from inside
        for edge, moved in _edges_beyond_the_ends(curves, median, sign, tall):
            if not any(edge.meets(other) for other, _ in inside):
                yield edge, moved


def _those_that_move(
    edges: list[Edge], curves: Floats, tall: float
) -> Iterator[tuple[Edge, Booleans]]:
    """Take edges of one direction, and give each the reach that the sample shows."""
    times = np.array([edge.time() for edge in edges])
    heights = np.array([edge.tallest for edge in edges])
    for k, edge in enumerate(edges):
        # Beyond halfway, an edge could be taken for the next one like it.
        rivals = (heights > _PRESENT * edge.tallest) & (np.arange(len(edges)) != k)
        room = np.abs(times[rivals] - times[k]).min(initial=np.inf) / 2
        edge = edge._replace(reach=int(min(edge.reach, max(1, room))))
        delays = _delays_shown(edge, curves, tall)
        if usual := _longest_usual(delays):
            reach = min(edge.reach, max(_SLACK, usual + 1))
            yield edge._replace(reach=reach), (delays > 0) & (delays <= usual)


def _edges_beyond_the_ends(
    curves: Floats, median: Floats, sign: int, tall: float
) -> Iterator[tuple[Edge, Booleans]]:
    """Yield those of the cycles before and after, which a few records catch.

    Such an edge has one height, and no curve has a step like it a little farther in.
    """
    first = sign * np.diff(curves[:, : 3 * _SLACK + 1])
    last = sign * np.diff(curves[:, -3 * _SLACK - 1 :])[:, ::-1]
    for start, steps in (-1, first), (curves.shape[1] - 1, last):
        heights = steps[:, :_SLACK].max(axis=1)
        caught = (heights > tall) & (heights <= (1 + _MARGIN) * np.ptp(median))
        if not _FEWEST_MOVED <= caught.sum() <= REGIME * len(curves):
            continue
        height = float(np.median(heights[caught]))
        caught &= np.abs(heights - height) <= _MARGIN * height
        alone = steps[:, _SLACK:].max() < _PRESENT * height
        if alone and caught.sum() >= _FEWEST_MOVED:
            shape, tallest = np.array([1.0 * sign]), (1 + _MARGIN) * height
            yield Edge(start, shape, tallest, _SLACK, median), caught


def _small_step(curves: Floats, ordered: Floats) -> float:
    """Return what steps commonly reach in the quietest quarter, given them sorted."""
    low, high = (sorted_quantile(ordered, share) for share in (_COMMON, 1 - _COMMON))
    noise = np.quantile(np.maximum(high, -low), 0.25)
    dither = _DITHER * np.median(np.ptp(curves, axis=1))
    return float(noise + dither + RESOLUTION * typical_size(curves))


def _usual_edge(curves: Floats, median: Floats, run: slice, sign: int) -> Edge | None:
    """Return the edge that curves have in these steps, as those of median timing do."""
    steps = (sign * np.diff(curves[:, run.start : run.stop + 1])).clip(0)
    heights = steps.sum(axis=1)
    tall = float(np.quantile(heights[heights > 0], 1 - _COMMON))
    present = heights > tall / 2
    shapes = steps[present] / heights[present, None]
    times = (shapes * np.arange(shapes.shape[1])).sum(axis=1)
    off_median = np.abs(times - np.sort(times)[len(times) // 2])
    nearest = np.argsort(off_median, kind="stable")[: 1 + int(REGIME * len(times))]
    shape = column_medians(shapes[nearest])
    if not shape.any():
        return None
    to_the_end = min(run.start, curves.shape[1] - 1 - run.stop)
    longest = min(int(_LONGEST_DELAY * curves.shape[1]), int(to_the_end))
    return Edge(
        start=int(run.start),
        shape=sign * shape / shape.sum(),
        tallest=(1 + _MARGIN) * tall,
        reach=max(_SLACK, longest),
        median=median,
    )


def _delays_shown(edge: Edge, curves: Floats, tall: float) -> Floats:
    """Return by how many whole samples each curve plainly has the edge off its time."""
    found = edge.match(curves)
    delays = np.abs(found.delays())
    present = found.heights() > _PRESENT * edge.tallest
    alike = present & (found.explained > _ONE_SHAPE * found.total)
    has_one_shape = 2 * alike.sum() > present.sum()
    has_usual_time = (delays[present] <= _PUNCTUAL).sum() >= (
        _PUNCTUAL_SHARE * present.sum()
    )
    moved = alike & (delays > _MOVED) & (found.explained - found.on_time > tall**2)
    return np.where(moved & has_one_shape & has_usual_time, delays.round().clip(1), 0)


def _longest_usual(delays: Floats) -> int:
    """Return the longest delay that no wide gap parts from the shorter ones."""
    ordered = np.unique(np.r_[0, delays])
    return int(ordered[np.argmax(np.diff(ordered, append=np.inf) > _SLACK)])
