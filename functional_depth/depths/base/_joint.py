"""The base of the depths that take all channels together."""

from typing import Self

from ..._numerics.channels import ChannelScale
from ..._typing import Floats
from ._depth import BaseDepth


class JointDepth(BaseDepth):
    """A depth whose hooks get all channels, to be divided by their robust spreads."""

    _joins_channels = True
    _shared_scale: ChannelScale | None = None

    def _learn_channels(self, X: Floats) -> None:
        self._channel_scale = self._shared_scale or ChannelScale(X)

    def _table(self, X: Floats) -> Floats:
        return self._channel_scale.table(X)

    def _share_scale(self, X: Floats) -> None:
        if X.ndim == 3 and self._shared_scale is None:
            self._shared_scale = ChannelScale(X)

    def __sklearn_clone__(self) -> Self:
        depth: Self = super().__sklearn_clone__()
        if self._shared_scale is not None:
            depth._shared_scale = self._shared_scale
        return depth
