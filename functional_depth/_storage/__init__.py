"""Everything about stored estimators: the format's version, paths and migrations.

A change to fitted state, or a new constructor parameter, raises the version and adds a
module to `_FORMATS`. A class or an attribute that only gets a new name needs no more
than a line in `renamed`. Pickle restores inner objects first, so an upgrade finds the
estimators inside its own already upgraded.
"""

from collections.abc import Iterable
from typing import Any

from .. import preprocessing
from .._base import State, use_format
from . import format_1, format_2, format_3, format_4, renamed

FORMAT_VERSION = 5
_FORMATS = format_1, format_2, format_3, format_4  # each upgrades to the next
_PUBLIC: dict[str, type] = {}


def blank(name: str) -> Any:
    """Start a public estimator. Pickles call this, so classes can move freely."""
    return object.__new__(_PUBLIC[name])


class _Format:
    def recipe(self, kind: type) -> tuple[Any, ...] | None:
        return (blank, (kind.__name__,)) if _PUBLIC.get(kind.__name__) is kind else None

    def stamp(self, state: State) -> State:
        return {**state, "_format_version": FORMAT_VERSION}

    def upgrade(self, kind: type, state: State) -> State:
        state = dict(state)
        # A subclass with its own `__getstate__` may leave the version out.
        version = state.pop("_format_version", FORMAT_VERSION)
        if version > FORMAT_VERSION:
            raise ValueError(
                f"This {kind.__name__} was stored in format {version}, but this "
                f"release reads up to {FORMAT_VERSION}. Upgrade functional_depth."
            )
        if version < FORMAT_VERSION:
            renamed.rename_attributes(kind, state)
        for old in _FORMATS[version - 1 :]:
            old.upgrade(kind, state)
        return state


def install(exported: Iterable[Any]) -> None:
    """Make new pickles use public names, and keep the paths in old ones alive."""
    use_format(_Format())
    kinds = [*exported, *map(vars(preprocessing).get, preprocessing.__all__)]
    _PUBLIC.update({kind.__name__: kind for kind in kinds if isinstance(kind, type)})
    renamed.install_old_paths()
