"""`examples`: the files that the manual's commands read. All but the crowns are invented."""

from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from bootjack.cli import _writing

# NumPy promises that this generator's numbers never change.
_Source: TypeAlias = np.random.RandomState
_Columns: TypeAlias = dict[str, Any]


def write_examples(folder: str) -> None:
    """Leaves alone a file that is as it would write it, and refuses to replace any other."""
    contents = {Path(folder, name): _content(name) for name in _FILES}
    try:
        for path, content in contents.items():
            if path.exists() and not (path.is_file() and path.read_bytes() == content):
                raise ValueError(
                    f"{path} exists, and will not be overwritten; name another folder, as in "
                    "`bootjack examples try`"
                )
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"cannot write in {folder}: {error.strerror}") from None
    for path, content in contents.items():
        _writing.write_file(str(path), content)
    width = max(len(str(path)) for path in contents)
    lines = [f"{path!s:{width}}  {_FILES[path.name][0]}\n" for path in contents]
    _writing.write_standard_output("".join(lines), as_utf8=False)


def _content(name: str) -> bytes:
    import pandas as pd

    if (make := _FILES[name][1]) is None:
        return resources.files("bootjack.datasets").joinpath("crown_density.csv").read_bytes()
    frame, mark = pd.DataFrame(make(_Source(1))), "\t" if name.endswith(".tsv") else ","
    return frame.to_csv(sep=mark, index=False, lineterminator="\n").encode()


def _sediment(source: _Source) -> _Columns:
    station, visit = np.indices((60, 4)).reshape(2, -1)
    fines = np.clip(source.uniform(10, 90, 60)[station] + source.normal(0, 6, 240), 1, 99)

    def metal(median: float, trend: float) -> Any:
        of_place, own = source.normal(0, 0.15, 60)[station], source.normal(0, 0.15, 240)
        return (median * np.exp(0.008 * (fines - 50) + trend * visit + of_place + own)).round(1)

    return {
        "region": np.array(["Inner Bay", "Outer Bay", "West Bay"])[station // 20],
        "station": [f"S{number + 1:02}" for number in station],
        "year": np.array([1991, 2000, 2010, 2020])[visit],
        "fines": fines.round(1),
        "nickel": metal(25, 0),
        "zinc": metal(80, -0.03),
        "lead": metal(30, -0.12),
    }


def _rain(source: _Source) -> _Columns:
    dates = np.datetime64("2015-01-06") + 7 * np.arange(313)
    rain, decline = source.gamma(2, 12, 313) + 0.1, np.linspace(0, -0.5, 313)

    def ion(median: float) -> Any:
        found = median * np.exp(decline + source.normal(0, 0.4, 313)) * (rain / 20) ** -0.3
        return np.where(source.uniform(size=313) < 0.06, -9, found.round(3))

    year = dates.astype("datetime64[Y]").astype(str)
    return {"date": dates, "year": year, "SO4": ion(0.9), "NO3": ion(0.7), "mm": rain.round(1)}


def _temperature(source: _Source) -> _Columns:
    region, months = np.repeat(np.arange(3), 12), np.arange(1, 13)
    mean = np.array([8, 5, 1])[region] + source.normal(0, 2, 36)
    swing = np.array([7, 14, 11])[region] + source.normal(0, 1.5, 36)
    curves = mean - swing * np.cos((months[:, None] - 1) * np.pi / 6)
    curves += source.normal(0, 0.6, curves.shape)
    return {
        "station": [f"T{number + 1:02}" for number in range(36)],
        "region": np.array(["Coast", "Plains", "Hills"])[region],
    } | dict(zip(map(str, months), curves.round(1), strict=True))


def _hormone(source: _Source) -> _Columns:
    subject, day = np.indices((50, 24)).reshape(2, -1) - np.array([[0], [8]])
    is_treated = subject >= 30
    level = 2 * np.tanh((day - 2) / 3) - np.where(is_treated, 0, 0.3 * np.maximum(day - 8, 0))
    level += source.normal(0, 0.6, 50)[subject] + source.normal(0, 0.4, len(day))
    columns = {"group": np.where(is_treated, "treated", "control"), "subject": subject + 1}
    columns |= {"day": day, "level": level.round(2)}
    is_seen = source.uniform(size=len(day)) > 0.05
    return {name: column[is_seen] for name, column in columns.items()}


def _gait(source: _Source) -> _Columns:
    patient, is_after = np.indices((24, 2)).reshape(2, -1)
    percent = np.arange(0, 101, 5)
    swing = np.exp(-(((percent[:, None] - 72) / 14) ** 2))
    angles = 8 + (48 + source.normal(0, 5, 24)[patient] + 4 * is_after) * swing
    angles += source.normal(0, 3, 24)[patient] + source.normal(0, 1.5, angles.shape)
    labels = {"patient": patient + 1, "visit": np.array(["before", "after"])[is_after]}
    return labels | dict(zip(map(str, percent), angles.round(1), strict=True))


def _predictions(source: _Source) -> _Columns:
    is_ill = source.uniform(size=400) < 0.4
    new, old = (gap * (is_ill - 0.5) + source.normal(size=400) for gap in (2.2, 1.5))
    truth, by_new, by_old = np.where([is_ill, new > 0, old > 0], "malignant", "benign")
    score = (1 / (1 + np.exp(-new))).round(3)
    return {"diagnosis": truth, "score": score, "new": by_new, "old": by_old}


_FILES: dict[str, tuple[str, Callable[[_Source], _Columns] | None]] = {
    "crowns.csv": ("pines by crown density in three states (US Forest Service)", None),
    "sediment.csv": ("metals at 60 stations in 4 years (invented)", _sediment),
    "rain.csv": ("weekly ions and rainfall; -9 is missing (invented)", _rain),
    "temperature.csv": ("monthly means, a station in each row (invented)", _temperature),
    "hormone.csv": ("daily levels with gaps, a day in each row (invented)", _hormone),
    "gait.csv": ("knee angles over a stride, at two visits (invented)", _gait),
    "predictions.tsv": ("diagnoses, a score and two models' labels (invented)", _predictions),
}
