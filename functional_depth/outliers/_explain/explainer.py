"""Explain curves with any number of channels."""

from typing import NamedTuple, Protocol

import numpy as np

from ..._expected import Expectation, Inspection, Kind
from ..._expected.stretches import LONGEST
from ..._numerics.channels import with_channels
from ..._typing import Array, Booleans, Floats, Integers
from ...depths.base import Opinions
from .choice import choose
from .local import FLAT, main_fault
from .peers import Peers

_BLOCK_ROWS = 512
_MISFIT = 2.5  # times the usual residual: clearly wrong


class Explanation(NamedTuple):
    """The last three have shape (n_curves, n_channels, n_points)."""

    reason: Array
    channel: Integers
    expected: Floats
    departure: Floats
    region: Booleans


class Explainer(Protocol):
    def explain(self, X: Floats, opinions: Opinions) -> Explanation: ...


class ByExpectation:
    """Explains curves by what a sample of sound ones leads one to expect of them."""

    def __init__(self, sample: Floats) -> None:
        self._sample = sample

    def explain(self, X: Floats, opinions: Opinions) -> Explanation:
        model = Expectation(self._sample)
        blocks = [slice(i, i + _BLOCK_ROWS) for i in range(0, len(X), _BLOCK_ROWS)]
        parts = (_explain(model, X[b], opinions.channels[b]) for b in blocks)
        return Explanation(*map(np.concatenate, zip(*parts, strict=True)))


def _explain(model: Expectation, X: Floats, blamed: Integers) -> Explanation:
    found, own = model.inspect(X), model.own_rows(X)
    channel, apart = _blame(model, found, blamed)
    reason, region = np.empty(len(X), object), np.zeros(found.curves.shape, bool)
    expected, sizes = found.repaired.copy(), model.lenses[0].sizes(found.neighbors)
    kinds, mended = main_fault(model, found, channel)
    for c in np.unique(channel):
        rows = np.flatnonzero(channel == c)
        peers, curves = Peers(model.reference[:, c], own[rows]), found.curves[rows, c]
        choice = choose(peers, curves, mended[rows], kinds[rows], sizes[rows, c])
        reason[rows], expected[rows, c], region[rows, c], _ = choice

    # What is wrong with all of a channel, the other channels may know best.
    at = np.arange(len(X)), channel
    local = (kinds > 0).any(axis=1) & ((kinds > 0).mean(axis=1) <= LONGEST)
    apart &= ~local & (reason != FLAT)
    reason[apart] = "out of step with the other channels"
    rows = np.flatnonzero(apart | (found.kinds[at] == Kind.CHANNEL).all(axis=1))
    if len(rows):
        region[rows, channel[rows]] = True
        expected[rows] = model.fill(
            found.repaired[rows], region[rows], found.neighbors[rows]
        )

    gaps = np.isnan(with_channels(X))
    departure = np.where(gaps, np.nan, np.abs(found.curves - expected) / sizes)
    kept = (expected == found.curves) & ~gaps  # to the last bit
    expected = np.where(kept, with_channels(X), model.from_units(expected))
    return Explanation(reason, channel, expected, departure, region & ~gaps)


def _blame(
    model: Expectation, found: Inspection, blamed: Integers
) -> tuple[Integers, Booleans]:
    """Choose each curve's channel, and tell if it is wrong only beside the others.

    The depth also sees faults of texture. So its choice stands, if it has one, unless a
    channel is plainly far from what the others predict.
    """
    first, last = model.lenses[0], model.lenses[-1]
    alone, mixed = (
        lens.misfits(found.curves, lens.expect(found.neighbors))
        for lens in (first, last)
    )
    worst = mixed.argmax(axis=1)
    plain = np.log(mixed.max(axis=1) / _MISFIT + 1e-9) > last.spread[worst]
    apart = mixed > np.maximum(_MISFIT, 1.5 * alone)
    channel = np.where(plain & apart.any(axis=1) | (blamed < 0), worst, blamed)
    return channel, apart[np.arange(len(channel)), channel]
