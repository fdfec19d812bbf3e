"""Permutations of the group labels, without repetition."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, product

import numpy as np

from ..._typing import Array

_BLOCK_LABELS = 2**20  # drawn at a time, so that many curves need little memory


class Relabellings:
    """The observed labels, and then all others or ``n_resamples`` of them.

    Labels move only within a stratum, which has ``sizes[g]`` curves of group g, in that
    order. Independent groups are one stratum. Paired ones have one for each subject.

    Attributes
    ----------
    count : int
        The number of relabellings in use, the observed one included.
    """

    def __init__(self, sizes: Sequence[int], n_strata: int, n_resamples: int) -> None:
        self._sizes = sizes
        self._n_strata = n_strata
        # The multinomial coefficient, as a product of binomial ones.
        in_stratum = math.prod(map(math.comb, accumulate(sizes), sizes))
        self._n_possible = in_stratum**n_strata
        self.count: int = min(self._n_possible, n_resamples + 1)

    def repeats(self, group: int) -> int:
        """Return how many relabellings, on average, give a group the same members."""
        in_stratum = math.comb(sum(self._sizes), self._sizes[group])
        return int(max(1, self.count // in_stratum**self._n_strata))

    def blocks(self, rng: np.random.Generator) -> Iterator[Array]:
        """Yield labels of shape (n_relabellings, n_curves), stratum after stratum."""
        if self.count == self._n_possible:
            return iter([self._list_all()])
        return self._draw_distinct(rng)

    def _list_all(self) -> Array:
        orders = _every_order(self._sizes)
        choices = list(product(range(len(orders)), repeat=self._n_strata))
        return orders.take(choices, axis=0).reshape(self.count, -1)

    def _draw_distinct(self, rng: np.random.Generator) -> Iterator[Array]:
        """Yield the observed labels, and then random ones that are not yet used."""
        stratum = np.repeat(np.arange(len(self._sizes)), self._sizes)
        observed = np.tile(stratum, (1, self._n_strata, 1))
        n_draws = min(self.count, max(1, _BLOCK_LABELS // observed.size))
        used: set[int] = set()
        drawn = observed
        while True:
            labels = drawn.reshape(len(drawn), -1).astype(np.int16)
            new = []
            for row, relabelling in enumerate(labels):
                key = hash(bytes(relabelling))
                if key not in used and len(used) < self.count:
                    used.add(key)
                    new.append(row)
            yield labels[new]
            if len(used) == self.count:
                return
            drawn = rng.permuted(observed.repeat(n_draws, axis=0), axis=2)


def _every_order(sizes: Sequence[int]) -> Array:
    """List the distinct orders of the labels, the sorted one first."""
    orders = np.empty((1, 0), np.int16)
    unused = np.array([sizes])  # (n_orders, n_groups): the labels left to place
    for _ in range(sum(sizes)):
        # Each order is extended by every label that it has not used up.
        parents, labels = np.nonzero(unused)
        orders = np.column_stack([orders[parents], labels.astype(np.int16)])
        unused = unused[parents] - np.eye(len(sizes), dtype=int)[labels]
    return orders
