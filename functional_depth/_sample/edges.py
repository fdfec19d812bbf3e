"""Find a sample's edges that come a little early or late, as those of valves do.

An edge is a run of steps, all up or all down, that is tall beside the channel's other
steps, and that has one shape and a usual time. Where the sample shows that its time
varies, `MovingEdges` moves it to the usual time in each curve. Its height stays, and so
does the rest of the curve. So an edge that is missing, of the wrong height or too far
off its time still makes a curve odd. `edge` does the fitting and the moving.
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

# Where there is an edge. The unit of height is the channel's `_noise_step`.
_MIN_POINTS = 8  # in a shorter curve, every step is a large part of it
_COMMON = 0.1  # this share of the curves must have a steep step at a point
_MIN_WITH_EDGE = 4  # and this many at least, as fewer do by chance
_STEEP = 2.0  # noise steps, which each step of an edge exceeds
_TALL = 6.0  # noise steps, which all of its steps together exceed
_FLICKER = 0.002  # of a curve's range: added to the noise, or a last digit is an edge

# Whether a curve has that edge.
_PRESENT = 1 / 3  # of the edge's height: a smaller step is something else
_HEIGHT_MARGIN = 0.1  # the share by which an edge may exceed its common height
_SHAPE_FIT = 0.9  # the share of the squared steps nearby that its shape must explain

# Whether its time varies. A peak that drifts freely has no usual time, and moving its
# flanks would only distort it.
_ON_TIME = 0.1  # samples: the largest delay that counts as none
_ON_TIME_SHARE = 1 / 3  # with this share of the curves on time, the time is usual
_OFF_TIME = 0.25  # samples: a larger delay is no mere noise
_MIN_MOVED = 2  # curves: a delay that only one has is an anomaly
_SLACK = 2  # samples: the least reach, and the widest interval between usual delays
_MAX_REACH = 1 / 8  # of the curve: a longer delay is never usual
_END_STEPS = 3 * _SLACK  # at each end, in which an edge of another cycle must be alone


class MovingEdges:
    """The edges whose time varies in a sample. It is false if there are none.

    Attributes
    ----------
    _edges : list of (int, Edge)
        Each edge, after the number of its channel.
    _units : list of float
        For each channel, the unit of its edges' heights, so that no square overflows.
    """

    def __init__(self, edges: list[tuple[int, Edge]], units: list[float]) -> None:
        self._edges = edges
        self._units = units

    @classmethod
    def none(cls) -> Self:
        return cls([], [])

    @classmethod
    def of(cls, reference: Floats) -> Self:
        """Find the moving edges of curves that have no gaps."""
        if len(reference) < _MIN_WITH_EDGE or reference.shape[-1] < _MIN_POINTS:
            return cls.none()
        channels = with_channels(reference).swapaxes(0, 1)
        units = [exact_unit(curves) for curves in channels]
        edges = []
        any_moved = np.zeros(len(reference), bool)
        for c, curves in enumerate(channels):
            for edge, moved in _moving_edges(divide(curves, units[c])):
                edges.append((c, edge))
                any_moved |= moved
        return cls(edges, units) if any_moved.sum() >= _MIN_MOVED else cls.none()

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
        # Scaling clips huge readings, so those that did not move are taken from X.
        result = np.where(moved == curves, with_channels(X), moved * units)
        return result.reshape(X.shape)


def _moving_edges(curves: Floats) -> Iterator[tuple[Edge, Booleans]]:
    """Yield one channel's moving edges, each with the curves that have it off time."""
    sorted_steps = np.sort(np.diff(curves), axis=0)
    n_common = max(_MIN_WITH_EDGE, round(_COMMON * len(curves)))
    # At each point, the step up and the step down that so many curves reach.
    common_rises = sorted_steps[-n_common]
    common_falls = -sorted_steps[n_common - 1]
    noise = _noise_step(curves, sorted_steps)
    least_height = _TALL * noise
    median = column_medians(curves)

    for sign, common_steps in (1, common_rises), (-1, common_falls):
        runs = _steep_runs(common_steps, noise)
        candidates = [_usual_edge(curves, median, run, sign) for run in runs]
        edges = [edge for edge in candidates if edge is not None]
        inner = list(_edges_with_delays(edges, curves, least_height))
        yield from inner
        for edge, moved in _edges_beyond_the_ends(curves, median, sign, least_height):
            if not any(edge.overlaps(other) for other, _ in inner):
                yield edge, moved


def _noise_step(curves: Floats, sorted_steps: Floats) -> float:
    """Return the size that steps commonly reach at the quietest quarter of points."""
    low = sorted_quantile(sorted_steps, _COMMON)
    high = sorted_quantile(sorted_steps, 1 - _COMMON)
    noise = np.quantile(np.maximum(high, -low), 0.25)
    flicker = _FLICKER * np.median(np.ptp(curves, axis=1))
    return float(noise + flicker + RESOLUTION * typical_size(curves))


def _steep_runs(steps: Floats, noise: float) -> list[slice]:
    """Return the runs of steep steps that are together tall enough for an edge."""
    labels, _ = label(steps > _STEEP * noise)
    return [run for (run,) in find_objects(labels) if steps[run].sum() > _TALL * noise]


