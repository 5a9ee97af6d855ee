"""Imports point one way, and modules keep to their own private attributes."""

import ast
import graphlib
import itertools
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
TREES = {
    ".".join(path.relative_to(ROOT / "src").with_suffix("").parts).removesuffix(".__init__"): (
        ast.parse(path.read_text("utf-8"))
    )
    for path in (ROOT / "src").rglob("*.py")
}
# A module imports from its own folder, and from those in the rows above it.
LAYERS = [
    "_engine.types _engine.runtime",
    "_engine.status",
    "_engine.cautions _engine.data _plots",
    "_engine.schemes _engine.statistics",
    "_engine.intervals _engine.tracing",
    "_engine.evaluation _engine.results",
    "_labelled",
    "_lazy datasets statistics",
    "_split",
    "_bootstrap _jackknife _percentiles _permutation _tolerance _two_sample _weighted functional",
    "_grouped r records simulate",
    "cli",
    "__main__",
]


def imports(tree):
    """Wherever they stand: in functions, and for type checkers too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in TREES or alias.name == "_core" else node.module


GRAPH = {name: set(imports(tree)) & TREES.keys() for name, tree in TREES.items()}


def test_there_is_no_cycle():
    graphlib.TopologicalSorter(GRAPH).prepare()


def test_a_deferred_import_is_seen():
    assert "bootjack.cli" in imports(ast.parse("def f():\n    from bootjack import cli"))


def test_a_module_imports_only_from_its_own_folder_and_lower_layers():
    level = {name: number for number, row in enumerate(LAYERS) for name in row.split()}

    def folder(module):
        return ".".join(module.split(".")[1 : 2 + module.startswith("bootjack._engine")])

    pairs = {(folder(name), folder(other)) for name, others in GRAPH.items() for other in others}
    between = [(own, other) for own, other in pairs if own and other and own != other]
    assert [pair for pair in between if level[pair[1]] >= level[pair[0]]] == []


@pytest.mark.parametrize("top", ["src", "tests"])
def test_no_folder_is_crowded(top):
    folders = sorted(path.parent for path in (ROOT / top).rglob("*.py"))
    assert [str(f) for f, files in itertools.groupby(folders) if len(list(files)) > 15] == []


def test_no_module_reads_the_private_attributes_of_another():
    # These are public, in named tuples and in Dask.
    allowed = {"_asdict", "_fields", "_make", "_replace", "_meta"}
    found = []
    for name, tree in TREES.items():
        nodes = list(ast.walk(tree))
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        stored = (node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Store))
        own |= {getattr(node, "id", None) or getattr(node, "attr", None) for node in stored}
        found += [
            f"{name}:{node.lineno} {node.attr}"
            for node in nodes
            if isinstance(node, ast.Attribute)
            and node.attr.startswith("_")
            and not node.attr.endswith("__")
            and node.attr not in own | allowed
            and getattr(node.value, "id", "") not in ("self", "cls")
        ]
    assert found == []
