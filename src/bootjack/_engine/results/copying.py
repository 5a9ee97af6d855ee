"""Copies of results whose pickles leave functions out."""

import copy
from typing import Any, Self


class KeepsFunctionsWhenCopied:
    """`copy` would otherwise go through `__getstate__`, and lose them too."""

    def __copy__(self) -> Self:
        duplicate = object.__new__(type(self))
        vars(duplicate).update(vars(self))
        return duplicate

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        duplicate = self.__copy__()
        fields = {name: value for name, value in vars(self).items() if not callable(value)}
        vars(duplicate).update(copy.deepcopy(fields, memo))
        return duplicate
