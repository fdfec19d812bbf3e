"""Say what is odd about a curve, and where.

Start with `explainer`, which gives the steps. It rests on:

- `channels`: which channel is to blame;
- `selection`: whether the reason is a local fault or a departure of the whole curve;
- `local` and `naming`: the main local fault, and the words for it;
- `whole_curve` and `departure_models`: the best description of the whole curve;
- `neighbors`: the most similar sound curves, by which each description is scored.
"""

from .explainer import ExpectedCurveExplainer, Explainer, Explanation

__all__ = ["ExpectedCurveExplainer", "Explainer", "Explanation"]
