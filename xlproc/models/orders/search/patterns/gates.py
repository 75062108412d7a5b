"""Which gates to open, such as which suppliers to use, by Benders decomposition.

A row for each item and gate would make the master far too slow. But at fixed prices each item
simply takes its cheapest ways as far as their gates are open, and what it would pay to have a gate
opened further, its toll, follows at once. So a small programme over the gates alone will do.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from xlproc.models.orders.milp.matrix import Floats, Indices
from xlproc.models.orders.search.incumbent import Incumbent
from xlproc.models.orders.search.neighbourhoods import solve_around
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.tariffs import Prices
from xlproc.models.orders.search.patterns.ways import Ways, supply
from xlproc.models.orders.search.relaxation import Relaxation
from xlproc.models.orders.search.subproblem import programme, with_rows


class GateChoice:
    """Its columns are those outside the patterns, then the cost of each group of items."""

    def __init__(self, split: Decomposition, prices: Prices, near: Floats) -> None:
        """It keeps the prices that it cannot settle itself. `near` is a first guess."""
        self._split, self._params, matrix = split, split.params, split.matrix
        self._fixed = prices = split.without_choices(prices)
        self._ways, outside = Ways(split, prices), split.outside
        self.rounds = self._params.benders_rounds  # of cuts, in each solve
        self._count, self._groups = len(split.choices), self._ways.group.max() + 1
        self._places = np.searchsorted(outside, split.choices).astype(np.int32)
        rows = split.links[split.outer_rows][:, outside]
        self._small = programme(
            np.append(prices.columns[outside] / split.unit, np.ones(self._groups)),
            np.append(matrix.lower[outside], np.zeros(self._groups)),
            np.append(matrix.upper[outside], np.full(self._groups, np.inf)),
            hstack([rows, csr_array((rows.shape[0], self._groups))], "csr"),
            *(limit[split.outer_rows] for limit in split.limits),
        )
        # The columns that cuts are about.
        self._cut = np.append(self._places, len(outside) + np.arange(self._groups))
        self._lp = Relaxation(self._small, split.poll, self._params)
        self._supply = supply(split)
        self._supplied = self._supply @ split.to_choice
        self._tolls: list[csr_array] = []  # behind the cuts, by row and passage
        self._rows: list[tuple[csr_array, Floats]] = []  # the cuts, with their upper limits
        nested = _nested(split)
        self.require(nested, np.zeros(len(nested)))
        self._core = near.copy()
        self._cut_cost(near, np.append(near, np.full(self._groups, -split.total / split.unit)))

    @property
    def work(self) -> float:
        return self._lp.work + self._ways.work

    def limit(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        places = np.searchsorted(self._split.choices, columns).astype(np.int32)
        self._lp.limit(self._places[places], lower, upper)
        self._core[places] = self._core[places].clip(lower, upper)

    def values(self) -> Floats:
        point = np.zeros(len(self._split.matrix.cost))
        point[self._split.choices] = self._lp.values()[self._places]
        return point

    def solve(self, cutoff: float = math.inf) -> float | None:
        """An estimate of the cost, less a constant."""
        rounds = self.rounds
        while (cost := self._lp.solve()) is not None and cost < math.inf:
            point, rounds = self._lp.values()[self._cut], rounds - 1
            opening = point[: self._count]
            # Cuts at a point between this one and the earlier ones keep it from leaping about.
            self._core += (opening - self._core) / 2
            cuts = (self._cut_cost(at, point) for at in (self._core, opening) if rounds >= 0)
            if not self._cut_supply(opening) | any(cuts):
                return cost * self._split.unit
        return cost

    def estimate(self, opening: Floats) -> float:
        """The cost with just these gates open, less a constant."""
        self.limit(self._split.choices, opening, opening)
        cost = self.solve()
        return math.inf if cost is None else cost

    def prices(self) -> Prices:
        """Those behind the last solve."""
        split, duals = self._split, self._fixed.duals.copy()
        own, cuts = np.split(self._lp.duals() * split.unit, [len(split.outer_rows)])
        duals[split.outer_rows] = own
        tolls = self._fixed.tolls - cuts @ vstack(self._tolls)
        return split.prices(duals, tolls, self._fixed.surcharges)

    def require(self, rows: Floats, least: Floats) -> None:
        """Add rows on the gates that have no tolls behind them."""
        self._add(csr_array(rows), least, csr_array((len(least), len(self._split.choice))))

    def whole(self, incumbent: Incumbent) -> Floats | None:
        """A whole opening from HiGHS, which is slower than a dive but seldom stuck."""
        rows, upper = zip(*self._rows, self._as_rows(self._supplied, 1 - 1e-9), strict=True)
        limits = np.concatenate(upper)
        matrix = with_rows(self._small, vstack(rows, "csr"), limits - np.inf, limits)
        matrix = replace(matrix, integral=np.isin(np.arange(len(matrix.cost)), self._places))
        unknown = np.full(len(matrix.cost), np.nan)
        point, _ = solve_around(incumbent, matrix, unknown, is_first_enough=True)
        return None if point is None else point[self._places].round() + 0.0

    def _cut_supply(self, opening: Floats) -> bool:
        """Add rows for the items that this opening leaves furthest short."""
        lack = 1 - self._supplied @ opening
        worst = np.argsort(-lack, kind="stable")[: self._params.supply_rows]
        if not len(worst := worst[lack[worst] > 1e-5]):
            return False
        return self._add(self._supplied[worst], np.full(len(worst), 1 - 1e-9), self._supply[worst])

    def _cut_cost(self, opening: Floats, point: Floats) -> bool:
        """Add those cuts for this opening that the point breaks."""
        split, group, item = self._split, self._ways.group, self._split.passages.item
        worth, tolls = (own / split.unit for own in self._ways.at(opening))
        paid, least = np.flatnonzero(tolls), np.bincount(group, worth)
        cells = group[item[paid]] * self._count + split.choice[paid]
        slopes = np.bincount(cells, tolls[paid], self._groups * self._count)
        rows = np.hstack([slopes.reshape(self._groups, self._count), np.eye(self._groups)])
        excess = (least - rows @ point).clip(0.0)
        if excess.sum() * split.unit <= self._params.convergence * split.total:
            return False
        cuts = excess > 1e-3 * excess.max()
        by_row = csr_array((tolls[paid], (group[item[paid]], paid)), (self._groups, len(item)))
        return self._add(csr_array(rows[cuts]), least[cuts], by_row[cuts])

    def _add(self, rows: csr_array, least: Floats, tolls: csr_array) -> bool:
        self._rows.append(self._as_rows(rows, least))
        self._lp.add_rows(*self._rows[-1])
        self._tolls.append(tolls)
        return True

    def _as_rows(self, rows: csr_array, least: Floats | float) -> tuple[csr_array, Floats]:
        entries, count = (-rows.data, self._cut[rows.indices], rows.indptr), rows.shape[0]
        return csr_array(entries, (count, self._cut[-1] + 1)), np.zeros(count) - least


def _nested(split: Decomposition) -> Floats:
    """Rows that open a gate for one item only if a wider one is open, such as its supplier's."""
    is_lone = split.to_choice.sum(axis=0) == 1
    behind = split.passages.of_part @ split.to_choice
    shared, same = (behind[:, is_lone].T @ behind).toarray(), np.eye(len(is_lone))
    lone, wider = np.nonzero((shared == behind.sum(axis=0)[is_lone, None]) & ~is_lone)
    return np.asarray(same[wider] - same[is_lone][lone])
