"""Say what is odd about a curve, and where: by the simplest account that explains it.

`explainer` picks a curve's channel. `choice` weighs the `accounts` of the whole curve
against its main `local` fault, by how near each brings the curve to its `peers`.
"""

from .explainer import ExpectedCurveExplainer, Explainer, Explanation

__all__ = ["ExpectedCurveExplainer", "Explainer", "Explanation"]
