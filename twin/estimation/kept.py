"""Functions that are slow to derive, shared by all the sets of a process."""

from collections.abc import Callable
from typing import Any, TypeVar

from twin import cache

_Value = TypeVar("_Value")
_KEPT: dict[str, Any] = {}


def kept(key: str, build: Callable[[], _Value]) -> _Value:
    """The key must say all that the result depends on, but for the code of `build`'s own module."""
    if key not in _KEPT:
        with open(build.__code__.co_filename, "rb") as source:
            _KEPT[key] = cache.remembered(cache.digest(key, source.read()), build)
    value: _Value = _KEPT[key]
    return value
