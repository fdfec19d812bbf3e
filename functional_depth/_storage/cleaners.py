"""Cleaners of formats 3 and 4, which learn anew from the curves that they hold."""

from typing import NamedTuple

import numpy as np

from .._base import State
from .._faults import FaultModel
from .._sample import describe_channels
from .._typing import Floats


class Part:
    """Any part of such a cleaner, of which only the attributes are read."""


class ChannelCodes(NamedTuple):
    """What format 4 knew of the codes in one channel."""

    span: float
    far: float
    extremes: tuple[float, float]
    common: tuple[float, float]
    own_codes: Floats


def upgrade(state: State) -> None:
    """Its curves have gaps in place of their codes, so the learnt codes carry over."""
    state.setdefault("faults", "all")
    state.setdefault("codes", "auto")
    repairer = state.pop("_repairer", None)
    model = state.pop("_expectation", None) if repairer is None else repairer._model
    if model is None:  # it was never fitted
        return
    sample = model._filler.reference
    channels = describe_channels(sample)
    for c, old in enumerate(repairer.codes._channels if repairer else []):
        codes = np.union1d(channels[c].codes, old.own_codes)
        channels[c] = channels[c]._replace(codes=codes)
    state["_model"] = FaultModel(sample, channels)
