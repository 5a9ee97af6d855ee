"""Results of R's boot, from a file or from a live session."""

import io
import os
from pathlib import Path
from typing import Any, BinaryIO

from bootjack._engine.runtime import options
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import warn
from bootjack.r._resampling.result import Boot
from bootjack.r._resampling.statistic import RStatistic
from bootjack.r._saved.fields import SavedFields
from bootjack.r._saved.parser import parse
from bootjack.r._saved.stream import Allowance, RdsError, Text, open_stream
from bootjack.r._saved.values import NoEquivalentError, Value

# The ways in which the parser, NumPy and pandas refuse what is not as it was declared.
_MALFORMED = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    NameError,
    NoEquivalentError,
    RuntimeError,
    StopIteration,
    TypeError,
    ValueError,
)


def read_rds(
    file: str | os.PathLike[str] | BinaryIO | bytes,
    statistic: StatisticLike | None = None,
    *,
    max_bytes: int = 2**30,
) -> Boot:
    """Opens a result of R's boot package that ``saveRDS`` wrote. It needs the ``rds`` extra, not R.

    Parameters
    ----------
    file
        A path, a file open for binary reading, or its bytes.
    statistic
        The statistic in Python. BCa needs it where R would call its own: with ``stype="w"``,
        permutations, or fewer replicates than observations. `replay` checks it.
    max_bytes
        A file is refused if its contents, once decompressed and expanded, take more than this.

    Notes
    -----
    The replicates, data, strata, weights, seed and scheme are read. R code is never run, so the
    functions in the file are left out. A data frame becomes pandas', and other data an array.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.boot_ci(bj.r.read_rds("out.rds"), type="bca")  # doctest: +SKIP
    """
    if isinstance(file, str | os.PathLike):
        with Path(file).expanduser().open("rb") as opened:
            return _read(opened, repr(os.fspath(file)), statistic, max_bytes)
    if isinstance(file, bytes | bytearray | memoryview):
        file = io.BytesIO(file)
    if not hasattr(file, "read") or not isinstance(file.read(0), bytes):
        raise TypeError(
            "`file` must be a path, a file opened with 'rb', or bytes; got "
            f"{type(file).__name__}. For an object of rpy2, use `from_rpy2`."
        )
    return _read(file, "the file", statistic, max_bytes)


def from_rpy2(
    boot_out: Any, statistic: StatisticLike | None = None, *, max_bytes: int = 2**30
) -> Boot:
    """Converts a result of R's boot package that rpy2 holds. The options are `read_rds`'s.

    Notes
    -----
    R serializes the object as ``saveRDS`` would, and that is read. The result does not need R.

    Examples
    --------
    >>> import bootjack as bj
    >>> from rpy2 import robjects  # doctest: +SKIP
    >>> robjects.r("out <- boot::boot(1:9, function(d, i) mean(d[i]), 99)")  # doctest: +SKIP
    >>> out = bj.r.from_rpy2(robjects.r["out"])  # doctest: +SKIP
    """
    if not hasattr(boot_out, "__sexp__"):
        raise TypeError(
            f"`boot_out` must be an R object of rpy2; got {type(boot_out).__name__}. Fetch it with "
            "rpy2's conversion to NumPy and pandas switched off."
        )
    # rpy2 pickles an object as R's serialization of it, with any Python attributes after that.
    state = boot_out.__getstate__()
    serialized = state[0] if isinstance(state, tuple) else state
    return _read(io.BytesIO(serialized), "the R object", statistic, max_bytes)


def _read(file: BinaryIO, name: str, statistic: StatisticLike | None, max_bytes: int) -> Boot:
    allowance = Allowance(options.integer("max_bytes", max_bytes, 1))
    function = None if statistic is None else RStatistic(statistic, {}).compiled or statistic
    try:
        contents = parse(stream := open_stream(file, allowance), allowance)
        value = Value(contents.object, allowance, contents.extra.encoding)
        saved = SavedFields(value, is_rounded=isinstance(stream, Text))
    except RdsError as error:
        raise ValueError(f"{name} {error}") from None
    except _MALFORMED as error:
        detail = f" ({str(error)[:200]})" if str(error) else ""
        raise ValueError(f"{name} is damaged: it is not laid out as R writes{detail}") from error
    warn(list(dict.fromkeys(saved.problems)))
    return Boot(statistic=function, **saved.fields)
