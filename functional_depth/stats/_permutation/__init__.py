"""The steps of the envelope test.

Read them in this order:

1. `relabellings` lists all permutations of the group labels, or draws distinct ones.
2. `designs` turns independent or paired groups into contrasts: one for two groups, and
   else one for each group against the rest.
3. `contrasts` compares a contrast's two sides under every relabelling, from the sums
   of `subset_sums`. `student` turns each t statistic into a normal score.
4. `extreme_ranks` ranks the scores at each point, orders the relabellings by those
   ranks, and finds the envelope.
5. `diagnostics` warns where the test lacks power or does not hold its level.
"""

from .designs import independent_contrasts, paired_contrasts
from .diagnostics import warn_if_powerless
from .extreme_ranks import rank_relabellings

__all__ = [
    "independent_contrasts",
    "paired_contrasts",
    "rank_relabellings",
    "warn_if_powerless",
]
