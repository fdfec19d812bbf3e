"""Say in words what is odd about a curve, and where. A reason is chosen in four steps:

1. One channel is blamed: the depth's, unless another is out of step (`blame`).
2. Each simple account of that channel is undone in turn: its largest local fault
   (`local`), and an offset, a gain, a drift, a step and a delay (`whole_curve`).
3. The account that leaves the curve nearest to its neighbours wins (`choice`, by the
   `yardstick`). A stuck run always wins, and so does an offset that outweighs all else.
4. A local fault gets its words from its kind and its shape (`naming`).

`explainer` runs these steps.
"""

from .explainer import ExpectedCurveExplainer, Explainer, Explanation
from .naming import FLAT
from .whole_curve import name_offset

__all__ = ["FLAT", "ExpectedCurveExplainer", "Explainer", "Explanation", "name_offset"]
