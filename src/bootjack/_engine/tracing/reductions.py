"""Reductions of a column, as the measures of the kernels and arithmetic on them.

A polynomial in the observations and in statistics of the resample is summed without a second pass.
Write each fixed column as x = (x - m) + m, with m its mean in the resample, and multiply out. Each
term is then a number times a product of centred columns, whose mean is a central moment. A large
offset meets only other numbers, as in m - median, and never enters a sum of squares. The terms can
still cancel, as for the residuals of a nearly perfect fit; such a series is left to the function.
"""

import functools
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.tracing.stand_ins import (
    FLOAT,
    INTEGER,
    Column,
    Number,
    Several,
    Varying,
    apply,
    choose,
    elementwise,
    node_of,
    shared_rows,
)
from bootjack._engine.tracing.tape import Fixed, Obstacle, Reduction, Requirement

# For each product of centred columns, named by their nodes, its coefficient.
_Polynomial = dict[tuple[int, ...], Any]


def measure(kernel: str, columns: Sequence[Column], *parameters: float) -> Number:
    tape, rows = columns[0].tape, shared_rows(list(columns))
    for column in columns:
        if column.dtype != FLOAT and column.dtype.kind not in "biu":
            raise Obstacle(f"it reduces values of the type {column.dtype}")
    kept = tuple(tape.keep(column.fixed) for column in columns)
    return Number(tape, tape.node(Reduction(rows, kept, kernel, tuple(map(float, parameters)))))


def built_in(statistic: Statistic, *columns: Column) -> Any:
    for column, role in zip(columns, statistic.columns, strict=True):
        if role in ("weights", "magnitudes"):
            require(column, column.fixed.values >= 0, f"the {statistic.name} gets negative values")
    found = [measure(each.kernel, columns, *each.parameters) for each in statistic.measures]
    return (
        Several(Several.of(found).items.reshape(statistic.shape)) if statistic.shape else found[0]
    )


def require(column: Column, holds: Any, otherwise: str) -> None:
    column.tape.requirements.append(Requirement(column.rows, holds, otherwise))


def size(column: Column) -> Number:
    tape, rows = column.check().tape, column.rows
    if rows.selector is None:
        return Number(tape, tape.node(Reduction(rows, ())), INTEGER).as_python()
    whole = rows._replace(selector=None)
    return Number(tape, tape.node(Reduction(whole, (rows.selector,), "sum")), INTEGER).as_python()


def total(column: Column) -> Number:
    selector = column.tape.selector(column.rows)
    if isinstance(column.formula, Varying):
        count = size(column)
        found: Number = mean(column) * count
        return found if selector is None else choose(count > 0, found, 0.0)
    if selector is not None:
        zeroed = elementwise(column.tape, "where", np.where, selector, column.fixed, False)
        column = Column(column.tape, column.rows._replace(selector=None), zeroed)
    return measure("sum", [column]).like(np.ones(1, column.dtype).sum().dtype)


def mean(column: Column) -> Number:
    if isinstance(column.check().formula, Fixed):
        return measure("mean", [column])
    if (condition := _first_condition(column.formula)) is not None:
        return _mean_by_branch(column, condition)
    factors: dict[int, Column] = {}
    expanded = _expand(column.formula, column, factors)
    terms = [
        coefficient * _central_moment([factors[node] for node in product])
        if product
        else coefficient
        for product, coefficient in expanded.items()
        if len(product) != 1
    ]
    found: Any = functools.reduce(operator.add, terms)
    if not isinstance(found, Number):
        return Number(column.tape, node_of(column.tape, found))
    if len(terms) == 1:
        return found
    magnitude = functools.reduce(operator.add, map(abs, terms))
    is_accurate = (magnitude <= 1e6 * abs(found)) & (magnitude < np.inf)
    column.tape.accuracy_tests[found.node] = is_accurate.node
    if len(factors) == 1:
        return found
    # A resample with a perfect fit must give zero, and not a rounding error of either sign.
    return choose(abs(found) < 2.0**-48 * magnitude, 0.0, found)  # type: ignore[no-any-return]


def _first_condition(formula: Any) -> Fixed | None:
    if not isinstance(formula, Varying):
        return None
    if formula.operation == "where":
        return formula.operands[0]  # type: ignore[no-any-return]
    return next(filter(None, map(_first_condition, formula.operands)), None)


