"""The best warp between pairs of curves, by dynamic programming.

Both curves have n cells. A warp is a path from corner to corner of the n x n grid, made
of straight steps of small whole slopes. Cell (i, j) is worth the inner product of the
first curve's features in cell i and the second's in cell j, and a step gains a weighted
sum of the cells that it crosses.

Several pairs lie side by side in every table, so the loops along a row vectorise.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._typing import Floats, Integers
from .jit import compiled, kernel
from .lanes import add, larger, load_line, multiply, repeat_line, store, subtract

_PAIRS, _CHUNK = 4, 32


class Steps(NamedTuple):
    """The steps of a path. Step k crosses the cells ``firsts[k]:firsts[k + 1]``."""

    moves: Integers  # (n_steps, 2): cells along the first curve, and along the second
    firsts: Integers
    cells: Integers  # (n_cells, 2): how far each lies before the step's end
    weights: Floats


@lru_cache
def steps_up_to(longest: int, elastic: bool) -> Steps:
    """List the steps, straightest first. A cell weighs its time in the first curve.

    An elastic step also weighs the root of its slope.
    """
    sizes = range(1, longest + 1)
    moves = [(a, b) for a in sizes for b in sizes if math.gcd(a, b) == 1]
    moves.sort(key=lambda move: max(move) / min(move))
    firsts, cells, weights = [0], [], []
    for a, b in moves:
        cuts = sorted({*range(0, a * b + 1, a), *range(0, a * b + 1, b)})
        for start, stop in pairwise(cuts):
            cells.append((a - start // b, b - start // a))
            weights.append((stop - start) / b * (math.sqrt(b / a) if elastic else 1))
        firsts.append(len(cells))
    return Steps(*map(np.array, (moves, firsts, cells, weights)))


def best_warps(
    first: Floats, second: Floats, steps: Steps, costs: Floats, reach: int
) -> tuple[Floats, Floats]:
    """Warp each of ``second``, (n_pairs, n_features, n_cells), to the one ``first``.

    Each step has a cost, and a path stays within ``reach`` cells of the diagonal.
    Return the gains, and the place in each curve that each cell border is taken from.
    """
    found = np.empty((len(second), second.shape[2] + 2))
    _best_warps(first, second, *steps, costs, reach, out=found)
    return found[:, -1], found[:, :-1]


@kernel("DT NDT KP F MP M K - NW")
def _best_warps(
    first: Floats,
    second: Floats,
    moves: Integers,
    firsts: Integers,
    cells: Integers,
    weights: Floats,
    costs: Floats,
    reach: int,
    out: Floats,
) -> None:
    n_features, n = first.shape
    steps, longest = (moves, firsts, cells, weights, costs), moves.max()
    # Both tables have a margin, from which no path comes.
    shape = n + 1 + longest, (n + 1 + longest) * _PAIRS + _CHUNK
    worth, best = np.zeros(shape), np.full(shape, -np.inf)
    features, total = np.zeros((n_features, n * _PAIRS)), np.empty(shape[1])
    for p in range(_PAIRS):
        best[longest, longest * _PAIRS + p] = 0.0
    for start in range(0, len(second), _PAIRS):
        size = min(_PAIRS, len(second) - start)
        for p in range(size):
            for d in range(n_features):
                for j in range(n):
                    features[d, j * _PAIRS + p] = second[start + p, d, j]
        for i in range(n):
            low, high = max(0, i - reach - longest), min(n, i + 1 + reach + longest)
            row = worth[
                longest + i, (longest + low) * _PAIRS : (longest + high) * _PAIRS
            ]
            for k in range(len(row)):
                row[k] = 0.0
            for d in range(n_features):
                factor, values = first[d, i], features[d, low * _PAIRS :]
                for k in range(len(row)):
                    row[k] += factor * values[k]
            # No path is steeper than the steepest step, from either corner.
            left = n - i - 1
            low = max(i + 1 - reach, (i + longest) // longest, n - left * longest)
            high = min(
                i + 1 + reach, (i + 1) * longest, n - (left + longest - 1) // longest
            )
            at, count = (longest + low) * _PAIRS, (high + 1 - low) * _PAIRS
            _advance(
                steps, worth, best, (longest + i + 1) * shape[1] + at, count, total
            )
            row = best[longest + i + 1, at:]
            for k in range(count):
                row[k] = total[k]
        for p in range(size):
            _trace(steps, worth, best, (longest, p), out[start + p])


Tables = tuple[Integers, Integers, Integers, Floats, Floats]


@compiled
def _advance(
    steps: Tables, worth: Floats, best: Floats, at: int, size: int, out: Floats
) -> None:
    """Find the best gains up to so many entries of a row, 32 of them at a time."""
    (moves, firsts, cells, weights, costs), width = steps, best.shape[1]
    for k in range(0, size, _CHUNK):
        a = b = c = d = repeat_line(best, 0)
        for s in range(len(moves)):
            i = at + k - moves[s, 0] * width - moves[s, 1] * _PAIRS
            cost = repeat_line(costs, s)
            e, f = (
                subtract(load_line(best, i), cost),
                subtract(load_line(best, i + 8), cost),
            )
            g, h = (
                subtract(load_line(best, i + 16), cost),
                subtract(load_line(best, i + 24), cost),
            )
            for m in range(firsts[s], firsts[s + 1]):
                i = at + k - cells[m, 0] * width - cells[m, 1] * _PAIRS
                weight = repeat_line(weights, m)
                e = add(e, multiply(weight, load_line(worth, i)))
                f = add(f, multiply(weight, load_line(worth, i + 8)))
                g = add(g, multiply(weight, load_line(worth, i + 16)))
                h = add(h, multiply(weight, load_line(worth, i + 24)))
            a, b, c, d = larger(e, a), larger(f, b), larger(g, c), larger(h, d)
        store(out, k, a)
        store(out, k + 8, b)
        store(out, k + 16, c)
        store(out, k + 24, d)


@compiled
def _trace(
    steps: Tables, worth: Floats, best: Floats, where: tuple[int, int], out: Floats
) -> None:
    """Follow one pair's best path back, and write its places and then its gain."""
    (moves, firsts, cells, weights, costs), (margin, p) = steps, where
    i = j = len(best) - 1
    out[0], out[-1] = 0.0, best[i, j * _PAIRS + p]
    while i > margin:
        chosen, most = 0, -np.inf
        for s in range(len(moves)):
            total = best[i - moves[s, 0], (j - moves[s, 1]) * _PAIRS + p] - costs[s]
            for c in range(firsts[s], firsts[s + 1]):
                total += (
                    weights[c] * worth[i - cells[c, 0], (j - cells[c, 1]) * _PAIRS + p]
                )
            if total > most:
                chosen, most = s, total
        a, b = moves[chosen, 0], moves[chosen, 1]
        for k in range(a):
            out[i - margin - k] = j - margin - k * b / a
        i, j = i - a, j - b
