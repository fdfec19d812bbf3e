"""Group the curves by where they are above and below a query, stretch by stretch.

A curve's *pattern* in a stretch of points is the part of its two `masks` there. Curves
with one pattern have the same runs with any partner, so `runs` finds them only once.

The stretches of a word form a binary tree, whose leaves are *blocks* of eight points:

    node     1: points 0-63
    nodes  2-3: points 0-31 and 32-63
    nodes  4-7: 16 points each
    nodes 8-15: 8 points each

The longer a stretch, the fewer curves share a pattern in it. So patterns are listed for
the longest stretches that have few, the *roots*, and for the stretches within those.
The roots of a word cover its points once.
"""

from typing import NamedTuple

import numpy as np

from .._typing import Array, Integers
from .jit import compiled_in_place
from .lanes import count_ones
from .masks import HALF_WORD, HASH_MULTIPLIER, ONE, SLOTS_PER_ENTRY, ZERO

N_NODES = 16
FIRST_BLOCK = 8  # the number of the first leaf
BLOCKS_PER_WORD = N_NODES - FIRST_BLOCK
# The number of points in each node, and its first point. Node v has the halves 2v and
# 2v + 1. Node 0 is no stretch: it lists all curves, as the parent of every root.
SIZES = np.array([0, 64, 32, 32] + 4 * [16] + 8 * [8])
STARTS = np.arange(N_NODES) * SIZES % 64
DEPTH_FIRST = np.lexsort([-SIZES[1:], STARTS[1:]]) + 1  # left to right, parents first


class Patterns(NamedTuple):
    """The patterns of each word and node, numbered in order of first appearance.

    Every array starts with the axes (n_words, N_NODES).
    """

    counts: Integers  # of patterns; zero for a node that is not listed
    examples: Array  # for each pattern, the first curve that has it
    # For each pattern of the parent, the number of this node's pattern within it. For a
    # root, that is the number of each curve's pattern.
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
    """Working memory: an entry for each curve, and a hash table."""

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
            table=np.empty(SLOTS_PER_ENTRY * n_curves, np.uint32),
        )


@compiled_in_place
def order_by_crossings(above: Array, below: Array, scratch: Scratch) -> None:
    """Write ``scratch.order``: first the curves that seldom cross the query.

    Those share their patterns most, so the early curves need few. It is a counting sort
    by the number of changes of side.
    """
    n_words, size = above.shape
    crossings = scratch.keys
    places = scratch.table
    for i in range(size):
        places[i] = 0
    for i in range(size):
        count = 0
        for word in range(n_words):
            up, down = above[word, i], below[word, i]
            changes = (up ^ (up << ONE)) | (down ^ (down << ONE))
            count += count_ones(changes >> ONE)
        crossings[i] = count if count < size else size - 1
        places[crossings[i]] += 1
    total = 0
    for count in range(size):
        n_with_count = places[count]
        places[count] = total
        total += n_with_count
    for i in range(size):
        scratch.order[places[crossings[i]]] = i
        places[crossings[i]] += 1


@compiled_in_place
def find_patterns(
    masks: tuple[Array, Array],
    n_points: int,
    max_patterns: int,
    scratch: Scratch,
    out: Patterns,
) -> None:
    """List the patterns. A root has at most ``max_patterns``, unless it is a block."""
    n_words, size = masks[0].shape
    for word in range(n_words):
        out.counts[word, 0] = size
        n_left = n_points - 64 * word
        for node in DEPTH_FIRST:
            has_parent = node > 1 and out.counts[word, node // 2] > 0
            is_block = node >= FIRST_BLOCK
            # A stretch whose right half is past the end is no better than its left.
            last_part = node if is_block else 2 * node + 1
            may_be_root = STARTS[last_part] < n_left and (is_block or max_patterns > 0)
            count = 0
            if has_parent or may_be_root:
                parent = node // 2 if has_parent else 0
                count = _number_patterns(masks, word, node, parent, scratch, out)
            if count > max_patterns and not (has_parent or is_block):
                count = 0
            out.counts[word, node] = count
            out.is_root[word, node] = count > 0 and not has_parent


@compiled_in_place
def _number_patterns(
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
    size = out.counts[word, parent]
    n_slots = np.uint64(len(table))
    shift = np.uint64(STARTS[node])
    points = ~ZERO >> np.uint64(64 - SIZES[node])
    for k in range(size):
        curve = out.examples[word, parent, k]
        above[k] = (masks[0][word, curve] >> shift) & points
        below[k] = (masks[1][word, curve] >> shift) & points
    for k in range(size):  # each key becomes a slot
        key = above[k] * HASH_MULTIPLIER + below[k]
        key = (key ^ (key >> HALF_WORD)) * HASH_MULTIPLIER
        keys[k] = ((key >> HALF_WORD) * n_slots) >> HALF_WORD
    for k in range(size):  # backwards, so that the first to claim a slot keeps it
        table[keys[np.uint32(size - 1 - k)]] = size - 1 - k
    count = ZERO
    for k in range(size):  # and now the index of the first entry with its pattern
        other = table[keys[k]]
        is_alike = (above[other] ^ above[k]) | (below[other] ^ below[k]) == ZERO
        keys[k] = other if is_alike else np.uint32(k)
        out.examples[word, node, count] = out.examples[word, parent, k]
        out.numbers[word, node, k] = count
        count += np.uint64(keys[k] == k)
    for k in range(size):
        out.numbers[word, node, k] = out.numbers[word, node, keys[k]]
    return int(np.int64(count))
