"""The data and the settings behind a result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bootjack._engine.data.strata import label_codes

# The entries that say how a test's distribution was approximated, by their first letters.
_PARAMETERS = ("beta", "d1", "d2", "d")
_BASIS_OPTIONS = ("basis", "norder", "int", "criterion", "gamma_eBIC", "commonK", "minK", "maxK")


def group_members(labels: Any) -> dict[Any, Any]:
    """The positions of each label, in order of first appearance."""
    codes, listed = label_codes("`group_label`", labels), np.fromiter(labels, object)
    members = [np.flatnonzero(codes == code) for code in range(codes.max(initial=-1) + 1)]
    firsts = [listed[positions[0]] for positions in members]
    plain = [label.item() if isinstance(label, np.number | np.str_) else label for label in firsts]
    return dict(zip(plain, members, strict=True))


def facts_of(result: Mapping[str, Any]) -> dict[str, Any]:
    sizes = {label: len(at) for label, at in group_members(result["group_label"]).items()}
    facts: dict[str, Any] = {"n_curves": sum(sizes.values()), "group_sizes": sizes}
    is_multivariate, expansion = "B" in result, result.get("FP", result)
    if (data := result.get("data")) is not None:
        facts["n_points"] = np.shape(data[0] if is_multivariate else data)[0]
    own = expansion.get("own_basis")
    variables = (own if data is None else data) if is_multivariate else [data]
    facts["n_variables"] = len(variables)
    facts |= {name: expansion[name] for name in _BASIS_OPTIONS if name in expansion}
    if own is not None:
        rows = [np.shape(part)[0] for part in (own if is_multivariate else [own])]
        return facts | (
            {"Km": np.array(rows), "KM": max(rows)} if is_multivariate else {"K": rows[0]}
        )
    return facts | {name: expansion[name] for name in ("K", "Km", "KM") if name in expansion}


def describe_data(facts: Mapping[str, Any]) -> list[str]:
    curves = f"{facts['n_curves']:,} curves"
    curves += f" of {facts['n_variables']} variables" if facts["n_variables"] > 1 else ""
    curves += f" at {facts['n_points']:,} points" if "n_points" in facts else ""
    sizes = ", ".join(f"{label} ({size:,})" for label, size in facts["group_sizes"].items())
    return [curves, f"{len(facts['group_sizes'])} groups: {sizes}"]


def describe_settings(result: Mapping[str, Any], facts: Mapping[str, Any]) -> list[str]:
    """A sentence or two for each test."""
    if "B" in result:
        if "pvalues" in result:
            return [_projections(result, f"Each test uses {result['B']:,} permutations.", "")]
        return [f"{result['B']:,} permutations. {_basis(facts)}"]
    tests = {name: entry for name, entry in result.items() if isinstance(entry, dict)}
    return [f"{name}: {_test(name, entry, facts)}" for name, entry in tests.items()]


def _test(name: str, entry: Mapping[str, Any], facts: Mapping[str, Any]) -> str:
    if name == "FP":
        return f"{entry['B_FP']:,} permutations. {_basis(facts)}"
    if name == "TRP":
        count = f"uses {entry['B_TRP']:,} permutations."
        return _projections(entry, f"Each test {count}", f"WTPS {count}")
    if f"param{name}" in entry:
        kind = "simulated Gaussian processes" if name in ("CH", "CS") else "bootstrap resamples"
        return f"{entry[f'param{name}']:,} {kind}."
    found = [f"{key} = {entry[key + name]:.7g}" for key in _PARAMETERS if key + name in entry]
    return f"{', '.join(found)}."


def _basis(facts: Mapping[str, Any]) -> str:
    size = f"K = {facts['K']}" if "K" in facts else f"Km = {', '.join(map(str, facts['Km']))}"
    size += f" (KM = {facts['KM']})" if "KM" in facts else ""
    if facts["basis"] == "own":
        return f"Own basis, with {size}."
    basis = f"B-spline basis of order {facts['norder']}" if "norder" in facts else "Fourier basis"
    low, high = facts.get("int", (0, facts["n_points"]))
    text = f"{basis} on [{low:g}, {high:g}], with {size}"
    if facts["criterion"] == "NO":
        return f"{text}, which is `maxK`."
    criterion = facts["criterion"]
    criterion += f" (gamma = {facts['gamma_eBIC']:g})" if "gamma_eBIC" in facts else ""
    return (
        f"{text}: the {facts['commonK']} of the curves' best sizes by {criterion}, from "
        f"{facts['minK']} to {facts['maxK']}."
    )


def _projections(entry: Mapping[str, Any], if_permuted: str, otherwise: str) -> str:
    kind = "Brownian motion" if entry["projection"] == "BM" else "Gaussian white noise"
    shared = "drawn afresh for" if entry["independent_projection_tests"] else "shared by"
    counts = if_permuted if entry["permutation"] else otherwise
    return f"Projections on {kind}, {shared} each k. {counts}".rstrip()
