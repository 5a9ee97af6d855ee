"""Progress of a long run, as a bar or as calls to the user's function."""

import sys
import time
from collections.abc import Callable
from typing import Any, Self, TypeAlias

ProgressOption: TypeAlias = bool | Callable[[int, int], object] | None

_SECONDS_BEFORE_BAR = 1.0


class Progress:
    """Call it with the work done so far, inside a `with` block."""

    def __init__(self, option: ProgressOption, total: int, unit: str = "resamples") -> None:
        if not (option is None or isinstance(option, bool) or callable(option)):
            raise TypeError(
                f"`progress` must be True, False, None or a function of (done, total); "
                f"got {option!r}"
            )
        self._option, self._total, self._unit = option, total, unit
        self._started = time.monotonic()
        self._bar: Any = None

    def __call__(self, done: int) -> None:
        if callable(self._option):
            self._option(done, self._total)
        elif self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif self._option or (self._option is None and self._is_overdue(done)):
            from tqdm import tqdm

            self._bar = tqdm(
                total=self._total, initial=done, unit=f" {self._unit}", leave=bool(self._option)
            )

    def after(self, earlier: int) -> Callable[[int], None]:
        """For a part of the work that counts from zero."""
        return lambda done: self(earlier + done)

    def _is_overdue(self, done: int) -> bool:
        is_late = done < self._total and time.monotonic() - self._started > _SECONDS_BEFORE_BAR
        return is_late and sys.stderr is not None and sys.stderr.isatty()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if error_type is None:
            self(self._total)
        if self._bar is not None:
            self._bar.close()
