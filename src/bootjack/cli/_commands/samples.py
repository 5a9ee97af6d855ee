"""The samples to compare: from two files, a wide table or a long one."""

import argparse
from typing import Any, NamedTuple

import numpy as np

from bootjack.cli import _arguments as flags
from bootjack.cli._loading import Loaded, load, unused_numbers
from bootjack.cli._reading.layout import tidy
from bootjack.cli._reading.numbers import reading
from bootjack.cli._reading.options import quote


class Samples(NamedTuple):
    frame: Any
    by: list[str]
    keywords: dict[str, Any]
    names: list[str]
    variable: str = ""  # the name that their values share
    column: str | None = None  # of the values, if several are taken in turn


def add_sample_options(parser: argparse.ArgumentParser) -> None:
    flags.add_file_options(parser, "the second sample; or with --group, further rows")
    flags.add_columns(
        parser, "--values", "one for each sample; with --group, each in turn", many=True
    )
    add_group_options(parser, required=False)
    parser.add_argument("--paired", action="store_true", help="the samples match row by row")
    flags.add_columns(parser, "--id", "what names a pair, in a long table or two files", many=True)


def add_group_options(parser: argparse.ArgumentParser, *, required: bool) -> None:
    flags.add_columns(parser, "--group", "tells the samples apart", required=required)
    parser.add_argument(
        "--levels",
        nargs="+",
        metavar="LABEL",
        help="the groups to compare, in order (default: all, as they appear)",
    )


def levels_of(data: Loaded, wanted: list[str] | None, notes: list[str]) -> list[str]:
    group = str(data.one("group"))
    column = data.frame[group]
    known = list(column.cat.categories)
    listing = ", ".join(map(quote, known[:20])) + " ..." * (len(known) > 20)
    levels = known if wanted is None else [_spelling(tidy(label), known) for label in wanted]
    for level in levels:
        if level not in known:
            raise ValueError(f"column {quote(group)} has no label {quote(level)}; it has {listing}")
    if len(set(levels)) < max(2, len(levels)) or len(levels) > 100:
        raise ValueError(
            f"--levels must give 2 to 100 different labels; {quote(group)} has {listing}"
        )
    if others := int((~column.isin(levels)).sum()):
        notes.append(f"Rows of other groups than --levels were left out ({others:,}).")
    return levels


def _spelling(label: str, known: list[str]) -> str:
    """So that 2010 finds 2010.0."""
    value = reading(label, ".")
    same = [other for other in known if value is not None and reading(other, ".") == value]
    return same[0] if len(same) == 1 else label


def load_samples(arguments: argparse.Namespace, notes: list[str]) -> list[Samples]:
    counts = getattr(arguments, "counts", [])
    if arguments.id and not arguments.paired:
        raise ValueError("--id names pairs, so needs --paired")
    if arguments.second_file and not arguments.group:
        if arguments.more_files or arguments.levels or counts:
            raise ValueError(
                "with --levels, --counts or over two files, give --group: a column, or --group "
                "file for a sample from each file"
            )
        return [_of_two_files(arguments, notes)]
    if not arguments.group and (arguments.levels or arguments.id):
        raise ValueError("--levels and --id need --group")
    default = unused_numbers(1 if arguments.group or len(counts) > 1 else 2)
    data = load(
        arguments,
        notes,
        default=default,
        numbers=["counts"] * bool(counts),
        labels=["group", "id", "clusters"],
    )
    names, counts = data.roles["values"], data.roles.get("counts", [])
    for name in counts:
        column = data.frame[name].to_numpy()
        data.refuse(
            name, ~(column >= 0) | (column % 1 > 0), "a count must be a whole number from 0"
        )
    keywords: dict[str, Any] = {"paired": arguments.paired} | ({"counts": counts} if counts else {})
    keywords |= data.keywords("clusters")
    if not arguments.group:
        if len(names) == 1 < len(counts):  # a frequency table with a column for each sample
            keywords["x"] = names * len(counts)
            return [Samples(data.frame, data.by, keywords, counts, names[0])]
        if len(names) < 2:
            raise ValueError("give a column of --values for each sample, or --group")
        return [Samples(data.frame, data.by, keywords | {"x": names}, names)]
    levels = levels_of(data, arguments.levels, notes)
    each = [_of_groups(data, name, levels, keywords, arguments, notes) for name in names]
    return (
        each
        if len(names) == 1
        else [s._replace(column=n) for s, n in zip(each, names, strict=True)]
    )


