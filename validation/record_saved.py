"""Has R write the files of `tests/r/saved`, and the BCa intervals that it finds for them."""

import r_libraries  # noqa: F401

# isort: split
import json
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from saved_cases import FOLDER, RECORDED, SETUP

OTHERS = {
    "workspace.RData": "out <- boot(x, average, 5); save(out, file = path)",
    "interval.rds": "saveRDS(boot.ci(boot(x, average, 99), type = 'perc'), path)",
    "joined.rds": "saveRDS(c(boot(x, average, 20), boot(x, average, 30)), path)",
    "trimmed.rds": (
        "out <- boot(x, average, 40); out$t <- head(out$t, 30); out$R <- 30; saveRDS(out, path)"
    ),
    "other_generator.rds": "RNGkind('Knuth-TAOCP'); saveRDS(boot(x, average, 40), path)",
    "long_sequence.rds": "out <- boot(x, average, 5); out$data <- 1:2e9; saveRDS(out, path)",
}


def main() -> None:
    from live_r import R

    r, intervals = R(), {}
    r.run("setwd('/')")  # R stores the working directory with the source of a function
    r.run("eval(parse(text = setup, keep.source = TRUE), globalenv())", setup=SETUP)
    for name, case in RECORDED.items():
        r.run(f"set.seed(7); out <- {case.code}; NULL")
        r.run(f"saveRDS(out, path, {case.saving})", path=str(FOLDER / f"{name}.rds"))
        if case.has_bca:
            intervals[name] = r("boot.ci(out, 0.8, 'bca', index = 1)$bca[4:5]").tolist()
    for name, code in OTHERS.items():
        r.run(f"RNGkind('default'); set.seed(7); {code}", path=str(FOLDER / name))
    (FOLDER / "bca.json").write_text(json.dumps(intervals) + "\n", "utf-8")


if __name__ == "__main__":
    main()
