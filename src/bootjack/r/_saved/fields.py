"""The fields of R's "boot" object, checked against one another."""

from typing import Any

import numpy as np

from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.types import Array, Floats
from bootjack.r._arguments import STYPES, r_strata
from bootjack.r._importance.tilt_boot import tilted_heading
from bootjack.r._resampling.plans import SIMS
from bootjack.r._resampling.statistic import own_data
from bootjack.r._saved.calls import show_call
from bootjack.r._saved.stream import RdsError, damaged
from bootjack.r._saved.values import NoEquivalentError, Value

_SIMS = {
    "boot": SIMS,
    "tilt.boot": ("ordinary", "balanced"),
    "tsboot": ("fixed", "geom", "model", "scramble"),
    "censboot": ("ordinary", "cond", "model", "weird"),
}
_WITHOUT_RESAMPLES = (
    "The resamples cannot be drawn again, so there is no replay, and BCa needs `statistic` or `L`."
)


class SavedFields:
    """`fields` has the arguments of `Boot`, and `problems` says what could not be carried over."""

    def __init__(self, saved: Value, is_rounded: bool) -> None:
        if "boot" not in saved.classes or saved.kind != "VEC":
            remedy = "save the result of `boot` itself"
            raise RdsError(f"holds {saved.description()}, not a result of R's boot; {remedy}")
        pairs = zip(saved.labels(), saved.items(), strict=True)
        self._saved = {name: value for name, value in pairs if value.kind != "NILVALUE"}
        call = self._saved.get("call")
        call = call if call is not None and call.kind == "LANG" else None
        self._arguments = {} if call is None else dict(call.pairs())
        self.problems: list[str] = []
        self.fields: dict[str, Any] = {}

        function = self._function()
        self.fields["call"] = f"{function}(...)" if call is None else show_call(function, call)
        self.fields["sim"] = self._choice("sim", _SIMS[function])
        self._read_replicates()
        self._read_data()
        self._read_seed()
        if function == "tsboot":
            self._read_series()
        elif self.fields["sim"] == "parametric":
            self.fields["mle"] = self._parameter("mle")
        elif function == "censboot":
            self.fields |= {"_is_censored": True, "_is_stratified": "strata" in self._arguments}
            self.fields["strata"] = self._field("strata").python()
        else:
            self._read_scheme()
            if function == "tilt.boot":
                self._read_tilting()
        self._notice_joined_runs()
        if is_rounded and self.fields["sim"] == "balanced" and self.fields.get("_is_weighted"):
            self._forget_seed(
                "Balanced resamples turn on the last bit of each weight, which a text file loses; "
                "save it without `ascii`."
            )

    def _function(self) -> str:
        """The call does not tell, if it went through another name."""
        if "n.sim" in self._saved:
            return "tsboot"
        if "theta" in self._saved:
            return "tilt.boot"
        is_plain = "stype" in self._saved or self._field("sim").texts() == ["parametric"]
        return "boot" if is_plain else "censboot"

    def _read_replicates(self) -> None:
        t, counts = self._numbers("t"), self._whole_numbers("R").ravel()
        t = t[:, None] if t.ndim == 1 else t
        t0 = self._numbers("t0").ravel(order="F") if "t0" in self._saved else None
        if t0 is None and "n.sim" not in self._saved:
            raise _lacks("t0")
        if t.ndim != 2 or (t0 is not None and len(t0) != t.shape[1]):
            raise damaged("`t` does not have a column for each value of `t0`")
        if not t.size:
            raise RdsError("holds no replicates")
        if counts.sum() != len(t):
            raise RdsError(
                f"has {len(t):,} rows in `t`, but `R` is {counts.sum():,}, so it was edited; "
                "give its `t0` and `t` to `from_replicates`"
            )
        names = self._saved["t0"].labels() if t0 is not None else []
        self.fields["names"] = tuple(names) if any(names) and len(names) == t.shape[1] else None
        self.fields |= {"t0": t0, "t": t, "R": int(counts[0]) if len(counts) == 1 else counts}

    def _read_data(self) -> None:
        self.fields["data"] = None
        try:
            if "data" not in self._saved:
                raise NoEquivalentError("missing")
            data = self._saved["data"].python()
            self.fields["data"] = own_data(data)
        except NoEquivalentError as error:
            self.problems.append(f"The data were left out, as they are {error}. BCa needs `L`.")

    def _read_seed(self) -> None:
        self.fields["seed"] = None
        if "seed" not in self._saved:
            self._forget_seed("It has no seed.")
            return
        state = self._numbers("seed")
        try:
            seed = RNG.from_random_seed(state).random_seed
        except ValueError as error:
            self._forget_seed(f"Its seed was left out: {error}.")
        else:
            self.fields["seed"] = None if self.fields["data"] is None else seed

    def _read_scheme(self) -> None:
        fields, data = self.fields, self.fields["data"]
        strata = self._field("strata").python()
        if self._saved["strata"].kind == "STR":  # R reads them as numbers
            try:
                strata = strata.astype(np.float64)
            except ValueError:
                raise RdsError(
                    "has text as `strata`, from which R's boot draws nothing; in R, give a factor"
                ) from None
        if isinstance(strata, np.ndarray):
            strata = strata.ravel(order="F")
        size = len(strata if data is None else data)
        if len(strata) != size:
            raise damaged(f"it has {len(strata):,} `strata` for {size:,} observations")
        is_stratified = len(r_strata(strata, size).sizes) > 1 or "strata" in self._arguments
        fields |= {"strata": strata, "_is_stratified": is_stratified}
        fields["stype"] = self._choice("stype", STYPES)
        if "weights" in self._saved:
            # R keeps the weights that it drew by as a matrix, and equal ones as a vector.
            weights = self._per_observation("weights", size)
            if (
                weights.ndim == 2
                and "theta" not in self._saved
                and len(weights) != np.size(fields["R"])
            ):
                raise damaged("`weights` does not have a row for each element of `R`")
            fields |= {"weights": weights, "_is_weighted": weights.ndim == 2}
        if "L" in self._saved or fields["sim"] == "antithetic":
            fields["L"] = self._per_observation("L", size).ravel()
        if "pred.i" in self._saved:
            fields["pred_i"] = rows = self._whole_numbers("pred.i") - 1
            if rows.ndim != 2 or not ((rows >= 0) & (rows < size)).all():
                raise damaged("`pred.i` does not hold rows of the data")
        elif (fields["sim"], fields["stype"]) == ("ordinary", "i"):
            fields["_is_simple"] = self._is_simple()

    def _read_tilting(self) -> None:
        fields, tilt = self.fields, self._arguments.get("tilt")
        fields["theta"] = theta = self._numbers("theta").ravel()
        counts = np.ravel(fields["R"]).tolist()
        if not fields.get("_is_weighted") or len(fields["weights"]) != len(theta) + bool(counts[0]):
            raise damaged("`weights` does not have a row for each element of `theta`")
        is_smoothed = tilt is not None and (tilt.symbol() == "F" or tilt.loosely() is False)
        fields["_heading"] = tilted_heading(fields["sim"], not is_smoothed, counts, theta)

    def _is_simple(self) -> bool:
        """Only the call records it."""
        if (given := self._arguments.get("simple")) is None:
            return False
        if given.is_single():
            return bool(given.vector().item())
        if given.symbol() not in ("T", "F"):
            self.problems.append(
                "The call does not show the value of `simple`, which was taken as FALSE. If it "
                "was TRUE, use `replay(..., simple=True).result`."
            )
        return given.symbol() == "T"

    def _read_series(self) -> None:
        fields = self.fields
        fields["n_sim"] = int(self._whole_numbers("n.sim").item())
        fields["ran_args"] = self._parameter("ran.args")
        if fields["sim"] == "scramble":
            fields["norm"] = bool(self._numbers("norm").item())
        if fields["sim"] in ("fixed", "geom"):
            fields["l"] = block = self._numbers("l").item()
            fields["endcorr"] = bool(self._numbers("endcorr").item())
            if not 1 <= block < np.inf:
                raise damaged(f"its block length is {block}")
            if fields["sim"] == "fixed" and block % 1:
                self._forget_seed("Its fixed block length is not whole.")

    def _notice_joined_runs(self) -> None:
        """R's ``c`` keeps the call and the seed of the first run, and adds up `R`."""
        asked, count = self._arguments.get("R"), len(self.fields["t"])
        is_stated = asked is not None and asked.is_single() and asked.kind in ("INT", "REAL")
        if asked is not None and is_stated and asked.vector().item() != count:
            self._forget_seed(
                "It joins several runs, and R kept the seed of the first only."
                if asked.vector().item() < count
                else "It has fewer replicates than its call asked for, so it was edited."
            )

    def _forget_seed(self, reason: str) -> None:
        self.fields["seed"] = None
        self.problems += [reason, _WITHOUT_RESAMPLES]

    def _field(self, name: str) -> Value:
        if name not in self._saved:
            raise _lacks(name)
        return self._saved[name]

    def _parameter(self, name: str) -> Any:
        return self._saved[name].loosely() if name in self._saved else None

    def _choice(self, name: str, allowed: tuple[str, ...]) -> str:
        found = self._field(name).texts()
        if len(found) != 1 or found[0] not in allowed:
            raise RdsError(f"has a `{name}` that is none of {', '.join(allowed)}")
        return found[0]

    def _numbers(self, name: str) -> Floats:
        field = self._field(name)
        values = field.vector() if "factor" in field.classes or "Date" in field.classes else None
        values = np.asarray(field.python() if values is None else values)
        if field.kind in ("STR", "CPLX") or values.dtype.kind not in "biufO":
            raise RdsError(f"has a `{name}` that does not hold real numbers")
        return values.astype(np.float64)

    def _whole_numbers(self, name: str) -> Array:
        values = self._numbers(name)
        if not ((values >= 0) & (values < 2**53) & (values == np.floor(values))).all():
            raise RdsError(f"has a `{name}` that does not hold whole numbers")
        return values.astype(np.int64)

    def _per_observation(self, name: str, size: int) -> Floats:
        values = self._numbers(name)
        if values.shape[-1] != size or values.ndim > 2 or not np.isfinite(values).all():
            raise damaged(f"`{name}` does not have a number for each observation")
        return values


def _lacks(name: str) -> RdsError:
    return RdsError(f"is not a whole result of R's boot: it has no `{name}`")
