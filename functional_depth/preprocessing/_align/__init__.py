"""How the aligner finds its warps.

`axis` lays curves beside the template by their clocks, and `spikes` makes a copy
without spikes. From that copy's `outlines`, `warper` learns a template and a
`stiffness`, and `search` finds the warps.
"""

from .axis import TemplateAxis, Timed, clock_of_columns
from .spikes import Spikes
from .warper import Warper

__all__ = ["Spikes", "TemplateAxis", "Timed", "Warper", "clock_of_columns"]
