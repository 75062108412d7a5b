"""Variables and constraints, written down once, to be handed to HiGHS as arrays or to PuLP.

Sums are arrays rather than PuLP expressions, as PuLP would take most of a formula's time limit
just to hold a large event.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlproc.models.orders.milp.matrix import Floats, Kind, Labels, Matrix, Role, Structure

Positions = NDArray[np.intp]


@dataclass(frozen=True, slots=True, eq=False)
class Sum:
    """A weighted sum of variables. In a constraint, each may stand only once."""

    columns: Positions
    weights: Floats

    @staticmethod
    def of(columns: Sequence[int] | Positions, weights: ArrayLike = 1.0) -> Sum:
        return Sum(np.asarray(columns, dtype=np.intp), _spread(weights, len(columns)))

    @staticmethod
    def total(sums: Iterable[Sum]) -> Sum:
        terms = [NOTHING, *sums]
        return Sum(
            np.concatenate([term.columns for term in terms]),
            np.concatenate([term.weights for term in terms]),
        )

    def __add__(self, other: Sum) -> Sum:
        return Sum.total((self, other))

    def __sub__(self, other: Sum) -> Sum:
        return self + other * -1

    def merged(self) -> Sum:
        """The same sum, with the weights of a repeated variable added up."""
        columns, where = np.unique(self.columns, return_inverse=True)
        return Sum(columns, np.bincount(where, self.weights, len(columns)).astype(float))

    def merged_by(self, row: Positions) -> tuple[Sum, Positions]:
        """Several sums, given which `row` each term is in, each of them merged."""
        keys, first, where = np.unique(row.astype(np.int64) << 32 | self.columns, True, True)
        weights = np.bincount(where, self.weights, len(keys)).astype(float)
        return Sum(self.columns[first], weights), row[first]

    def __mul__(self, factor: float | Floats) -> Sum:
        return Sum(self.columns, self.weights * factor)


NOTHING = Sum(np.empty(0, dtype=np.intp), np.empty(0))


class Names(NamedTuple):
    """What some variables or constraints are, and the ranks of whose alone each is."""

    name: str
    supplier: ArrayLike = -1
    item: ArrayLike = -1
    delivery: ArrayLike = -1


class _Block(NamedTuple):
    """Some columns or rows that were stated together."""

    names: Names
    what: Kind | Role
    number: int
    lower: ArrayLike
    upper: ArrayLike
    integral: ArrayLike = False


class Statement:
    """A minimisation over non-negative variables."""

    def __init__(self) -> None:
        self.objective = NOTHING
        self._columns: list[_Block] = []
        self._rows: list[_Block] = []
        self._terms: list[tuple[Positions, Sum]] = []  # each with its row
        self._zeros: list[Positions] = []
        self.width = self.height = 0

    def variables(self, names: Names, upper: Floats, integral: ArrayLike, kind: Kind) -> Positions:
        self._columns.append(_Block(names, kind, len(upper), 0.0, upper, integral))
        self.width += len(upper)
        return np.arange(self.width - len(upper), self.width)

    def add(
        self, names: Names, upper: float = 1.0, integral: bool = True, kind: Kind = Kind.OTHER
    ) -> Sum:
        """One new variable; by default a switch."""
        return Sum.of(self.variables(names, np.array([upper], dtype=float), integral, kind))

    def fix_at_zero(self, columns: Positions) -> None:
        self._zeros.append(columns)

    def at_most(
        self, names: Names, terms: Sum, limit: float = 0.0, role: Role = Role.OTHER
    ) -> None:
        self.between(names, terms, -math.inf, limit, None, role)

    def at_least(
        self, names: Names, terms: Sum, limit: float = 0.0, role: Role = Role.OTHER
    ) -> None:
        self.between(names, terms, limit, math.inf, None, role)

    def between(
        self,
        names: Names,
        terms: Sum,
        lower: ArrayLike,
        upper: ArrayLike,
        row: Positions | None = None,
        role: Role = Role.OTHER,
    ) -> None:
        """One constraint; or several, given which `row` each term is in."""
        number = 1 if row is None else max(int(row.max(initial=-1)) + 1, *_lengths(lower, upper))
        row = np.zeros_like(terms.columns) if row is None else row
        self._rows.append(_Block(names, role, number, lower, upper))
        self._terms.append((row + self.height, terms))
        self.height += number

    def column_names(self) -> list[str]:
        return [block.names.name for block in self._columns for _ in range(block.number)]

    def row_names(self) -> list[str]:
        return [block.names.name for block in self._rows for _ in range(block.number)]

    def structure(self) -> Structure | None:
        return None

    def matrix(self) -> Matrix:
        """The arrays, scaled for a solver."""
        return self.unscaled().scaled()

    def unscaled(self) -> Matrix:
        row = np.concatenate([NOTHING.columns, *(row for row, _ in self._terms)])
        terms = Sum.total(terms for _, terms in self._terms)
        order = np.flatnonzero(terms.weights)
        order = order[np.argsort(row[order], kind="stable")]
        upper = _gathered(self._columns, attrgetter("upper"))
        upper[np.concatenate([NOTHING.columns, *self._zeros])] = 0.0
        cost = np.bincount(self.objective.columns, self.objective.weights, self.width)
        return Matrix(
            cost=np.where(upper > 0, cost, 0.0),  # or an absurd price would spoil the scaling
            lower=np.zeros(self.width),
            upper=upper,
            integral=_gathered(self._columns, attrgetter("integral")) > 0,
            start=np.searchsorted(row[order], np.arange(self.height + 1)).astype(np.int32),
            index=terms.columns[order].astype(np.int32),
            value=terms.weights[order],
            row_lower=_gathered(self._rows, attrgetter("lower")),
            row_upper=_gathered(self._rows, attrgetter("upper")),
            columns_about=_labels(self._columns),
            rows_about=_labels(self._rows),
            structure=self.structure(),
        )


def _spread(values: ArrayLike, number: int) -> Floats:
    spread = np.empty(number)
    spread[:] = values
    return spread


def _lengths(*limits: ArrayLike) -> list[int]:
    return [int(np.size(limit)) if np.ndim(limit) else 0 for limit in limits]


def _gathered(blocks: list[_Block], fact: Callable[[_Block], ArrayLike]) -> Floats:
    facts, end = np.empty(sum(block.number for block in blocks)), 0
    for block in blocks:
        start, end = end, end + block.number
        facts[start:end] = fact(block)
    return facts


def _labels(blocks: list[_Block]) -> Labels:
    facts = ("what", "names.supplier", "names.item", "names.delivery")
    return Labels(*(_gathered(blocks, attrgetter(fact)).astype(np.int32) for fact in facts))
