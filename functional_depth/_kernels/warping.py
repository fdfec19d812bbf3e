"""The best warp between pairs of curves, by dynamic programming.

Both curves have n cells. A warp is a path from corner to corner of the n x n grid, made
of straight steps of small whole slopes. Cell (i, j) holds the inner product of the
first curve's features in cell i and the second's in cell j, and a step gains a weighted
sum of the cells that it crosses.

Only a corridor of the grid is searched and stored. Several pairs lie side by side in
every table, so the loops along a row vectorise.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._typing import Floats, Integers, Shape
from .jit import compiled_in_place, kernel
from .lanes import add, larger, load_line, multiply, repeat_line, store, subtract

_MAX_PAIRS = 4  # side by side in the tables
_LANES = 8  # floats in a vector
_CHUNK = 4 * _LANES  # entries of a row that are found together, in registers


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
    firsts = [0]
    cells = []
    weights = []
    for a, b in moves:
        # In a * b ticks, the step enters a new row every b and a new column every a.
        cuts = sorted({*range(0, a * b + 1, a), *range(0, a * b + 1, b)})
        factor = math.sqrt(b / a) if elastic else 1
        for start, stop in pairwise(cuts):
            cells.append((a - start // b, b - start // a))
            weights.append((stop - start) / b * factor)
        firsts.append(len(cells))
    return Steps(np.array(moves), np.array(firsts), np.array(cells), np.array(weights))


class Corridor(NamedTuple):
    """The first and the last column of a path, in each of the n + 1 rows.

    Neither ever decreases.
    """

    lows: Integers
    highs: Integers

    @classmethod
    def diagonal(cls, n_cells: int, reach: int, steps: Steps) -> "Corridor":
        """Hold all paths that stay within ``reach`` cells of the diagonal."""
        rows = np.arange(n_cells + 1)
        slope = steps.moves.max()
        # No path is steeper than the steepest step, from either corner.
        from_start = -(-rows // slope)  # rounded up
        from_end = n_cells - rows[::-1] * slope
        lows = np.maximum(from_start, from_end)
        lows = np.maximum(lows, rows - reach)
        return cls(lows, n_cells - lows[::-1])

    def near(self, path: Floats, radius: int) -> "Corridor":
        """Keep the part within ``radius`` cells of a path."""
        middles = path.round().astype(np.int64).clip(self.lows, self.highs)
        return Corridor(
            np.maximum(self.lows, middles - radius),
            np.minimum(self.highs, middles + radius),
        )


def best_warps(
    first: Floats, second: Floats, steps: Steps, costs: Floats, corridor: Corridor
) -> tuple[Floats, Floats]:
    """Warp each of ``second``, (n_pairs, n_features, n_cells), to the one ``first``.

    Each step has a cost, and ends inside the corridor. Return the gains, and the place
    in each curve that each cell border is taken from.
    """
    found = np.empty((len(second), second.shape[2] + 2))
    pairs = min(_MAX_PAIRS, len(second))
    tables = _empty_tables(first.shape, steps, corridor, pairs)
    _best_warps(first, second, *steps, costs, *corridor, tables, out=found)
    return found[:, -1], found[:, :-1]


class _Tables(NamedTuple):
    """Working memory. It is made outside the kernel, which then compiles faster."""

    longest: int  # cells in a step
    pairs: int  # side by side
    # Row i, column j of pair p is the entry ``origins[i] + j * pairs + p`` of a table.
    origins: Integers
    products: Floats  # the inner product in each cell
    best: Floats  # gain of a path up to each corner
    starts: Integers  # for each row, where the steps to its column 0 start
    crossed: Integers  # and which entries they cross
    features: Floats  # of the second curves
    row: Floats  # of ``best``, while it is found


def _empty_tables(
    shape: Shape, steps: Steps, corridor: Corridor, pairs: int
) -> _Tables:
    n_features, n = shape
    longest = int(steps.moves.max())
    # A row holds all that later rows read of it. No path comes from these margins.
    rows = np.arange(-longest, n + 1)
    lefts = corridor.lows.take(rows, mode="clip") - longest
    rights = corridor.highs.take(rows + longest, mode="clip")
    ends = (rights + 1 - lefts).cumsum()
    origins = np.empty(len(rows), np.int64)
    origins[rows] = (ends - rights - 1) * pairs  # negative rows wrap round to the end
    size = ends[-1] * pairs + _CHUNK
    return _Tables(
        longest=longest,
        pairs=pairs,
        origins=origins,
        products=np.zeros(size),
        best=np.full(size, -np.inf),
        starts=np.empty((n + 1, len(steps.moves)), np.int64),
        crossed=np.empty((n + 1, len(steps.cells)), np.int64),
        features=np.zeros((n_features, n * pairs)),
        row=np.empty((n + 1) * pairs + _CHUNK),
    )


@kernel("DT NDT KP F MP M K R R - NW")
def _best_warps(
    first: Floats,
    second: Floats,
    moves: Integers,
    firsts: Integers,
    cells: Integers,
    weights: Floats,
    costs: Floats,
    lows: Integers,
    highs: Integers,
    tables: _Tables,
    out: Floats,
) -> None:
    n_features, n = first.shape
    longest, pairs, origins, products, best, starts, crossed, features, total = tables
    _look_back(origins, moves, pairs, starts)
    _look_back(origins, cells, pairs, crossed)
    steps = starts, crossed, firsts, weights, costs
    for p in range(pairs):
        best[origins[0] + p] = 0.0
    for start in range(0, len(second), pairs):
        count = pairs if start + pairs < len(second) else len(second) - start
        for p in range(count):
            for d in range(n_features):
                for j in range(n):
                    features[d, j * pairs + p] = second[start + p, d, j]
        for i in range(n):
            # The products in row i, as far as any step may cross it.
            low = (lows[i + 1] - longest) * pairs if lows[i + 1] > longest else 0
            high = highs[i + longest if i + longest < n else n] * pairs
            row = np.uint64(origins[i])
            for k in range(np.uint64(low), np.uint64(high)):
                products[row + np.uint64(k)] = 0.0
            for d in range(n_features):
                factor = first[d, i]
                for k in range(np.uint64(low), np.uint64(high)):
                    products[row + np.uint64(k)] += factor * features[d, k]
            # The best gains up to the corners of row i + 1.
            low, high = lows[i + 1] * pairs, (highs[i + 1] + 1) * pairs
            _advance(steps, products, best, (i + 1, low, high), total)
            row = np.uint64(origins[i + 1] + low)
            for k in range(np.uint64(high - low)):
                best[row + np.uint64(k)] = total[k]
        for p in range(count):
            out[start + p, -1] = best[origins[n] + n * pairs + p]
            _trace(steps, moves, products, best, (p, pairs), out[start + p])


# The tables' starts and crossed entries, and the steps' firsts, weights and costs.
StepTables = tuple[Integers, Integers, Integers, Floats, Floats]


@compiled_in_place
def _look_back(origins: Integers, backs: Integers, pairs: int, out: Integers) -> None:
    """Write the entries that lie so many rows and columns before each row's origin."""
    for i in range(len(out)):
        for m in range(len(backs)):
            out[i, m] = origins[i - backs[m, 0]] - backs[m, 1] * pairs


