"""Choose among the accounts of a curve's departure, in one channel."""

from typing import NamedTuple

import numpy as np

from ..._expected import Kind
from ..._typing import Array, Booleans, Floats
from .accounts import ACCOUNTS, DELAY, LONGEST_DELAY, OFFSET
from .local import CLIPPED, name_fault
from .peers import Peers

_ROUNDS = 2  # of undoing a departure, and finding the peers of what is left
_NOTABLE = 2.5  # standard deviations
# In units of `Peers.oddness`: what a local fault must gain, if it is sure or doubtful;
# what each deviation of roughness is worth; and a gain that explains something.
_SURE, _DOUBTFUL, _PER_DEVIATION, _TELLING = 0.0, 0.25, 0.12, 0.1
_PADDED = 0.25  # what equal readings at one end add to the case for a delay
_ANCHORED = 0.4  # of its mean: a fitted departure that comes so near zero is no offset


class Choice(NamedTuple):
    reason: Array
    expected: Floats
    region: Booleans
    score: Floats  # the lower, the better the account


def choose(
    peers: Peers, X: Floats, mended: Floats, kinds: Array, sizes: Floats
) -> Choice:
    """Explain curves, given `main_fault`'s findings and the usual size of residuals."""
    faulty = kinds != 0
    # Equal readings speak for themselves, unless a delay has left them at one end.
    flat, clipped = (kinds == Kind.FLAT).any(axis=1), peers.is_clipped(X)
    padded = (
        flat & (faulty[:, 0] | faulty[:, -1]) & (faulty.mean(axis=1) < LONGEST_DELAY)
    )
    choice = _of_the_whole(peers, X, mended, sizes, padded)
    delayed = np.isin(choice.reason, [DELAY.up, DELAY.down])
    cost = np.where((kinds < 0).any(axis=1), _DOUBTFUL, _SURE)
    better = peers.oddness(mended, peers.expect(mended)) + cost < choice.score
    local = np.where(flat, ~(padded & delayed), better & faulty.any(axis=1))
    for row in np.flatnonzero(local):
        choice.reason[row] = name_fault(X[row], mended[row], np.abs(kinds[row]))
    choice.expected[local], choice.region[local] = mended[local], faulty[local]
    clipped &= ~flat & ~delayed
    choice.reason[clipped] = CLIPPED
    choice.region[clipped] = (X.max(axis=1, keepdims=True) == X)[clipped]
    return choice


def _of_the_whole(
    peers: Peers, X: Floats, mended: Floats, sizes: Floats, padded: Booleans
) -> Choice:
    """Return the best account of all of each curve."""
    accounts = ACCOUNTS if X.shape[1] > 3 else (OFFSET,)
    nearest, words, expectations, scores, fits = peers.expect(X), [], [], [], []
    for account in accounts:
        expected = nearest
        for _ in range(_ROUNDS):
            undone, up = account.undo(X, expected)
            expected = peers.expect(undone)
        words.append(np.where(up, account.up, account.down))
        expectations.append(expected)
        fits.append(X - undone + (undone - expected).mean(axis=1, keepdims=True))
        scores.append(peers.oddness(undone, expected) + account.cost)
        scores[-1] -= _PADDED * (padded & (account is DELAY))
    best = np.argmin(scores, axis=0), np.arange(len(X))
    reason, expected = np.array(words, object)[best], np.array(expectations)[best]
    score, residuals = np.array(scores)[best], X - nearest
    gained, departure = scores[0] - score, (X - expected) / sizes

    peak = np.take_along_axis(departure, np.abs(departure).argmax(axis=1)[:, None], 1)
    plain = best[0] == 0
    reason[plain] = np.where(peak[plain, 0] > 0, OFFSET.up, OFFSET.down)
    reason[plain] += " in places"
    roughness = np.array([peers.roughness(X), peers.roughness(mended)])
    everywhere = np.zeros(len(X), bool)
    for sign, text in (1, "rougher than usual"), (-1, "smoother than usual"):
        size = (sign * roughness).min(axis=0)
        worth = _PER_DEVIATION * size
        textured = (size > _NOTABLE) & (worth > gained) & ~padded
        reason[textured], score[textured] = text, (scores[0] - worth)[textured]
        everywhere |= textured

    # The accounts all allow an offset. It comes first if it is most of the departure.
    offset = residuals.mean(axis=1)
    anchored = np.abs(np.array(fits)[best]).min(axis=1) < _ANCHORED * np.abs(offset)
    shifted = (np.abs(peers.level(X)) > 2) & (offset**2 > residuals.var(axis=1))
    shifted &= ~anchored | (gained < _TELLING)
    reason[shifted] = np.where(offset[shifted] > 0, OFFSET.up, OFFSET.down)
    region = np.abs(departure) >= np.abs(peak).clip(max=np.maximum(np.abs(peak) / 3, 2))
    return Choice(reason, expected, region | (shifted | everywhere)[:, None], score)
