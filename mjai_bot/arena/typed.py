"""From JSON back to the dataclasses that were saved, checking each field against its annotation."""

import dataclasses
import reprlib
from functools import cache
from types import NoneType
from typing import Any, Literal, get_args, get_origin, get_type_hints

_fields = cache(get_type_hints)


def restore(hint: Any, value: Any) -> Any:
    """The value as the annotated type, or TypeError; KeyError for a missing field."""
    origin, inner = get_origin(hint), get_args(hint)
    if NoneType in inner:
        return None if value is None else restore(inner[0], value)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint) and type(value) is dict:
        return hint(**{name: restore(kind, value[name]) for name, kind in _fields(hint).items()})
    if origin in (list, tuple) and type(value) is list:
        return origin(restore(inner[0], each) for each in value)
    if origin is Literal and value in inner:
        return value
    if type(value) is (origin or hint) or (hint, type(value)) == (float, int):
        return value
    raise TypeError(f"unexpected {reprlib.repr(value)}")
