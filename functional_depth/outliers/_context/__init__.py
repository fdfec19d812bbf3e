"""What to expect of a curve, given what is known of it.

One ridge regression on the context gives the expected level, and another the expected
spread. The detector's depth then judges (curve - level) / spread, which is put back on
the scale of the readings.

From the names to the features:

- `sources` finds each name's values: in the index, the calendar or a channel.
- `variables` turns those into features, and tells which values were seen in ``fit``.
- `design` groups the features into terms, and adds their interactions.
- `sample` chooses the curves to learn from.

For each channel:

- `fitting` fits the level and the `spread` in turn, each by a `ridge`. A context
  channel also has a `link` to the level, point by point.
- `response` takes both out of a curve, and then its category's `profile` of noise. It
  makes an `allowance` for a value that is not known, and takes care of readings that
  stand `still`.

`adjustment` joins all this for the detector, with `notices` for what it cannot use.
`explaining` leads back to the user's curves.
"""

from .adjustment import ContextModel
from .sources import check_context

__all__ = ["ContextModel", "check_context"]
