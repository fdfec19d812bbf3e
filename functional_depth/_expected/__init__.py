"""What a curve should have been, and where it is not: for the cleaner and `explain`.

`model` expects a curve to follow its nearest training curves and its other channels.
`lens` knows how the residuals of sound curves behave. `stretches` searches residuals
for faults, and `runs` searches the readings for stuck ones.
"""

from .model import REFERENCE_CURVES, Diagnosis, ExpectedCurveModel, local_faults
from .stretches import FaultKind

__all__ = [
    "REFERENCE_CURVES",
    "Diagnosis",
    "ExpectedCurveModel",
    "FaultKind",
    "local_faults",
]