def _usual_edge(curves: Floats, median: Floats, run: slice, sign: int) -> Edge | None:
    """Return the edge in a run of steps, with the longest reach that it may have."""
    steps = (sign * np.diff(curves[:, run.start : run.stop + 1])).clip(0)
    heights = steps.sum(axis=1)
    common_height = float(np.quantile(heights[heights > 0], 1 - _COMMON))
    present = heights > common_height / 2
    shape = _shape_at_median_time(steps[present] / heights[present, None])
    if not shape.any():
        return None
    n_points = curves.shape[1]
    to_nearer_end = min(run.start, n_points - 1 - run.stop)
    longest_delay = min(int(_MAX_REACH * n_points), int(to_nearer_end))
    return Edge(
        start=int(run.start),
        shape=sign * shape / shape.sum(),
        tallest=(1 + _HEIGHT_MARGIN) * common_height,
        reach=max(_SLACK, longest_delay),
        median=median,
    )


def _shape_at_median_time(shapes: Floats) -> Floats:
    """Return the median of the shapes whose timing is nearest to the median timing.

    Each row holds one curve's steps, scaled to sum to 1. Early and late curves would
    blur the shape.
    """
    times = (shapes * np.arange(shapes.shape[1])).sum(axis=1)
    median_time = np.sort(times)[len(times) // 2]
    by_distance = np.argsort(np.abs(times - median_time), kind="stable")
    nearest = by_distance[: 1 + int(REGIME * len(times))]
    return column_medians(shapes[nearest])


def _edges_with_delays(
    edges: list[Edge], curves: Floats, least_height: float
) -> Iterator[tuple[Edge, Booleans]]:
    """Of edges in one direction, yield those that move, with the reach they need."""
    times = np.array([edge.time() for edge in edges])
    heights = np.array([edge.tallest for edge in edges])
    for k, edge in enumerate(edges):
        # Beyond halfway to the next edge like it, the two could be confused.
        similar = heights > _PRESENT * edge.tallest
        similar[k] = False
        halfway = np.abs(times[similar] - times[k]).min(initial=np.inf) / 2
        edge = edge._replace(reach=int(min(edge.reach, max(1, halfway))))

        delays = _clear_delays(edge, curves, least_height)
        longest = _longest_usual_delay(delays)
        if longest > 0:
            reach = min(edge.reach, max(_SLACK, longest + 1))
            moved = (delays > 0) & (delays <= longest)
            yield edge._replace(reach=reach), moved


def _clear_delays(edge: Edge, curves: Floats, least_height: float) -> Floats:
    """Return by how many whole samples each curve clearly has the edge off its time.

    All are 0 unless the edge has one shape and a usual time in the sample.
    """
    fit = edge.match(curves)
    delays = np.abs(fit.delays())
    present = fit.heights() > _PRESENT * edge.tallest
    fits_shape = present & (fit.explained > _SHAPE_FIT * fit.total)
    on_time = present & (delays <= _ON_TIME)
    has_one_shape = fits_shape.sum() > present.sum() / 2
    has_usual_time = on_time.sum() >= _ON_TIME_SHARE * present.sum()
    if not (has_one_shape and has_usual_time):
        return np.zeros(len(curves))
    beats_noise = fit.explained - fit.on_time > least_height**2
    moved = fits_shape & (delays > _OFF_TIME) & beats_noise
    return np.where(moved, delays.round().clip(1), 0)


def _longest_usual_delay(delays: Floats) -> int:
    """Return the longest delay that no wide interval parts from the shorter ones."""
    distinct = np.unique(np.r_[0, delays])
    is_before_interval = np.diff(distinct, append=np.inf) > _SLACK
    return int(distinct[is_before_interval.argmax()])


def _edges_beyond_the_ends(
    curves: Floats, median: Floats, sign: int, least_height: float
) -> Iterator[tuple[Edge, Booleans]]:
    """Yield edges of the cycles before and after, caught by records cut early or late.

    Such an edge has one height, and no curve has a step like it a little farther in.
    """
    # Both run from the end of the curve inwards.
    first_steps = sign * np.diff(curves[:, : _END_STEPS + 1])
    last_steps = sign * np.diff(curves[:, -_END_STEPS - 1 :])[:, ::-1]
    greatest_height = (1 + _HEIGHT_MARGIN) * np.ptp(median)
    for start, steps in (-1, first_steps), (curves.shape[1] - 1, last_steps):
        heights = steps[:, :_SLACK].max(axis=1)
        caught = (heights > least_height) & (heights <= greatest_height)
        if not _MIN_MOVED <= caught.sum() <= REGIME * len(curves):
            continue
        height = float(np.median(heights[caught]))
        caught &= np.abs(heights - height) <= _HEIGHT_MARGIN * height
        only_at_the_end = steps[:, _SLACK:].max() < _PRESENT * height
        if only_at_the_end and caught.sum() >= _MIN_MOVED:
            edge = Edge(
                start=start,
                shape=np.array([float(sign)]),
                tallest=(1 + _HEIGHT_MARGIN) * height,
                reach=_SLACK,
                median=median,
            )
            yield edge, caught
