"""Linear regression, whose outputs depend on how many columns it is given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bootjack._engine.runtime import options
from bootjack._engine.statistics.catalogue import described
from bootjack._engine.statistics.statistic import Statistic


@dataclass(frozen=True, repr=False)
class Regression(Statistic):
    """It has no measures until it is fitted."""

    intercept: bool = True
    names: tuple[str, ...] | None = None

    def titled(self, titles: Sequence[object]) -> "Regression":
        """With the predictors called as their columns are, unless that would be ambiguous."""
        names = tuple(
            title if isinstance(title, str) and title else f"x{i}"
            for i, title in enumerate(titles[1:], 1)
        )
        is_clear = len({*names, "intercept"}) == len(titles)
        return replace(self, names=names) if self.names is None and is_clear else self

    def fitted(self, n_columns: int) -> Statistic:
        if n_columns < 2:
            raise ValueError(
                f"the {self.name} takes the response and then each predictor, such as "
                "`(y, x1, x2)` or `(y, *X.T)`, but got one sample"
            )
        names = [f"x{i}" for i in range(1, n_columns)] if self.names is None else self.names
        if len(names) != n_columns - 1:
            raise ValueError(f"there are {len(names)} `names` for {n_columns - 1} predictors")
        measures = tuple(
            described("coefficient", number, self.intercept, label=label).measures[0]
            for number, label in enumerate(["intercept"] * self.intercept + list(names))
        )
        columns = ("response",) + ("predictors",) * len(names)
        return replace(self, measures=measures, shape=(len(measures),), columns=columns)


def linear_regression(*, intercept: bool = True, names: Sequence[str] | None = None) -> Statistic:
    """The least-squares coefficients of a response on any number of predictors, all paired.

    The samples are the response and then each predictor: ``(y, x1, x2)``, or ``(y, *X.T)``. The
    intercept comes first, unless `intercept` is False. `names` label the predictors, which
    otherwise have the names of their pandas or Polars series, or x1, x2 and so on.

    Notes
    -----
    Whole cases are resampled, so the errors need not have equal variances. On a resample whose
    predictors are collinear, every coefficient is NaN, and the result's `status` says so.
    """
    intercept = options.flag("intercept", intercept)
    if isinstance(names, str):
        raise TypeError(f"`names` must list a name for each predictor; got {names!r}")
    listed = None if names is None else tuple(map(str, names))
    if listed and len({*listed, *["intercept"] * intercept}) < len(listed) + intercept:
        raise ValueError(f'`names` must differ from each other and from "intercept"; got {listed}')
    columns = ("response", "predictors")
    return Regression("linear regression", (), columns=columns, intercept=intercept, names=listed)
