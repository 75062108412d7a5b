"""A mixed-integer programme as plain arrays, and what a solver makes of it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlproc.control import Control, Status
from xlproc.models.orders.milp.schedule import Schedule

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]


class Kind(IntEnum):
    """What a column stands for."""

    QUANTITY = 0  # packs bought in one part
    STEP = 1  # switch: the offer's quantity lies on that stretch of its ladder
    TRUCK = 2  # a count of trucks
    USED = 3  # switch: the supplier gets an order
    OTHER = 4
    SURPLUS = 5  # what a part holds beyond the need
    FLOW = 6  # what a part gives to one need, of an item that has several
    DELIVERY = 7  # switch: the delivery is made


class Role(IntEnum):
    """What a row does."""

    OTHER = 0
    LADDER = 1  # keeps an offer's quantity on one stretch, and a part's surplus within it
    COVER = 2  # meets an item's needs
    GATE = 3  # states one of the structure's gates
    LOAD = 4  # fits a delivery's weight, volume or pallets into its trucks
    NEEDED = 5  # a share or average once more, for the needed units alone
    CUT = 6  # a valid inequality: it cuts off no plan


class Labels(NamedTuple):
    """What each column or row is, and whose alone: a rank, or -1 for none."""

    what: Indices
    supplier: Indices
    item: Indices
    delivery: Indices

    def take(self, chosen: NDArray[Any]) -> Labels:
        return Labels(*(label[chosen] for label in self))


@dataclass(frozen=True, eq=False)
class Gate:
    """These parts can be bought only if the columns add up to at least 1."""

    columns: Indices
    parts: Indices


@dataclass(frozen=True, eq=False)
class Claim:
    """A row that keeps what these columns claim, such as a rebate, within one supplier's goods.

    Each column is 0 unless its switch is on, and at most one switch is.
    """

    row: int
    columns: Indices
    switches: Indices


@dataclass(frozen=True, eq=False)
class Structure:
    """What the order model's columns mean, for a search. Arrays are by part, up to `wanted`.

    A part is one stretch of an offer's ladder on one delivery. An offer uses at most one stretch,
    and its parts there add up to a quantity from `low` to `high`. An item that is not `scheduled`
    has one need and one part for each stretch. Any quantities that reach its `wanted`, with their
    switches on and the rest put into a `surplus` column, keep its LADDER and COVER rows.
    """

    amount: Indices  # column; its upper limit is 0 where a rule shuts the part
    switch: Indices  # column, or -1 where the stretch starts from nothing
    surplus: Indices  # column, or -1 where nothing depends on which part holds the surplus
    offer: Indices  # rising, so that an offer's parts stand together
    supplier: Indices
    item: Indices
    delivery: Indices
    low: Floats
    high: Floats
    pack: Floats  # the quantity is a multiple of this; 0 for any fraction
    size: Floats  # the quantity that a 1 in its amount column stands for
    surplus_size: Floats  # likewise for its surplus column
    wanted: Floats  # by item
    scheduled: NDArray[np.bool_]  # by item
    may_fall_short: bool  # items compete for supply, so that some will get less than `wanted`
    gates: tuple[Gate, ...]
    claims: tuple[Claim, ...]
    spare: tuple[Indices, Indices]  # all surplus columns, and their parts: a part may have several
    # What the rules on single items imply. Every plan keeps to it, and the rows still say so.
    fewest: Floats  # suppliers, by item, each with a `token` quantity
    token: Floats
    most: Floats  # suppliers, by item
    least_share: Floats  # by part: of the item, for its supplier if that gets any
    most_share: Floats  # by part: of the item's needed units
    schedule: Schedule
    # By switch, such as a rebate's: what any plan that has it on must cost, in the buyer's money.
    thresholds: dict[int, float]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise cost·x with lower ≤ x ≤ upper and row_lower ≤ Ax ≤ row_upper. A is stored by row."""

    cost: Floats
    lower: Floats
    upper: Floats
    integral: NDArray[np.bool_]
    start: Indices  # one more than there are rows
    index: Indices
    value: Floats
    row_lower: Floats
    row_upper: Floats
    columns_about: Labels  # `what` is a Kind
    rows_about: Labels  # `what` is a Role
    structure: Structure | None = None
    cost_unit: float = 1.0  # what a cost of 1 stands for
    strict: bool = False  # solve with the tightest tolerances: the usual ones have misled

    @property
    def rows(self) -> NDArray[np.intp]:
        """The row of each entry of `index` and `value`."""
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.start))

    @property
    def is_lopsided(self) -> bool:
        """Whether, once scaled, some row still spans more than eight powers of ten."""
        return bool(np.abs(self.value).min(initial=1.0) < 1e-2)

    def scaled(self) -> Matrix:
        """The same programme with no trace of its units, as solvers' tolerances are absolute."""
        sizes, filled = np.abs(self.value), np.diff(self.start) > 0
        row_unit = np.ones(len(self.row_lower))
        if filled.any():
            firsts = self.start[:-1][filled]
            least, most = np.minimum.reduceat(sizes, firsts), np.maximum.reduceat(sizes, firsts)
            row_unit[filled] = _unit(least, most / 1e6)
        costs = np.abs(self.cost[self.cost != 0])
        cost_unit = float(_unit(costs.min(), costs.max() / 1e7)) if costs.size else 1.0
        return replace(
            self,
            cost=self.cost / cost_unit,
            value=self.value / row_unit[self.rows],
            row_lower=self.row_lower / row_unit,
            row_upper=self.row_upper / row_unit,
            cost_unit=self.cost_unit * cost_unit,
        )


def _unit(least: Floats, floor: Floats) -> Floats:
    """A power of two, so that dividing by it is exact, near `least` but not far under `floor`."""
    return np.exp2(np.floor(np.log2(np.maximum(least, floor))))


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best point found, if any, and a true bound on cost·x: infinite if there is no point."""

    values: Floats | None
    bound: float
    status: Status

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


# Takes the matrix, a control, the relative gap, a seed and perhaps a point to start from. That
# point may break rows, and has NaN in every column that is left to the engine to fill in.
Engine = Callable[[Matrix, Control, float, int, Floats | None], Outcome]
