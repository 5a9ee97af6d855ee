"""What `dataclasses.fields` and `asdict` show of a result."""

import dataclasses
from collections.abc import Callable
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def public_fields(*properties: str, omit: tuple[str, ...] = ()) -> Callable[[_Class], _Class]:
    """Goes above `dataclass`. Hides the private fields and those in `omit`, and shows `properties`.

    The class's methods and the instances' state stay as they are, and so do pickles.
    """

    def restate(cls: Any) -> Any:
        declared = cls.__dataclass_fields__
        # `asdict` skips an InitVar, yet `replace` carries over one that has a default. With a
        # field that is not in `__init__`, it is the other way round.
        shown = [(name, Any, dataclasses.field(init=False)) for name in properties]
        hidden = [(n, dataclasses.InitVar, None) for n in declared if n[0] == "_" or n in omit]
        model: Any = dataclasses.make_dataclass("Model", [*shown, *hidden])
        cls.__dataclass_fields__ = declared | model.__dataclass_fields__
        return cls

    return restate
