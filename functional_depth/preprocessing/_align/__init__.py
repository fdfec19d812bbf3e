"""How the aligner finds its warps, in the order of the steps.

axis           lays curves beside the template by their clocks, before any warp
spikes         makes a copy without spikes, on which the warps are found
standardised   takes level and height out of that copy
warper         learns a template from the standardised curves, and warps curves to it
stiffness      chooses the penalty on bending time, or decides not to warp
search         finds the best warps for a given template and penalty
"""

from .axis import PaddedCurves, TemplateAxis, clock_of_columns
from .spikes import Spikes
from .warper import Warper

__all__ = ["PaddedCurves", "Spikes", "TemplateAxis", "Warper", "clock_of_columns"]
