"""rdata's parser, with bounds on what it reads and with the kinds of object that it lacks."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from bootjack._engine.runtime.extras import import_extra
from bootjack._engine.types import Array
from bootjack.r._saved.stream import Allowance, Binary, RdsError, Text, damaged

_BYTES_PER_OBJECT = 400  # what the parser's description of one takes
# Each argument of a call and each statement of a function is a level.
_DEEPEST = 5000
_FRAMES_PER_LEVEL = 5
_recursion_lock = threading.Lock()

# R's codes for kinds of object.
_LIST, _FUNCTION, _PROMISE, _CALL, _DOTS = 2, 3, 5, 6, 17
_BYTE_CODE, _WEAK_REFERENCE, _RAW = 21, 23, 24
_LIST_WITH_ATTRIBUTES, _CALL_WITH_ATTRIBUTES, _REPEAT, _REPEATED = 239, 240, 243, 244
_PERSISTENT, _PACKAGE, _BASE_NAMESPACE, _UNBOUND, _REFERENCE = 247, 248, 250, 252, 255
_IN_BYTE_CODE = {_LIST, _CALL, _BYTE_CODE, _CALL_WITH_ATTRIBUTES, _REPEAT, _REPEATED}
_LACKING = {_WEAK_REFERENCE, _RAW, _PERSISTENT, _PACKAGE, _BASE_NAMESPACE, _UNBOUND}
_MAY_HAVE_NAME = {_LIST, _FUNCTION, _PROMISE, _CALL, _DOTS, _REFERENCE}
_HAS_ATTRIBUTES, _HAS_NAME = 1 << 9, 1 << 10


def parse(stream: Binary | Text, allowance: Allowance) -> Any:
    """rdata's description of the contents. Compact vectors (ALTREP) are left unexpanded."""
    import_extra("rdata", "rds", "reading R's results")
    from rdata.parser import RObject, RObjectInfo, RObjectType
    from rdata.parser._parser import Parser

    class BoundedParser(Parser):
        depth = 0

        def parse_int(self) -> int:
            return stream.integer()

        def parse_string(self, length: int) -> bytes:
            return stream.string(length)

        def _parse_array_values(self, dtype: Any, length: int) -> Array:
            values = stream.numbers(np.dtype(dtype), length)
            allowance.spend(values.nbytes)
            return values

        def parse_R_object(
            self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
        ) -> RObject:
            allowance.spend(_BYTES_PER_OBJECT)
            self.depth += 1
            if self.depth > _DEEPEST:
                raise RdsError(f"has objects nested more than {_DEEPEST:,} deep")
            references = [] if reference_list is None else reference_list
            code = _CALL_WITH_ATTRIBUTES if info_int == _LIST_WITH_ATTRIBUTES else info_int
            if code in _IN_BYTE_CODE:
                found = super().parse_R_object(references, bytecode_rep_list, code)
            elif (flags := self.peek()) & 255 in _LACKING:
                found = self.parse_lacking(references)
            elif flags & 255 == _REFERENCE and not 0 < flags >> 8 <= len(references):
                raise damaged("it refers to an object that it does not hold")
            elif flags & _HAS_NAME and flags & 255 not in _MAY_HAVE_NAME:
                raise damaged("an object has a name where none belongs")
            else:  # a function within byte code has its own table of repeats
                found = super().parse_R_object(references)
            self.depth -= 1
            return found

        def _parse_bytecode(self, reference_list: Any, bytecode_rep_list: Any = None) -> Any:
            if bytecode_rep_list is None:
                allowance.spend(8 * max(0, self.peek()))
            return super()._parse_bytecode(reference_list, bytecode_rep_list)

        def peek(self) -> int:
            place, number = stream.file.tell(), stream.integer()
            stream.file.seek(place)
            return number

        def parse_lacking(self, references: list[RObject]) -> RObject:
            flags = stream.integer()
            kind = flags & 255
            shown = RObjectType.RAW if kind == _RAW else RObjectType.EMPTYENV
            found = RObject(RObjectInfo(shown, False, False, False, 0, 0), None, None)
            if kind == _RAW:
                found.value = self._parse_array(np.uint8)
            if kind in (_PERSISTENT, _PACKAGE):
                stream.integer()
                self._parse_vector_value(references)
            if kind in (_PERSISTENT, _PACKAGE, _WEAK_REFERENCE):
                references.append(found)
            if flags & _HAS_ATTRIBUTES:
                found.attributes = self.parse_R_object(references)
            return found

    with _deep_recursion():
        contents = BoundedParser(expand_altrep=False).parse_all()
    if stream.file.read().strip():
        raise damaged("more follows the end of its object")
    return contents


@contextlib.contextmanager
def _deep_recursion() -> Iterator[None]:
    with _recursion_lock:
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(limit + _FRAMES_PER_LEVEL * _DEEPEST)
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)
