"""Tell the user where a context is not used."""

import numpy as np

from ..._typing import Array
from ..._validation import Description, quote, quote_some, warn
from .sources import SEASON, Source, spans_a_year
from .variables import FAR, MAX_CATEGORIES, Category, Variable

_LABELS_NAMED = 10


def is_usable(source: Source, described: Description) -> bool:
    """Tell whether a context can be learnt from these curves, and warn if not."""
    if source == SEASON and not spans_a_year(described):
        warn(
            "The context 'season' is not used, as the curves span less than a year. "
            "Until a season comes again, it cannot be told from a drift. Fit to a year "
            "or more, or leave 'season' out."
        )
        return False
    values = source.read(described)
    is_missing = (
        values == np.array(None) if values.dtype == object else np.isnan(values)
    )
    if is_missing.all():
        warn(
            f"The context {quote(source.name)} is not used, as it is missing in every "
            "curve. Check how it was joined to the curves, or leave it out."
        )
    return not is_missing.all()


def warn_of_strangers(source: Source, variable: Variable, values: Array) -> None:
    """Name the categories that were not learnt, and numbers far from those of fit."""
    strangers = variable.strangers(values)
    if not strangers:
        return
    if not isinstance(variable, Category):
        strangers = [float(f"{value:.4g}") for value in strangers]
        cause = f"that is over {FAR} standard deviations from its mean in fit"
        remedy = "Check its unit, and make codes NaN"
    elif len(variable.labels) == MAX_CATEGORIES:
        cause = f"only the {MAX_CATEGORIES} commonest values in fit are learnt"
        remedy = "Group the values, or fit a detector to each group"
    else:
        cause = "a value is learnt only from two training curves or more"
        remedy = "Fit to more of them, or check the spelling and the type"
    warn(
        f"The context {quote(source.name)} is not used where it is "
        f"{quote_some(strangers, _LABELS_NAMED)}, as {cause}. Such curves are judged "
        f"more leniently. {remedy}."
    )
