"""`curves`."""

import argparse
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

import bootjack as bj
from bootjack._engine.types import Floats
from bootjack.cli import _arguments as flags
from bootjack.cli._commands import AddCommand
from bootjack.cli._commands.samples import add_group_options, levels_of, pivot
from bootjack.cli._job import Job, run_keywords
from bootjack.cli._loading import Loaded, load, unused_numbers
from bootjack.cli._reading.dates import is_date, moments
from bootjack.cli._reading.layout import Layout, folded
from bootjack.cli._reading.numbers import is_number, reading
from bootjack.cli._reading.options import quote

_METHODS = ("naive", "bias-reduced", "bootstrap", "permutation", "t", "z")
_OF_DATES = "Times are in "  # how the note on their unit starts
_ROW = " row"  # no name from a file starts with a space


def add_commands(add: AddCommand) -> None:
    parser = add(
        "curves",
        "whether groups of curves share a mean function",
        "temperature.csv --group region --test Fmax",
        _curves,
    )
    add_group_options(parser, required=True)
    flags.add_columns(
        parser,
        "--values",
        "a curve's points (default: the columns named by numbers); or one, with --time",
        many=True,
    )
    flags.add_columns(
        parser, "--time", "in a long table: when each value was observed, as a number or a date"
    )
    flags.add_columns(parser, "--id", "what names a curve in a long table, or a pair", many=True)
    parser.add_argument(
        "--paired", action="store_true", help="each --id has a curve in both of two groups"
    )
    parser.add_argument("--interval", nargs=2, type=float, metavar="T", help="the part to test")
    parser.add_argument(
        "--smooth", action="store_true", help="reconstruct the curves first, which fills gaps"
    )
    parser.add_argument(
        "--bandwidth", type=flags.positive, metavar="H", help="of --smooth (default: by GCV)"
    )
    flags.add_choice(
        parser, "--test", ("L2", "F", "GPF", "Fmax", "pointwise"), "F", "pointwise takes two groups"
    )
    flags.add_choice(parser, "--method", _METHODS, None, "by default, to suit the test")
    parser.add_argument("--unequal-covariances", action="store_true", help="allow for them")
    flags.add_file_options(parser)
    flags.add_run_options(parser, 9999)


