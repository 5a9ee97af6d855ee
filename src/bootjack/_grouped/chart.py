"""The interval chart of a grouped table."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.results.order import natural_order
from bootjack._two_sample.measures import EFFECT_SIZES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bootjack._plots.intervals import Chart

_NEEDED = ("quantity", "estimate", "low", "high")


def plot_intervals(
    table: Any,
    ax: "Axes | None" = None,
    *,
    variable: str | None = None,
    bars: str | None = None,
    labels: Sequence[str] | None = None,
) -> "Axes":
    """Draws each group's estimate and interval, from a table that `grouped` made.

    Each quantity gets a panel of a new figure, and the first panel is returned. On a given `ax`
    they share one. A test without intervals shows its p-values. Labels that are numbers or dates
    are put in order, and others keep the table's.

    Parameters
    ----------
    table
        A pandas or Polars frame, or some of its rows. The columns before ``quantity`` name the
        groups, and so does an index that has a name.
    variable, bars, labels
        What to call the values, the intervals, and the two samples of a difference. A pandas table
        knows all three.

    Examples
    --------
    >>> import pandas as pd, bootjack as bj
    >>> rain = pd.DataFrame({"site": list("aabb"), "conc": [1, 4, 2, 3], "mm": [2, 1, 1, 1]})
    >>> table = bj.grouped(rain, "site", bj.weighted_mean, x="conc", weights="mm")
    >>> bj.plot_intervals(table).get_xlabel()
    'conc: weighted mean'
    """
    from bootjack._plots.intervals import plot_charts

    if hasattr(table, "to_frame") and hasattr(table, "notes"):
        raise TypeError("`table` must come from `grouped`; to draw this result, call its `plot()`")
    table = table.compute() if hasattr(table, "compute") else table
    names = list(getattr(table, "columns", ()))
    levels = getattr(getattr(table, "index", None), "names", ())
    if keys := [name for name in levels if name is not None and name not in names]:
        table = table.reset_index(keys)
        names = list(table.columns)
    if absent := [name for name in _NEEDED if name not in names]:
        raise ValueError(f"`table` must come from `grouped`, but has no column {absent[0]!r}")
    known = getattr(table, "attrs", {})
    charts = charts_of(
        {name: table[name].to_list() for name in names},
        names[: names.index("quantity")],
        known.get("variable", "") if variable is None else variable,
        known.get("interval", "interval") if bars is None else bars,
        known.get("samples", ()) if labels is None else labels,
    )
    return plot_charts(charts, ax)


def charts_of(
    columns: Mapping[Any, Any],
    by: Sequence[Hashable],
    variable: str,
    bars: str,
    samples: Sequence[str],
) -> list["Chart"]:
    """One for each quantity; or, if those are many and the groups few, for each group."""
    from bootjack._plots.intervals import MOST_PANELS, Chart
    from bootjack._plots.labels import minus, named, no_effect

    quantities = np.array(list(columns["quantity"]), object)
    keys = [_texts(columns[name]) for name in by]
    groups = np.array(
        [", ".join(key) for key in zip(*keys, strict=True)] or ["all"] * len(quantities), object
    )
    estimates, *ends = (np.array(columns[name], float) for name in _NEEDED[1:])
    bounds = np.column_stack(ends)
    is_test = "pvalue" in columns and np.isnan(bounds).all()
    if is_test:
        estimates, bars = np.array(columns["pvalue"], float), ""
    distinct = [name for name in dict.fromkeys(quantities) if name]  # a failed group has none
    if not distinct:
        raise ValueError("the table has no result to draw")
    across, contrast = ", ".join(map(str, by)), f", {minus(samples)}" * (len(samples) == 2)

    if len(distinct) > max(len(set(groups)), 6) and len(set(groups)) <= MOST_PANELS:
        prefix = "difference at " * all(name.startswith("difference at ") for name in distinct)
        return [
            Chart(
                [name.removeprefix(prefix) for name in quantities[rows]],
                estimates[rows],
                bounds[rows],
                named(f"{across} {group}{contrast}".strip(), variable),
                bars,
                list(map(no_effect, quantities[rows])),
                "time" * bool(prefix),
                is_ordered=bool(prefix),
            )
            for group in dict.fromkeys(groups[quantities != ""])
            for rows in [(groups == group) & (quantities != "")]
        ]

    ranks = [_ranks(key) for key in keys]
    order = (
        np.lexsort([rank for rank, _ in ranks][::-1])
        if any(ok for _, ok in ranks)
        else np.arange(len(groups))
    )
    is_ordered = bool(ranks) and all(ok for _, ok in ranks)
    charts = []
    for name in distinct:
        rows = order[(quantities[order] == name) | (quantities[order] == "")]
        text = f"p-value of the {name} test" if is_test else _in_words(name, samples)
        reference = 0.0 if is_test else no_effect(text)
        parts = (named(text, variable), bars, reference, across, is_ordered)
        charts.append(Chart(groups[rows].tolist(), estimates[rows], bounds[rows], *parts))
    return charts


def _in_words(quantity: str, samples: Sequence[str]) -> str:
    if len(samples) != 2 or " - " in quantity:
        return quantity.replace(" - ", " minus ")
    if quantity in EFFECT_SIZES:
        return f"{EFFECT_SIZES[quantity]}, {' against '.join(samples)}"
    return f"{ {'std': 'SD', 'mad': 'MAD'}.get(quantity, quantity) }, {' minus '.join(samples)}"


def _texts(column: Any) -> list[str]:
    """A date needs no time if all are at midnight."""
    texts = list(map(str, column))
    is_daily = all(text.endswith(" 00:00:00") or text in ("NaT", "None") for text in texts)
    return [text.removesuffix(" 00:00:00") for text in texts] if is_daily else texts


def _ranks(texts: list[str]) -> tuple[list[int], bool]:
    """Each label's place, and whether that is by number or date."""
    distinct = list(dict.fromkeys(texts))
    order = natural_order(distinct)
    places = {distinct[i]: place for place, i in enumerate(order or range(len(distinct)))}
    return [places[text] for text in texts], order is not None
