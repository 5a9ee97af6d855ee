"""Whether a result came from the kernels or from calls of a Python function."""


class TellsPath:
    _obstacle: str | None = None  # None in a result stored by version 0.1

    @property
    def compiled(self) -> bool | None:
        """Whether the statistic ran in compiled code. None if version 0.1 stored the result."""
        return None if self._obstacle is None else not self._obstacle

    @property
    def why_not_compiled(self) -> str:
        """What made the statistic run in Python; empty if nothing did."""
        return self._obstacle or ""

    def _path_notes(self) -> tuple[str, ...]:
        if not self._obstacle:
            return ()
        return (f"The statistic ran in Python, which is slower, because {self._obstacle}.",)