@compiled_in_place
def _advance(
    steps: StepTables,
    products: Floats,
    best: Floats,
    where: tuple[int, int, int],
    out: Floats,
) -> None:
    """Find the best gains up to the entries ``low:high`` of a row, a chunk at a time.

    The four vectors of a chunk are written out, so that they stay in registers.
    """
    starts, crossed, firsts, weights, costs = steps
    row, low, high = where
    for k in range(low, high, _CHUNK):
        top0 = top1 = top2 = top3 = repeat_line(best, 0)  # a margin, so minus infinity
        for s in range(len(costs)):
            i = starts[row, s] + k
            cost = repeat_line(costs, s)
            gain0 = subtract(load_line(best, i), cost)
            gain1 = subtract(load_line(best, i + _LANES), cost)
            gain2 = subtract(load_line(best, i + 2 * _LANES), cost)
            gain3 = subtract(load_line(best, i + 3 * _LANES), cost)
            for m in range(firsts[s], firsts[s + 1]):
                i = crossed[row, np.uint64(m)] + k
                w = repeat_line(weights, m)
                gain0 = add(gain0, multiply(w, load_line(products, i)))
                gain1 = add(gain1, multiply(w, load_line(products, i + _LANES)))
                gain2 = add(gain2, multiply(w, load_line(products, i + 2 * _LANES)))
                gain3 = add(gain3, multiply(w, load_line(products, i + 3 * _LANES)))
            top0 = larger(gain0, top0)
            top1 = larger(gain1, top1)
            top2 = larger(gain2, top2)
            top3 = larger(gain3, top3)
        store(out, k - low, top0)
        store(out, k - low + _LANES, top1)
        store(out, k - low + 2 * _LANES, top2)
        store(out, k - low + 3 * _LANES, top3)


@compiled_in_place
def _trace(
    steps: StepTables,
    moves: Integers,
    products: Floats,
    best: Floats,
    where: tuple[int, int],
    out: Floats,
) -> None:
    """Follow one pair's best path back, and write its places."""
    starts, crossed, firsts, weights, costs = steps
    pair, pairs = where
    i = j = len(starts) - 1
    out[0] = 0.0
    while i > 0:
        at = j * pairs + pair
        chosen = 0
        most = -np.inf
        for s in range(len(moves)):
            total = best[starts[i, s] + at] - costs[s]
            for m in range(firsts[s], firsts[s + 1]):
                total += weights[m] * products[crossed[i, m] + at]
            if total > most:
                chosen = s
                most = total
        a, b = moves[chosen, 0], moves[chosen, 1]
        for k in range(a):
            out[i - k] = j - k * b / a
        i, j = i - a, j - b
