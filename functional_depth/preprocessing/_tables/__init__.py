"""Tables with one reading in each row become tables with one curve in each row.

`long` pivots a table whose rows name their curve. `series` cuts one long series into
periods: it takes its arguments from `periods` and its data from `readings` and
`stamps`, chooses the `columns` with no regard to `strays`, and averages the `repeats`
in each cell. Where the stamps jitter, `steps` finds how often the logger reads, and
`grid` moves each stamp to the time that was meant. `zones` knows when clocks change.
Both functions check and build their frames in `frames`.
"""

from .long import curves_from_long
from .series import curves_from_series

__all__ = ["curves_from_long", "curves_from_series"]
