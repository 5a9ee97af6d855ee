"""The default tolerance bounds with a covariate, a fitted power or a content, and their check of
normality. Name any of covariate, power, content and normality to run only those."""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import bootjack as bj

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from smith_designs import COUNTS, draw, labels

DESIGNS = {
    "15 independent": np.ones(15, int),
    "50 independent": np.ones(50, int),
    "200 independent": np.ones(200, int),
    "20 × 5": np.ones((20, 5), int),
    "36 × 13, sparse": np.random.default_rng(0).choice(4, (36, 13), p=[0.7, 0.2, 0.05, 0.05]),
    "one-way, 12": np.random.default_rng(0).integers(1, 9, 12),
    **{f"Smith's {name}": COUNTS[name] for name in "ADEF"},
}
TRUTHS = np.array(
    [[1, 1, 1, 1], [9, 1, 1, 1], [1, 9, 1, 1], [0, 0, 1, 1], [30, 0, 0, 1], [0, 30, 0, 1]]
)
Row = dict[str, object]


def factors(name: str) -> tuple[tuple[np.ndarray, np.ndarray], tuple[np.ndarray, ...]]:
    """The labels to draw data with, and those to give."""
    counts = DESIGNS[name]
    both = labels(np.diag(counts) if counts.ndim == 1 else counts)
    return both, both[: 0 if "independent" in name else counts.ndim]


def covariates(name: str, size: int) -> Iterator[Row]:
    rng, counts = np.random.default_rng(1), DESIGNS[name]
    (rows, columns), given = factors(name)
    units = {"observation": np.arange(len(rows)), "row": rows, "column": columns}
    for unit, codes in list(units.items())[: 1 + len(given)]:
        for law in (rng.uniform, rng.lognormal):
            x = law(size=codes.max() + 1)[codes]
            truths = TRUTHS if given else TRUTHS[:1]
            study = bj.simulate.tolerance_noncoverage(
                counts, truths, covariate=x, n_datasets=size, rng=rng, progress=False
            )
            for rate in study.noncoverage.ravel():
                yield {"case": f"by {unit}", "rate": rate}


def powers(name: str, size: int) -> Iterator[Row]:
    """On lognormal data."""
    rng, ((rows, columns), given) = np.random.default_rng(2), factors(name)
    x = rng.uniform(size=rows.max() + 1)[rows]
    cases = {
        "quantile 0.99": {"quantile": 0.99},
        "and a covariate": {"quantile": 0.99, "covariate": x},
        **{f"content {content}": {"content": content} for content in (0.95, 0.99)},
    }
    for case, options in cases.items():
        places, missed = np.array([x.min(), x.mean(), x.max()]), []
        for logs in draw(rows, columns, [0.4, 0.2, 0.2, 0.2], rng, (size,)):
            y = np.exp(logs / 2 + options.get("covariate", 0))
            with warnings.catch_warnings(action="ignore", category=bj.BootjackWarning):
                result = bj.tolerance_bound(y, *given, transform="boxcox", **options)
            truth = stats.lognorm(0.5, scale=np.exp(places) if "covariate" in options else 1)
            bound = result.bound_at(places) if "covariate" in options else result.bound
            held = np.diff(truth.cdf(bound)) if "content" in options else truth.cdf(bound)
            missed.append(held < options.get("content", 0.99))
        for rate in np.ravel(np.mean(missed, axis=0)):
            yield {"case": case, "rate": rate}


def contents(name: str, size: int) -> Iterator[Row]:
    rng, ((rows, _), given) = np.random.default_rng(3), factors(name)
    for case, x in {"plain": None, "covariate": rng.lognormal(size=rows.max() + 1)[rows]}.items():
        options = {"content": 0.95, "covariate": x, "n_datasets": size, "progress": False}
        truths = TRUTHS if given else TRUTHS[:1]
        study = bj.simulate.tolerance_noncoverage(DESIGNS[name], truths, rng=rng, **options)
        for rate in study.noncoverage.ravel():
            yield {"case": case, "rate": rate}


def normality(name: str, size: int) -> Iterator[Row]:
    """How often the caution is given."""
    rng, ((rows, columns), given) = np.random.default_rng(4), factors(name)
    for case, shape in {"normal": np.asarray, "lognormal": np.exp}.items():
        for truth in TRUTHS[: 3 if given else 1]:
            sets = shape(draw(rows, columns, truth / truth.sum(), rng, (size,)))
            flags = ["not-normal" in bj.tolerance_bound(y, *given).cautions for y in sets]
            yield {"case": case, "rate": np.mean(flags)}


STUDIES = {
    "covariate": (covariates, 20_000, list(DESIGNS)),
    "power": (powers, 1000, ["15 independent", "50 independent", "200 independent", "20 × 5"]),
    "content": (contents, 20_000, list(DESIGNS)),
    "normality": (normality, 300, ["20 × 5", "one-way, 12", "Smith's A", "Smith's D", "Smith's F"]),
}


def main() -> None:
    for title in sys.argv[1:] or STUDIES:
        study, size, names = STUDIES[title]
        print(f"\n{title}: lowest, mean and highest rate, in {size:,} data sets each")
        for name in names:
            found = pd.DataFrame(study(name, size)).groupby("case", sort=False).rate
            cells = (f"{c}: {r.min():.3f} {r.mean():.3f} {r.max():.3f}" for c, r in found)
            print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
