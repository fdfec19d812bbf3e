"""Say in words what is odd about a curve, and where. A reason is chosen in four steps:

1. One channel is blamed: the depth's, unless another is out of step (`blame`).
2. Each simple account of that channel is undone in turn: its largest local fault
   (`local`), and an offset, a gain, a drift, a step and a delay (`whole_curve`).
3. The account that leaves the curve nearest to its neighbours wins (`choice`, by the
   `yardstick`), and an unusual roughness competes too. A local fault gets its words
   from its shape (`naming`).
4. Plain facts overrule that, each beating the last: a stuck run that no delay explains,
   a clipped top, a far offset, a flat curve, and a channel that is out of step.

`explainer` runs these steps.
"""

from .explainer import ExpectedCurveExplainer, Explainer, Explanation
from .naming import FLAT
from .whole_curve import name_offset

__all__ = ["FLAT", "ExpectedCurveExplainer", "Explainer", "Explanation", "name_offset"]
