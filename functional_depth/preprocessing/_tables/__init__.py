"""Tables with one reading in each row become curves.

`long` pivots a table whose rows name their curve. `series` cuts one long series into
periods, with the help of:

- `periods`, which reads the arguments;
- `readings` and `stamps`, which read the data;
- `stray_stamps`, which finds the few stamps that lie years from the rest;
- `steps`, which estimates how often the logger reads;
- `due_times`, which rounds jittered stamps to the times at which they were due;
- `columns`, which chooses the columns of the result;
- `repeats`, which averages the readings that share a stamp or a cell;
- `zones`, which knows when clocks change.

`cycles` cuts a log where `batches` finds a batch or a trigger, on `elapsed` time.
`cycle_labels` reads the columns that describe a cycle. It shares `readings`, `stamps`,
`repeats` and `zones` with `series`.

All three functions check their frames in `in_and_out`.

A *stamp* is the time of a reading, as the local clock showed it. A *period* is one row
of the result, and a *cell* one column of one row. Arrays named ``elapsed`` hold sorted,
distinct stamps as ``timedelta64`` since the start of some period. Periods, steps and
phases are ``timedelta64`` too.
"""

from .cycles import cycles_from_series
from .long import curves_from_long
from .series import curves_from_series

__all__ = ["curves_from_long", "curves_from_series", "cycles_from_series"]
