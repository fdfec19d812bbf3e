"""What a curve should have been, and where it is not: for the cleaner and `explain`.

Start with `model`, which gives the algorithm. It rests on:

- `residuals`: a curve's residuals from its neighbours, and the search for their faults;
- `autoregression` and `estimation`: the AR(1) model of a sound residual, and its fit;
- `stretches`: the most likely faulty stretch of a residual, and its refill;
- `likelihood_ratios`: the evidence that a stretch is noise, or is offset;
- `flat_runs`: stuck readings;
- `bad_channels`: a channel that is wrong all along.
"""

from .model import REFERENCE_CURVES, Diagnosis, ExpectedCurveModel, repairable_faults
from .stretches import FaultKind

__all__ = [
    "REFERENCE_CURVES",
    "Diagnosis",
    "ExpectedCurveModel",
    "FaultKind",
    "repairable_faults",
]
