"""Which readings `CurveCleaner` rewrites, and with what.

Start with `repairer`, which takes a curve through five stages:

1. **Mark codes**, such as -999 (`_sample.CodeFinder`). They are always faults, and the
   later stages see them as gaps.
2. **Propose faults.** The `ExpectedCurveModel` marks readings that depart from what
   similar training curves and the other channels predict. It also marks much that is
   sound, such as a shower or a late switch.
3. **Confirm some of them.** In a channel that has nothing but `events`, as rain has, a
   reading within their range is sound. Of the other marks, a channel that is wrong all
   along is a fault. So is a run of equal readings that `rounding` does not explain,
   unless it is at a value where sound curves rest. The rest, such runs included, must
   be more than a late edge, and be `abrupt`: the curve leaves its course by a step
   beyond the `step_limits`, and comes back.
4. **Add the `flanks`**: the steep readings that lead into a fault and out of it.
5. **Fill in `new_values`**: the expected curve, joined to the sound readings on both
   sides, and kept within a plausible range.

`segments` labels runs of marked readings, for several of these stages. `user_warnings`
tells the user when repairs may erase real events, or when nothing can be repaired.
"""

from .repairer import Repairer
from .user_warnings import warn_if_all_codes, warn_if_events_are_erased

__all__ = ["Repairer", "warn_if_all_codes", "warn_if_events_are_erased"]