def _curves(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    if arguments.paired and not arguments.id:
        raise ValueError("--paired needs --id, which names the pairs")
    if not arguments.paired and bool(arguments.time) != bool(arguments.id):
        raise ValueError("a long table needs both --time and --id")
    default = unused_numbers(1) if arguments.time else functools.partial(_points, notes=notes)
    data = load(arguments, notes, default=default, numbers=["time"], labels=["group", "id"])
    group, levels = str(data.one("group")), levels_of(data, arguments.levels, notes)
    smooths = arguments.smooth or arguments.bandwidth is not None
    keys, curves, grid = _long(data, smooths) if arguments.time else _wide(data, notes)
    is_chosen = keys[group].isin(levels).to_numpy()
    keys, curves = (
        keys[is_chosen].reset_index(drop=True),
        [c for c, ok in zip(curves, is_chosen, strict=True) if ok],
    )
    if smooths:
        if (is_empty := np.array([np.isnan(curve).all() for curve in curves])).any():
            labels = ", ".join(map(quote, keys[is_empty].iloc[0]))
            raise ValueError(f"a curve of {labels} has no values; leave it out, as with --where")
        times = [t for t, ok in zip(grid, is_chosen, strict=True) if ok] if arguments.time else grid
        fitted = bj.functional.smooth(curves, times, bandwidth=arguments.bandwidth)
        notes += [f"Smoothed with a bandwidth of {fitted.bandwidth:.4g}.", *fitted.notes]
        matrix, grid = fitted.curves, fitted.grid
    elif np.isnan(matrix := np.array(curves)).any():
        _check_gaps(data, levels, set(keys[group][~np.isnan(matrix).any(axis=1)]))
        notes.append("Curves with gaps are left out; --smooth fills the gaps instead.")
    frame = keys.assign(**{_ROW: np.arange(len(keys))})

    is_pointwise = arguments.test == "pointwise"
    keywords = run_keywords(arguments, "method", "interval")
    keywords |= {"grid": grid, "equal_var": not arguments.unequal_covariances}
    keywords |= (
        {"confidence_level": arguments.confidence_level}
        if is_pointwise
        else {"test": arguments.test}
    )
    variable = str(data.one("values")) if arguments.time else ""
    unit = next((n.removeprefix(_OF_DATES) for n in notes if n.startswith(_OF_DATES)), "")
    against = str(data.one("time") or "time") + f" ({unit.rstrip('.')})" * bool(unit)
    axis: dict[str, Any] = {"against": against}
    if not is_pointwise and not arguments.paired:
        keywords |= {"curves": _ROW, "groups": group}
        anova = _by_rows(bj.functional.anova, matrix)
        heading = f"{variable or 'Curves'} by {group}"
        return [Job(frame, data.by, anova, keywords, heading, variable=variable, panels=[axis])]
    if len(levels) != 2:
        kind = "paired" if arguments.paired else "pointwise"
        found = ", ".join(map(quote, levels[:10]))
        raise ValueError(f"{kind} tests take two groups; choose them with --levels from {found}")
    if arguments.paired:
        frame = _pairs(frame, data, levels, notes)
        keywords |= {"a": " a", "b": " b", "paired": True}
    else:
        keywords |= {"a": _ROW, "compare": (group, *levels)}
    method = _by_rows(bj.functional.pointwise if is_pointwise else bj.functional.two_sample, matrix)
    axis["labels"] = levels
    kinds = ("means", "difference", "pvalues")
    panels = [axis | {"kind": kind} for kind in kinds] if is_pointwise else [axis]
    return [Job(frame, data.by, method, keywords, variable=variable, samples=levels, panels=panels)]


def _check_gaps(data: Loaded, levels: list[str], have_whole: set[str]) -> None:
    """A group without a whole curve is often a slip in a label."""
    group = str(data.one("group"))
    for level in (level for level in levels if level not in have_whole):
        alike = [other for other in levels if other != level and folded(other) == folded(level)]
        remedy = f"if it is {quote(alike[0])}, spell them alike; otherwise " if alike else ""
        data.refuse(
            group,
            (data.frame[group] == level).to_numpy(),
            f"every curve of {quote(level)} has gaps; {remedy}fill them with --smooth, or choose "
            "the groups with --levels",
        )


def _by_rows(method: Callable[..., Any], curves: Floats) -> Callable[..., Any]:
    """The method, given row numbers for curves. A frame would lose the curves' schedules."""

    @functools.wraps(method)
    def call(*samples: Floats, **options: Any) -> Any:
        return method(*(curves[rows[:, 0].astype(np.int64)] for rows in samples), **options)

    return call


def _pairs(frame: Any, data: Loaded, levels: list[str], notes: list[str]) -> Any:
    """The row numbers of the two curves of each --id."""
    keys, group = [*data.by, *data.roles["id"]], str(data.one("group"))
    if (is_repeated := frame.duplicated([*keys, group])).any():
        repeated = ", ".join(frame[is_repeated].iloc[0][data.roles["id"]].map(quote))
        raise ValueError(f"--id {repeated} has two curves in one group, so they cannot be paired")
    first, second = (
        frame.loc[frame[group] == level, [*keys, _ROW]].rename(columns={_ROW: name})
        for level, name in zip(levels, (" a", " b"), strict=True)
    )
    pairs = first.merge(second, on=keys)
    if not len(pairs):
        raise ValueError("no --id has a curve in both groups, so there are no pairs")
    if single := len(frame) - 2 * len(pairs):
        notes.append(f"Curves without a partner were left out ({single:,}).")
    return pairs


def _points(layout: Layout, used: set[int], notes: list[str]) -> list[int]:
    free = {i: name for i, name in enumerate(layout.names) if i not in used}
    named = [i for i in free if is_number(free[i])] or [i for i in free if is_date(free[i])]
    if len(named) < 2:
        raise ValueError(f"choose the curves' points with --values FIRST:LAST; {layout.listing()}")
    known = {*used, *named, layout.index}
    if unused := [layout.name(i) for i in layout.numeric if i not in known]:
        notes.append(f"Columns not named by a time were not used: {', '.join(unused[:10])}.")
    return named


def _wide(data: Loaded, notes: list[str]) -> tuple[Any, Any, Any]:
    names = data.roles["values"]
    mark = "," if any("," in name for name in names) else "."
    times = [reading(name, mark) for name in names]
    if all(map(is_date, names)) and all(dates := moments(names, data.stack.date_order)):
        seconds = [date.time for date in dates if date]
        times = [(time - min(seconds)) / 86400 for time in seconds]
        notes.append(f"Times are in days since {names[times.index(0)]}.")
    if None in times:
        notes.append("The columns are not all named by numbers, so their points count as 1, 2, ...")
    grid: Floats = np.arange(1.0, len(names) + 1) if None in times else np.array(times)
    keys = [*data.by, *data.roles["group"], *data.roles["id"]]
    return data.frame[keys], data.frame[names].to_numpy(), grid


def _long(data: Loaded, keeps_own_times: bool) -> tuple[Any, Any, Any]:
    keys = [*data.by, *data.roles["group"], *data.roles["id"]]
    time, value = str(data.one("time")), str(data.one("values"))
    data.refuse(
        time, data.frame[time].isna().to_numpy(), "--time needs a number or a date in every row"
    )
    rows = list(data.frame.groupby(keys, observed=True).indices.values())
    if keeps_own_times:
        values, times = data.frame[value].to_numpy(), data.frame[time].to_numpy()
        first = data.frame[keys].iloc[[places[0] for places in rows]]
        return first, [values[places] for places in rows], [times[places] for places in rows]
    if len(rows) * data.frame[time].nunique() > 4 * len(data.frame):
        raise ValueError("the curves were observed at different times; give --smooth")
    wide = pivot(data, keys, time, value, data.frame[time].notna())
    return wide.index.to_frame(index=False), wide.to_numpy(), wide.columns.to_numpy(float)
