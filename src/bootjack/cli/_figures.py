"""The figure of a command."""

import argparse
import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bootjack._engine.runtime.extras import import_extra
from bootjack._engine.statistics.regression import Regression
from bootjack._engine.status import warn
from bootjack._grouped.chart import charts_of
from bootjack._plots.intervals import MOST_PANELS, draw_panels
from bootjack._plots.labels import literal, width_of, wrapped
from bootjack._plots.style import finish, legend_above, wanted_inches
from bootjack.cli._arguments import FIGURE_FLAGS
from bootjack.cli._job import Outcome

_KINDS = ("png", "pdf", "svg")
_DPI, _MOST_PIXELS, _LONGEST_SIDE = 150, 2**28, 2**16 - 1
_PAGE_WIDTH = 8  # inches; a figure that fits is for print, and gets a journal's size of type


def check_flags(arguments: argparse.Namespace) -> None:
    if not arguments.plot:
        for name in FIGURE_FLAGS:
            if getattr(arguments, name) is not None:
                raise ValueError(f"--{name.replace('_', '-')} needs --plot, such as --plot a.png")
        return
    if Path(arguments.plot).suffix[1:].lower() not in _KINDS:
        raise ValueError(f"--plot must end in .{', .'.join(_KINDS)}; got {arguments.plot!r}")
    if arguments.size:
        _check_size(arguments.size, arguments.dpi or _DPI)
    import_extra("matplotlib.figure", "plot", "--plot")


def draw(outcomes: Sequence[Outcome], arguments: argparse.Namespace) -> bytes:
    import matplotlib

    # Journals refuse the Type 3 fonts that matplotlib would put in a PDF.
    style: Any = {"pdf.fonttype": 42}
    if arguments.size and arguments.size[0] <= _PAGE_WIDTH:
        style["font.size"] = 8 if arguments.size[0] > _PAGE_WIDTH / 2 else 7
    with matplotlib.rc_context(style):
        figure, file, dpi = compose(outcomes, arguments), io.BytesIO(), arguments.dpi or _DPI
        _check_size(figure.get_size_inches(), dpi)
        with warnings.catch_warnings(record=True) as met:
            warnings.simplefilter("always")
            figure.savefig(file, format=Path(arguments.plot).suffix[1:].lower(), dpi=dpi)
    messages = " ".join(str(warning.message) for warning in met)
    if "constrained_layout" in messages:
        warn(["The labels do not fit in the figure; give a larger --size."])
    if "not support" in messages:
        warn(["This version of matplotlib may draw the labels' script wrongly; upgrade it."])
    return file.getvalue()


def compose(outcomes: Sequence[Outcome], arguments: argparse.Namespace) -> Any:
    from matplotlib.figure import Figure

    from bootjack._plots.fonts import families_for

    figure = Figure(layout="constrained")
    given = _one_each(arguments.values_label, len(outcomes), "--values-label", "column")
    named = [(o, label or o.job.variable) for o, label in zip(outcomes, given, strict=True)]
    wanted = [(o, name, options) for o, name in named for options in o.job.panels]
    if outcomes[0].job.by or len(wanted) > MOST_PANELS:
        charts = [
            chart
            for o, name in named
            for chart in charts_of(_spelt_out(o), o.job.by, name, o.about.interval, o.job.samples)
        ]
        if len(charts) > MOST_PANELS:
            raise ValueError(
                f"--plot would need {len(charts)} panels, and has room for {MOST_PANELS}; choose "
                "fewer --values, quantities or groups"
            )
        panels = draw_panels(charts, figure)
    else:
        across = _abreast(len(wanted), arguments.size)
        down = -(-len(wanted) // across)
        panels = [figure.add_subplot(down, across, i + 1) for i in range(len(wanted))]
        for ax, (outcome, name, options) in zip(panels, wanted, strict=True):
            outcome.result.plot(ax, variable=name, **options)
        widths, heights, legends = zip(*map(wanted_inches, panels), strict=True)
        width = sum(max(widths[i::across]) for i in range(across))
        figure.set_size_inches(0.6 + width, down * (max(heights) + max(legends)))
    for name in ("xlabel", "ylabel"):
        labels = _one_each(getattr(arguments, name), len(panels), f"--{name}", "panel")
        for ax, label in zip(panels, labels, strict=True):
            if label is not None:
                finish(ax, **{name: literal(label)})
    if arguments.title:
        title = figure.suptitle(literal(arguments.title), wrap=True)
        title.set_fontfamily(families_for(title.get_text(), figure) or title.get_fontfamily())
    if arguments.size:
        figure.set_size_inches(*arguments.size)
        _keep_words_inside(figure)
    return figure


def _abreast(count: int, size: Sequence[float] | None) -> int:
    """In a given size, as many as leave the panels most room."""
    if not size:
        return count if count < 4 else 2
    return max(range(1, count + 1), key=lambda n: min(size[0] / n, 1.5 * size[1] / -(-count // n)))


def _spelt_out(outcome: Outcome) -> Any:
    rows = outcome.rows
    if not isinstance(outcome.job.keywords.get("statistic"), Regression):
        return rows
    is_slope = ~rows.quantity.isin(["", "intercept"])
    return rows.assign(quantity=rows.quantity.mask(is_slope, "coefficient of " + rows.quantity))


def _keep_words_inside(figure: Any) -> None:
    """Axis labels are wrapped to their panel, and a legend that is wider gets one column.

    If it is still wider, it ends at the panel's right, and starts above the labels.
    """
    legends = {ax: legend for ax in figure.axes if (legend := ax.get_legend())}
    for legend in legends.values():
        legend.set_in_layout(False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # saving the figure will warn again
        figure.get_layout_engine().execute(figure)
    for ax in figure.axes:
        for side, label in enumerate((ax.xaxis.label, ax.yaxis.label)):
            share = ax.bbox.size[side] / max(label.get_window_extent().size[side], 1)
            if share < 1:
                letters = max(16, int(share * width_of(label.get_text())))
                label.set_text(wrapped(label.get_text().replace("\n", " "), letters))
    for ax, legend in legends.items():
        if legend.get_window_extent().width > ax.bbox.width:
            handles = ax.get_legend_handles_labels()[0] or legend.legend_handles
            legend = legend_above(ax, 1, legend.get_title().get_text(), handles).get_legend()
        legend.set_in_layout(True)
        if legend.get_window_extent().width > ax.bbox.width:
            legend.set_loc("lower right")
            legend.set_bbox_to_anchor((1, 1))


def _one_each(given: list[str] | None, count: int, flag: str, noun: str) -> Sequence[str | None]:
    if given and len(given) not in (1, count):
        raise ValueError(
            f"{flag} takes one text, or one for each {noun} ({count}); got {len(given)}"
        )
    return [None] * count if not given else given * (count // len(given))


def _check_size(size: Sequence[float], dpi: int) -> None:
    width, height = size
    if min(width, height) < 1:
        raise ValueError("--size is in inches, and each side must be at least 1")
    if width * height * dpi**2 > _MOST_PIXELS or max(width, height) * dpi > _LONGEST_SIDE:
        raise ValueError(
            f"a figure of {width:.3g} by {height:.3g} inches at {dpi} dots per inch is too large; "
            "lower --dpi, or --size, which is in inches"
        )
