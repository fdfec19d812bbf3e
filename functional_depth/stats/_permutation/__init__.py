"""The steps of the envelope test.

Read them in this order:

1. `relabellings` lists the ways to deal out the groups' labels, or draws distinct ones.
2. `designs` turns independent or paired groups into contrasts: one for two groups, and
   else one for each group against the rest.
3. `contrasts` compares a contrast's two sides under every relabelling, from the sums
   of `moments`. `student` makes a normal score of each comparison.
4. `ranks` ranks the scores at each point, and orders the relabellings by those ranks.
5. `doubts` warns where the answer says less than it seems to.
"""

from .designs import independent_contrasts, paired_contrasts
from .doubts import warn_if_powerless
from .ranks import rank_relabellings

__all__ = [
    "independent_contrasts",
    "paired_contrasts",
    "rank_relabellings",
    "warn_if_powerless",
]
