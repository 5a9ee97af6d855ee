"""R's named lists, and the results that are made of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from bootjack._engine.results import tables

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class NamedList(dict[str, Any]):
    """Its names have underscores for R's dots, but either finds an entry, as does an attribute."""

    def __missing__(self, name: object) -> Any:
        if isinstance(name, str) and "." in name:
            return self[name.replace(".", "_")]
        raise KeyError(name)

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def with_defaults(name: str, given: object, defaults: Mapping[str, Any]) -> NamedList:
    """R ignores a misspelt entry; this refuses it."""
    if not isinstance(given, Mapping | None):
        raise TypeError(f"`{name}` must be a dict; got {given!r}")
    entries = {str(key).replace(".", "_"): value for key, value in (given or {}).items()}
    if unknown := [key for key in entries if key not in defaults]:
        raise ValueError(f"`{name}` has no entry {unknown[0]!r}; it takes {', '.join(defaults)}")
    return NamedList({**defaults, **{k: v for k, v in entries.items() if v is not None}})


class Row(NamedTuple):
    test: str
    statistic: float | None
    pvalue: float


class FdanovaResult(tables.Printed, NamedList):
    """fdANOVA's list of results, as a dict. It prints as a table.

    Attributes
    ----------
    seed
        The generator as it was before the call. Passed as `rng`, it repeats the run.
    notes
        Where R's behaviour deserves a remark.
    """

    __module__ = "bootjack.r"

    def __init__(
        self,
        entries: Mapping[str, Any],
        title: str,
        rows: Iterable[Row],
        seed: Any,
        notes: Sequence[str] = (),
    ) -> None:
        super().__init__(entries)
        self._title, self._rows, self.seed, self.notes = title, list(rows), seed, tuple(notes)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each p-value."""
        import pandas as pd

        return pd.DataFrame(self._rows).set_index("test").astype(float)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The p-values."""
        from bootjack._plots.curves import plot_pvalues

        return plot_pvalues({row.test: row.pvalue for row in self._rows}, ax)

    def _printout(self) -> tables.Printout:
        rows = [
            [test, "" if statistic is None else f"{statistic:.7g}", f"{pvalue:.4g}"]
            for test, statistic, pvalue in self._rows
        ]
        return tables.Printout([self._title], ("", "statistic", "p-value"), rows, self.notes)
