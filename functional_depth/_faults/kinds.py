"""The kinds of fault."""

from enum import IntEnum

MAX_FAULT_SHARE = 0.5  # of a channel's readings: with more, it is odd as a whole


class FaultKind(IntEnum):
    """What is wrong with a reading. Users know the kinds by these names."""

    NONE = 0
    CODE = 1  # a value that means "no reading"
    STUCK = 2  # in a run of equal readings, or on a slope into one
    SPIKE = 3  # in an excursion of up to three readings
    STRETCH = 4  # in a longer excursion, or in a burst of noise
    CHANNEL = 5  # in a channel that is wrong all along
