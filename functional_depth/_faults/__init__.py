"""What a curve should have been, and where and how it is not.

`finder` decides which readings are faults, and of which kind. A reading gets repaired
in five steps:

1. It is a *code* if the description of its channel says so (`_sample.Channel`).
2. It is *stuck* if it lies in a run of equal readings that is far longer than normal
   runs near that time (`limits`), and is no rest (`one_channel`).
3. It is a *spike* or a *stretch* if its curve jumps there, by far more than normal
   curves do near that time, and comes back (`excursions`).
4. The other channels can show such a jump too, or that a *channel* is wrong all along
   (`between_channels`).
5. It is replaced by the mean of the nearest training curves, joined to the readings on
   either side (`expected`), or by what the other channels predict.

`reasons` says in words what is odd about a curve.
"""

from .finder import FaultModel
from .kinds import FaultKind

__all__ = ["FaultKind", "FaultModel"]
