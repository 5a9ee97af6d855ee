"""Records R's results for the cases that `tests/` checks without R."""

import json
import sys
from pathlib import Path

from live_r import R


def record(r: R) -> dict[str, list[float]]:
    from r_cases import CASES, PRELUDE

    results = {}
    for code in CASES:
        r.reset()
        r.run(PRELUDE)
        results[code] = r(code).ravel().tolist()
    return results


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
    from r_cases import RECORDED

    lines = [f"{json.dumps(code)}: {json.dumps(values)}" for code, values in record(R()).items()]
    RECORDED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
