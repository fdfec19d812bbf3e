"""A detector that follows a machine, and learns from its user's verdicts.

Start with `_monitor`, which runs these steps for each batch:

1. `_verdicts` reads the verdicts, and `_curves` takes a copy of the curves.
2. `_memory` adds them to the earlier ones, and says which are the window. `_alarm_runs`
   admits a run of unchecked alarms to it, and takes a faulty one back.
3. `_window` fits the detector to the window.
4. `_checked` learns which curves are like a checked one. It finds those like a fault by
   the kernel ridge regression in `_fault_regression`.
"""

from ._monitor import DepthMonitor

__all__ = ["DepthMonitor"]
