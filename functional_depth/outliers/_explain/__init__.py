"""Say what is odd about a curve, and where.

Start with `explainer`, which gives the steps. It rests on:

- `channels`: which channel is to blame;
- `selection`: whether the reason is a local fault or a departure of the whole curve;
- `local` and `naming`: the main local fault, and the words for it;
- `whole_curve` and `departure_models`: the best description of the whole curve;
- `neighbors`: the most similar sound curves, by which each description is scored.

There are two expected curves. That of a local fault is the curve itself, as the
`ExpectedCurveModel` repairs it. That of a departure of the whole curve is the mean of
the `neighbors`, which are found anew, at any level, once the departure is undone.
"""

from .explainer import ExpectedCurveExplainer, Explainer, Explanation
from .naming import FLAT
from .whole_curve import name_offset

__all__ = ["FLAT", "ExpectedCurveExplainer", "Explainer", "Explanation", "name_offset"]