def _mean_by_branch(column: Column, condition: Fixed) -> Number:
    """Each branch of a `where` is summed over its own rows, since it may be NaN on the others."""

    def given(formula: Any, holds: bool) -> Any:
        if not isinstance(formula, Varying):
            return formula
        if formula.operation == "where" and formula.operands[0].node == condition.node:
            return given(formula.operands[1 if holds else 2], holds)
        return Varying(formula.operation, tuple(given(part, holds) for part in formula.operands))

    test, sums = Column(column.tape, column.rows, condition), []
    for holds in (True, False):
        branch = Varying("multiply", (given(column.formula, holds), 1.0))
        sums.append(total(Column(column.tape, column.rows, branch).where(test if holds else ~test)))
    return (sums[0] + sums[1]) / size(column)  # type: ignore[no-any-return]


def covariance(x: Column, y: Column, ddof: Any) -> Number:
    if isinstance(x.formula, Fixed) and isinstance(y.formula, Fixed) and type(ddof) is int:
        pair = sorted([x, y], key=lambda column: column.fixed.node)
        is_square = x.fixed.node == y.fixed.node and x.rows == y.rows
        return measure("var", [x], ddof) if is_square else measure("covariance", pair, ddof)
    count = size(x)
    free = apply("maximum", np.maximum, count - ddof, 0)
    found: Number = mean((x - mean(x)) * (y - mean(y))) * count / free
    return found


def deviation(x: Column, ddof: Any) -> Any:
    if isinstance(x.formula, Fixed) and type(ddof) is int:
        return measure("std", [x], ddof)
    return covariance(x, x, ddof) ** 0.5


def correlation(x: Column, y: Column) -> Any:
    if isinstance(x.formula, Fixed) and isinstance(y.formula, Fixed):
        return measure("correlation", sorted([x, y], key=lambda column: column.fixed.node))
    return covariance(x, y, 0) / deviation(x, 0) / deviation(y, 0)


def order_statistic(statistic: Statistic, column: Column) -> Any:
    """A quantile, also of shifted values; or the median of the distances from the median."""
    formula = column.check().formula
    if isinstance(formula, Fixed):
        return built_in(statistic, column)
    if (shifted := _shifted(formula, column)) is not None:
        return built_in(statistic, shifted[0]) + shifted[1]
    inner = formula.operands[0]
    if formula.operation == "absolute" and statistic.measures[0].kernel == "median":
        values, centre = inner.operands if inner.operation == "subtract" else (None, None)
        if isinstance(values, Fixed) and isinstance(centre, Number):
            own = Column(column.tape, column.rows, values)
            if centre.node == measure("median", [own]).node:
                return measure("mad", [own], 1)
    return built_in(statistic, column)  # which names the obstacle


def _shifted(formula: Varying, like: Column) -> tuple[Column, Number] | None:
    if formula.operation not in ("add", "subtract"):
        return None
    values, shift = formula.operands
    if not isinstance(values, Fixed) or not isinstance(shift, Number):
        return None
    shift = shift.like(FLOAT, "scalar")
    return Column(like.tape, like.rows, values), shift if formula.operation == "add" else -shift


def _expand(formula: Any, like: Column, factors: dict[int, Column]) -> _Polynomial:
    if isinstance(formula, Fixed):
        column = factors[formula.node] = Column(like.tape, like.rows, formula)
        return {(formula.node,): 1.0, (): mean(column)}
    if not isinstance(formula, Varying):
        return {(): formula.like(FLOAT, "scalar") if isinstance(formula, Number) else formula}
    if formula.operation == "absolute":
        raise Obstacle("it sums the distances from a statistic of the resample")
    parts = [_expand(operand, like, factors) for operand in formula.operands]
    if formula.operation == "multiply":
        return functools.reduce(_product, parts)
    combine = operator.add if formula.operation == "add" else operator.sub
    first, second = parts
    return first | {key: combine(first.get(key, 0.0), value) for key, value in second.items()}


def _product(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    found: _Polynomial = {}
    for left, a in first.items():
        for right, b in second.items():
            if len(key := tuple(sorted(left + right))) > 4:
                raise Obstacle("it multiplies more than four centred values")
            found[key] = found[key] + a * b if key in found else a * b
    return found


def _central_moment(factors: list[Column]) -> Number:
    if len(factors) == 2:
        return covariance(factors[0], factors[1], 0)
    if len({factor.fixed.node for factor in factors}) == 1:
        return measure("central_moment", factors[:1], len(factors))
    return measure(f"comoment{len(factors)}", factors)
