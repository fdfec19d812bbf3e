"""Choose among the accounts of a curve's departure, in one channel."""

from typing import NamedTuple

import numpy as np

from ..._expected import FaultKind
from ..._typing import Array, Booleans, Floats
from . import seen
from .accounts import ACCOUNTS, DELAY, LONGEST_DELAY, OFFSET
from .local import CLIPPED, FLAT, name_fault
from .peers import Peers

_ROUNDS = 2  # of undoing a departure, and finding the peers of what is left
_NOTABLE = 2.5  # standard deviations
# In units of `Peers.oddness`: what a local fault must gain, if it is sure or doubtful;
# what each deviation of roughness is worth; and a gain that explains something.
_SURE, _DOUBTFUL, _PER_DEVIATION, _TELLING = 0.0, 0.25, 0.12, 0.1
_PADDED = 0.25  # what equal readings at one end add to the case for a delay
_ANCHORED = 0.4  # of its mean: a fitted departure that comes so near zero is no offset
# An offset is gross if it is so many deviations of the sample's levels, and so many
# times all else that the curve departs by.
_GROSS_LEVEL, _GROSS_OFFSET = 4.0, 3.0


class Choice(NamedTuple):
    reason: Array
    expected: Floats
    region: Booleans
    score: Floats  # the lower, the better the account


def choose(
    peers: Peers, X: Floats, mended: Floats, kinds: Array, sizes: Floats
) -> Choice:
    """Explain curves, given `main_fault`'s findings and the usual size of residuals.

    ``X`` has its gaps, and ``mended`` has them filled.
    """
    faulty, gaps = kinds != 0, np.isnan(X)
    repaired, mended = mended, np.where(gaps, np.nan, mended)
    # Equal readings speak for themselves, unless a delay has left them at one end.
    flat, clipped = (kinds == FaultKind.FLAT).any(axis=1), peers.is_clipped(X)
    short = faulty.sum(axis=1) < LONGEST_DELAY * X.shape[1]
    rows, last = np.arange(len(X)), -1 - gaps[:, ::-1].argmin(axis=1)
    padded = flat & short & (faulty[rows, gaps.argmin(axis=1)] | faulty[rows, last])
    nearest, near_mended = peers.expect(np.array([X, mended]))
    level = peers.level(X)
    choice = _of_the_whole(peers, X, mended, nearest, level, sizes, padded)
    delayed = np.isin(choice.reason, [DELAY.up, DELAY.down])
    cost = np.where((kinds < 0).any(axis=1), _DOUBTFUL, _SURE)
    better = peers.oddness(mended, near_mended) + cost < choice.score
    local = np.where(flat, ~(padded & delayed), better & faulty.any(axis=1))
    for row in np.flatnonzero(local):
        at = row, ~gaps[row]
        choice.reason[row] = name_fault(X[at], mended[at], np.abs(kinds[at]))
    choice.expected[local], choice.region[local] = repaired[local], faulty[local]
    clipped &= ~flat & ~delayed
    choice.reason[clipped] = CLIPPED
    choice.region[clipped] = (np.fmax.reduce(X, axis=1, keepdims=True) == X)[clipped]
    _put_gross_offsets_first(peers, X, nearest, level, choice)
    return choice


def _put_gross_offsets_first(
    peers: Peers, X: Floats, expected: Floats, level: Floats, choice: Choice
) -> None:
    """Overrule any finer account of a curve that is far off all along, unless stuck.

    Such a curve has no true neighbours, so its own details look like local faults.
    """
    offset, rest = seen.mean(X - expected), seen.variance(X - expected)
    far = np.abs(level) > _GROSS_LEVEL
    all_along = offset**2 > _GROSS_OFFSET**2 * rest
    stuck = peers.is_stuck(X)
    choice.reason[stuck], choice.region[stuck] = FLAT, True
    words = np.where(offset > 0, OFFSET.up, OFFSET.down)
    gross = far & all_along & ~stuck & (choice.reason != words)
    choice.reason[gross], choice.region[gross] = words[gross], True
    choice.expected[gross] = expected[gross]


def _of_the_whole(
    peers: Peers,
    X: Floats,
    mended: Floats,
    nearest: Floats,
    level: Floats,
    sizes: Floats,
    padded: Booleans,
) -> Choice:
    """Return the best account of all of each curve, given its `Peers`' findings."""
    accounts = ACCOUNTS if X.shape[1] > 3 else (OFFSET,)
    # These have a first axis of accounts.
    expectations = np.broadcast_to(nearest, (len(accounts), *X.shape))
    for _ in range(_ROUNDS):
        pairs = zip(accounts, expectations, strict=True)
        results = [account.undo(X, expected) for account, expected in pairs]
        undone, up = map(np.array, zip(*results, strict=True))
        expectations = peers.expect(undone)
    scores = peers.oddness(undone, expectations)
    for account, own_scores in zip(accounts, scores, strict=True):
        own_scores += account.cost
        own_scores -= _PADDED * (padded & (account is DELAY))

    best = scores.argmin(axis=0), np.arange(len(X))
    words = np.array([[account.down, account.up] for account in accounts], object)
    reason = words[best[0], up[best].astype(int)]
    expected, score, residuals = expectations[best], scores[best], X - nearest
    fit = X - undone[best] + seen.mean(undone[best] - expected)[:, None]
    gained, departure = scores[0] - score, np.nan_to_num((X - expected) / sizes)

    peak = np.take_along_axis(departure, np.abs(departure).argmax(axis=1)[:, None], 1)
    plain = best[0] == 0
    reason[plain] = np.where(peak[plain, 0] > 0, OFFSET.up, OFFSET.down)
    reason[plain] += " in places"
    roughness = peers.roughness(np.array([X, mended]))
    everywhere = np.zeros(len(X), bool)
    for sign, text in (1, "rougher than usual"), (-1, "smoother than usual"):
        size = (sign * roughness).min(axis=0)
        worth = _PER_DEVIATION * size
        textured = (size > _NOTABLE) & (worth > gained) & ~padded
        reason[textured], score[textured] = text, (scores[0] - worth)[textured]
        everywhere |= textured

    # The accounts all allow an offset. It comes first if it is most of the departure.
    offset = seen.mean(residuals)
    least = np.fmin.reduce(np.abs(fit), axis=1)
    anchored = least < _ANCHORED * np.abs(offset)
    shifted = (np.abs(level) > 2) & (offset**2 > seen.variance(residuals))
    shifted &= ~anchored | (gained < _TELLING)
    reason[shifted] = np.where(offset[shifted] > 0, OFFSET.up, OFFSET.down)
    region = np.abs(departure) >= np.abs(peak).clip(max=np.maximum(np.abs(peak) / 3, 2))
    return Choice(reason, expected, region | (shifted | everywhere)[:, None], score)
