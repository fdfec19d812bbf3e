"""The distinct ways in which curves pass above and below a query: their patterns.

The stretches of a word form a binary tree. Node 1 is all 64 points, node v has the
halves 2v and 2v + 1, and nodes 8 to 15 are *blocks* of eight points. The longer a
stretch, the fewer curves share a pattern in it. So patterns are listed for the longest
stretches that have few, the *roots*, and for the stretches within those.
"""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Integers
from .jit import compiled_in_place
from .lanes import count_ones
from .masks import HALF, MIXER, ONE, ZERO

N_NODES, FIRST_BLOCK = 16, 8
# The points of each node. Node 0 is no stretch: it is the parent of every root.
SIZES = np.array([0, 64, 32, 32] + 4 * [16] + 8 * [8])
STARTS = np.arange(N_NODES) * SIZES % 64
DEPTH_FIRST = np.lexsort([-SIZES[1:], STARTS[1:]]) + 1
_SLOTS_PER_CURVE = 4


class Patterns(NamedTuple):
    """The patterns of each word and node, numbered as the curves first show them."""

    counts: Integers  # zero for a node that is not listed
    examples: Array  # the first curve with each pattern
    # The node's pattern within each of its parent's. For a root, that of each curve.
    numbers: Array
    is_root: Array

    @classmethod
    def empty(cls, n_words: int, n_curves: int) -> "Patterns":
        nodes = n_words, N_NODES
        examples = np.empty((*nodes, n_curves), np.uint32)
        examples[:, 0] = np.arange(n_curves)
        return cls(
            counts=np.empty(nodes, np.int64),
            examples=examples,
            numbers=np.empty_like(examples),
            is_root=np.empty(nodes, np.bool_),
        )


class Scratch(NamedTuple):
    """Working memory, for each of the curves that are being compared."""

    above: Array
    below: Array
    keys: Array
    order: Array
    table: Array

    @classmethod
    def empty(cls, n_curves: int) -> "Scratch":
        return cls(
            above=np.empty(n_curves, np.uint64),
            below=np.empty(n_curves, np.uint64),
            keys=np.empty(n_curves, np.uint32),
            order=np.empty(n_curves, np.uint32),
            table=np.empty(_SLOTS_PER_CURVE * n_curves, np.uint32),
        )


@compiled_in_place
def order_by_crossings(above: Array, below: Array, scratch: Scratch) -> None:
    """Write ``scratch.order``: first the curves that seldom cross the query.

    Those share their patterns most, so the early curves need few.
    """
    n_words, size = above.shape
    crossings, places = scratch.keys, scratch.table
    for i in range(size):
        places[i] = 0
    for i in range(size):
        count = 0
        for word in range(n_words):
            up, down = above[word, i], below[word, i]
            count += count_ones((up ^ up << ONE | down ^ down << ONE) >> ONE)
        crossings[i] = count if count < size else size - 1
        places[crossings[i]] += 1
    total = 0
    for count in range(size):
        places[count], total = total, total + places[count]
    for i in range(size):
        scratch.order[places[crossings[i]]] = i
        places[crossings[i]] += 1


@compiled_in_place
def find_patterns(
    masks: tuple[Array, Array],
    n_points: int,
    most: int,
    scratch: Scratch,
    out: Patterns,
) -> None:
    """List the patterns. A root has at most ``most`` of them, unless it is a block."""
    n_words, size = masks[0].shape
    for word in range(n_words):
        out.counts[word, 0] = size
        n_left = n_points - 64 * word
        for node in DEPTH_FIRST:
            has_parent = node > 1 and out.counts[word, node // 2] > 0
            is_block = node >= FIRST_BLOCK
            # A stretch whose right half is past the end is no better than its left.
            last_part = node if is_block else 2 * node + 1
            may_be_root = STARTS[last_part] < n_left and (is_block or most > 0)
            count = 0
            if has_parent or may_be_root:
                parent = node // 2 if has_parent else 0
                count = _number(masks, word, node, parent, scratch, out)
            if count > most and not (has_parent or is_block):
                count = 0
            out.counts[word, node] = count
            out.is_root[word, node] = count > 0 and not has_parent


@compiled_in_place
def _number(
    masks: tuple[Array, Array],
    word: int,
    node: int,
    parent: int,
    scratch: Scratch,
    out: Patterns,
) -> int:
    """Number a node's patterns among its parent's examples, and count them.

    The hash table has no probing, and so no branch to mispredict. A pattern whose slot
    another has taken gets a number each time it comes, which costs time alone.
    """
    above, below, keys, _, table = scratch
    size, n_slots = out.counts[word, parent], np.uint64(len(table))
    shift, points = np.uint64(STARTS[node]), ~ZERO >> np.uint64(64 - SIZES[node])
    for k in range(size):
        curve = out.examples[word, parent, k]
        above[k] = masks[0][word, curve] >> shift & points
        below[k] = masks[1][word, curve] >> shift & points
    for k in range(size):
        key = above[k] * MIXER + below[k]
        key = (key ^ key >> HALF) * MIXER
        keys[k] = (key >> HALF) * n_slots >> HALF
    for k in range(size):  # backwards, so that the first to claim a slot keeps it
        table[keys[np.uint32(size - 1 - k)]] = size - 1 - k
    count = ZERO
    for k in range(size):
        other = table[keys[k]]
        is_alike = (above[other] ^ above[k]) | (below[other] ^ below[k]) == ZERO
        keys[k] = other if is_alike else np.uint32(k)
        out.examples[word, node, count] = out.examples[word, parent, k]
        out.numbers[word, node, k] = count
        count += np.uint64(keys[k] == k)
    for k in range(size):
        out.numbers[word, node, k] = out.numbers[word, node, keys[k]]
    return int(np.int64(count))
