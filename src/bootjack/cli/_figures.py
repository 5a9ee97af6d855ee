"""The figure of a command."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bootjack._engine.runtime.extras import import_extra
from bootjack._plots.charts import plot_interval_chart
from bootjack._plots.style import BLUE, literal
from bootjack.cli._formats import all_rows
from bootjack.cli._job import Outcome

_KINDS = ("png", "pdf", "svg")
_MOST_PANELS, _MOST_LABELLED = 24, 30


def check_figure(path: str) -> None:
    if Path(path).suffix[1:].lower() not in _KINDS:
        raise ValueError(f"--plot must end in .{', .'.join(_KINDS)}; got {path!r}")
    import_extra("matplotlib.figure", "plot", "--plot")


def draw(outcomes: Sequence[Outcome], path: str) -> bytes:
    from matplotlib.figure import Figure

    figure, by = Figure(layout="constrained"), outcomes[0].job.by
    if by:
        rows = all_rows(outcomes)
        names = [name for name in ("column", "quantity") if name in rows]
        panels = list(rows[rows.quantity != ""].groupby(names, sort=False))
        for ax, (key, part) in zip(_grid(figure, len(panels)), panels, strict=True):
            _plot_groups(part, by, literal(": ".join(key)), ax)
    else:
        wanted = [(outcome, options) for outcome in outcomes for options in outcome.job.panels]
        for ax, (outcome, options) in zip(_grid(figure, len(wanted)), wanted, strict=True):
            outcome.result.plot(ax, **options)
            _name_axes(ax, outcome)
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=150)
    return file.getvalue()


def _grid(figure: Any, count: int) -> list[Any]:
    if count > _MOST_PANELS:
        raise ValueError(f"--plot would need {count} panels, and has room for {_MOST_PANELS}")
    across = count if count < 4 else 2
    down = -(-count // across)
    figure.set_size_inches(1.2 + 4.4 * across, 3.8 * down)
    return [figure.add_subplot(down, across, i + 1) for i in range(count)]


def _name_axes(ax: Any, outcome: Outcome) -> None:
    """The library knows the data only as arrays."""
    job = outcome.job
    known = {"value": job.column, "covariate": job.keywords.get("covariate")} | job.axes
    for axis in (ax.xaxis, ax.yaxis):
        label = axis.get_label_text()
        if better := known.get(label):
            axis.set_label_text(literal(better))
        elif job.column and label not in (
            "",
            "resamples",
            "observations",
            "standard normal quantile",
        ):
            axis.set_label_text(f"{literal(job.column)}: {label}")


def _plot_groups(rows: Any, by: list[str], quantity: str, ax: Any) -> None:
    labels = [", ".join(map(str, key)) for key in rows[by].itertuples(index=False)]
    ends, values = rows[["low", "high"]].to_numpy(), rows.estimate.to_numpy()
    if "pvalue" in rows and np.isnan(ends).all():
        values, quantity = rows.pvalue.to_numpy(), f"{quantity}, p-value"
    if len(rows) <= _MOST_LABELLED:
        plot_interval_chart(labels, values.tolist(), ends, quantity, ax)
        ax.set_ylabel(literal(", ".join(by)))
        return
    places, ends = np.arange(len(rows)), np.where(np.isinf(ends), values[:, None], ends)
    ax.vlines(places, *ends.T, color=BLUE, linewidth=0.8)
    ax.plot(places, values, ".", color="black", markersize=3)
    ticks = np.linspace(0, len(rows) - 1, 7).astype(int)
    ax.set_xticks(ticks, [literal(labels[i]) for i in ticks], rotation=30, ha="right")
    ax.set(xlabel=literal(", ".join(by)), ylabel=quantity)
