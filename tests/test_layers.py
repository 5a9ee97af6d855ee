"""Imports point one way."""

import ast
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src" / "bootjack"
LAYERS = [
    {"_core"},
    {"_engine"},
    {"_lazy", "datasets", "statistics"},
    {
        "_bootstrap",
        "_jackknife",
        "_percentiles",
        "_tolerance",
        "_two_sample",
        "_weighted",
        "functional",
    },
    {"_grouped", "r", "records", "simulate"},
    {"_plots", "__init__"},
    {"cli"},
    {"__main__"},
]


def test_a_module_imports_only_from_its_own_package_and_lower_layers():
    level = {name: number for number, layer in enumerate(LAYERS) for name in layer}
    for path in SOURCE.rglob("*.py"):
        own = path.relative_to(SOURCE).parts[0].removesuffix(".py")
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("bootjack."):
                other = node.module.split(".")[1]
                assert other == own or level[other] < level[own], (path, node.module)