def _of_groups(
    data: Loaded,
    value: str,
    levels: list[str],
    keywords: dict[str, Any],
    arguments: argparse.Namespace,
    notes: list[str],
) -> Samples:
    if not arguments.paired:
        compare = (data.one("group"), *levels)
        return Samples(
            data.frame, data.by, keywords | {"x": value, "compare": compare}, levels, value
        )
    if not arguments.id or "counts" in keywords:
        raise ValueError("pairs in a long table need --id, and cannot have --counts")
    group = str(data.one("group"))
    keys, is_chosen = [*data.by, *data.roles["id"]], data.frame[group].isin(levels)
    if cluster := data.one("clusters"):
        rows = data.frame[is_chosen]
        is_astray = rows.duplicated(keys) & ~rows.duplicated([*keys, cluster])
        is_astray = is_astray.reindex(data.frame.index, fill_value=False).to_numpy()
        data.refuse(cluster, is_astray, "an earlier row has the same --id, but another cluster")
    wide = pivot(data, keys + data.roles["clusters"], group, value, is_chosen)
    if getattr(arguments, "blocks", None):  # back into the file's order
        order = data.frame[is_chosen].drop_duplicates(keys).set_index(keys).index
        wide = wide.reindex(order)
    return _of_pairs(wide[levels], data.by, levels, notes, cluster)._replace(variable=value)


def pivot(data: Loaded, keys: list[str], across: str, value: str, is_chosen: Any) -> Any:
    repeats = (data.frame.duplicated([*keys, across]) & is_chosen).to_numpy()
    data.refuse(across, repeats, "an earlier row has the same --id and the same entry here")
    return data.frame[is_chosen].pivot(index=keys, columns=across, values=value)


def _of_pairs(
    wide: Any, by: list[str], names: list[str], notes: list[str], cluster: str | None = None
) -> Samples:
    of_clusters = {"clusters": cluster} if cluster else {}
    frame = wide.index.to_frame(index=False)[[*by, *of_clusters.values()]]
    columns = [f" {name}" for name in names]  # no name from a file starts with a space
    frame[columns] = wide.to_numpy()
    # Without groups, the result itself says so.
    if by and (incomplete := int(wide.isna().any(axis=1).sum())):
        notes.append(f"Incomplete pairs were left out ({incomplete:,}).")
    return Samples(frame, by, {"x": columns, "paired": True} | of_clusters, names)


def _of_two_files(arguments: argparse.Namespace, notes: list[str]) -> Samples:
    import pandas as pd

    paths = [arguments.file, arguments.second_file]
    if paths == ["-", "-"]:
        raise ValueError("only one of the two files can be standard input")
    if arguments.paired and (
        arguments.clusters or (arguments.id and getattr(arguments, "blocks", None))
    ):
        raise ValueError("for pairs with --clusters, or with --id and --blocks, use one file")
    values = (
        [[name] for name in arguments.values]
        if len(arguments.values) == 2
        else [arguments.values] * 2
    )
    each = [
        vars(arguments) | {"file": path, "second_file": None, "values": v}
        for path, v in zip(paths, values, strict=True)
    ]
    both = [
        load(argparse.Namespace(**own), notes, default=unused_numbers(1), labels=["id", "clusters"])
        for own in each
    ]
    names, by = [data.source for data in both], both[0].by
    names[1] += " again" * (names[0] == names[1])
    titles = {str(data.one("values")) for data in both}
    variable = titles.pop() if len(titles) == 1 and not titles <= {"column 1"} else ""
    if arguments.id:
        wide = pd.concat([_by_id(data, [*by, *both[0].roles["id"]]) for data in both], axis=1)
        return _of_pairs(wide, by, names, notes)._replace(variable=variable)
    if arguments.paired:
        wide = pd.DataFrame(_row_by_row(both, bool(arguments.where)))
        return _of_pairs(wide, [], names, notes)._replace(variable=variable)
    of_clusters = {"clusters": " cluster"} if arguments.clusters else {}
    parts = [
        data.frame[[*data.by, data.one("values"), *data.keywords("clusters").values()]]
        .set_axis([*by, " value", *of_clusters.values()], axis=1)
        .assign(**{" file": name})
        for data, name in zip(both, names, strict=True)
    ]
    keywords = {"x": " value", "compare": (" file", *names)} | of_clusters
    return Samples(pd.concat(parts), by, keywords, names, variable)


def _by_id(data: Loaded, names: list[str]) -> Any:
    keys = [*data.by, *data.roles["id"]]
    data.refuse(keys[-1], data.frame.duplicated(keys).to_numpy(), "an earlier row has this --id")
    frame = data.frame.astype(dict.fromkeys(keys, str)).set_index(keys)
    return frame[data.one("values")].rename_axis(names)


def _row_by_row(both: list[Loaded], is_filtered: bool) -> Any:
    if both[0].by or is_filtered:
        raise ValueError("with --by or --where, pairs from two files need --id")
    x, y = map(_with_blanks, both)
    if len(x) != len(y):
        raise ValueError(
            f"--paired needs as many rows in each file, but {both[0].source} has {len(x):,} "
            f"and {both[1].source} has {len(y):,}, blank ones included; write NA for a "
            "missing value"
        )
    return np.column_stack([x, y])


def _with_blanks(data: Loaded) -> Any:
    """A spreadsheet saves an empty cell of a single column as a blank line."""
    values = data.frame[data.one("values")].to_numpy()
    (part,) = data.stack.parts
    if len(part.table.layout.names) > 1:
        return values
    return np.insert(values, [row for row in part.cells.blanks if row < len(values)], np.nan)
