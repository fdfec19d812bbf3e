"""Which readings the cleaner rewrites, and with what.

`repairer` removes gross codes, and lets the expected curve propose other faults. A
proposal stands if it is `abrupt` beside the usual `steps`, and none of the sample's own
`events`. Its `flanks` go with it. `filling` gives the new values, and `doubts` warns
where they may erase what is sound.
"""

from .doubts import warn_if_all_codes, warn_if_events_are_erased
from .repairer import Repairer

__all__ = ["Repairer", "warn_if_all_codes", "warn_if_events_are_erased"]
