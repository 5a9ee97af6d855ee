"""R's named lists, and the results that are made of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from bootjack._engine.results import tables
from bootjack._engine.runtime import options
from bootjack._engine.types import Array
from bootjack.r._fdanova.manova import NAMES as MANOVA_NAMES
from bootjack.r._fdanova.summary import describe_data, describe_settings, facts_of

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


class FdanovaSummary(tables.Printed, NamedList):
    """A dict of ``n_curves``, ``n_points``, ``n_variables`` and ``group_sizes``, by label.

    A test in a basis adds ``basis``, its options, and ``K``, or ``Km`` and ``KM``.
    """

    __module__ = "bootjack.r"

    def __init__(self, facts: Mapping[str, Any], printout: tables.Printout) -> None:
        super().__init__(facts)
        self._shown = printout

    def _printout(self) -> tables.Printout:
        return self._shown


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

    def summary(self) -> FdanovaSummary:
        """The table, with the groups' sizes, the basis and its size K, and each test's settings."""
        facts, table = facts_of(self), self._printout()
        return FdanovaSummary(
            facts,
            table._replace(
                heading=[self._title, *describe_data(facts)],
                notes=[*describe_settings(self, facts), *self.notes],
            ),
        )

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str | None = None,
        y: "FdanovaResult | None" = None,
        withoutRoy: bool = False,
    ) -> "Axes":
        """The p-values, each in a row, or with ``kind="projections"`` against `k`, as R draws them.

        `y` and `withoutRoy` imply the latter. `y` is a second result on projections, usually with
        ``permutation=True``; its lines are dashed. `withoutRoy` leaves out Roy's test without
        permutations, whose p-value is only a lower bound.
        """
        from bootjack._plots.curves import plot_against_projections, plot_pvalues

        is_implied = options.flag("withoutRoy", withoutRoy) or y is not None
        kind = ("projections" if is_implied else "pvalues") if kind is None else kind
        if options.choice("kind", kind, ("pvalues", "projections")) == "pvalues":
            if is_implied:
                raise ValueError('`y` and `withoutRoy` go with kind="projections"')
            return plot_pvalues({row.test: row.pvalue for row in self._rows}, ax)
        if not isinstance(y, FdanovaResult | None):
            raise TypeError(f"`y` must be a result on projections; got {type(y).__name__}")
        runs = [_by_projections(run, withoutRoy) for run in (self, y) if run is not None]
        if len(runs) == 2 and "WTPS" in runs[0][1]:  # it always permutes, so it would come twice
            runs[1][1].pop("WTPS, permuted", None)
        return plot_against_projections(runs, ax)

    def _printout(self) -> tables.Printout:
        rows = [
            [test, "" if statistic is None else f"{statistic:.7g}", f"{pvalue:.4g}"]
            for test, statistic, pvalue in self._rows
        ]
        return tables.Printout([self._title], ("", "statistic", "p-value"), rows, self.notes)


def _by_projections(result: FdanovaResult, without_roy: bool) -> tuple[Array, dict[str, Array]]:
    """The numbers of projections, and each test's p-values."""
    entry = result.get("TRP", result)
    if "k" not in entry:
        raise ValueError(
            'a plot against the number of projections needs `fmanova_trp`, or test="TRP"'
        )
    if "pvalues" in entry:
        pvalues = dict(zip(MANOVA_NAMES, entry["pvalues"], strict=True))
    else:
        pvalues = {name.upper(): entry[f"pvalues_{name}"] for name in ("anova", "ATS", "WTPS")}
    if without_roy and not entry["permutation"]:
        pvalues.pop("Roy", None)
    how = ", permuted" if entry["permutation"] else ""
    return entry["k"], {name + how: values for name, values in pvalues.items()}
