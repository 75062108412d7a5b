"""The programme cut in two, after Dantzig and Wolfe: items, and the rows that link them."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from xlproc.models.orders.milp.matrix import Floats, Kind, Matrix, Role, Structure
from xlproc.models.orders.search.params import SearchParams
from xlproc.models.orders.search.patterns.cuts import Separator
from xlproc.models.orders.search.patterns.passages import Passages
from xlproc.models.orders.search.patterns.pool import Pool
from xlproc.models.orders.search.patterns.pricing import Patterns, Pricing, Tariff
from xlproc.models.orders.search.patterns.tariffs import Prices, strict, tariff_at
from xlproc.models.orders.search.relaxation import Poll
from xlproc.models.orders.search.subproblem import (
    TOLERANCE,
    Mask,
    coefficients,
    least_by,
    marks,
    ranks,
    shared_label,
    times,
)


class Proof(NamedTuple):
    """A Lagrangian bound, and the prices that show it."""

    bound: float
    prices: Prices
    by_item: Floats  # the least that each item costs at those prices
    work: float


class Decomposition:
    """Each `patterned` item takes one pattern, which sets its columns. All others lie `outside`."""

    def __init__(
        self,
        matrix: Matrix,
        structure: Structure,
        poll: Poll,
        params: SearchParams,
        heavy: Mask | None = None,
    ) -> None:
        """The `heavy` items stay outside, and their lines are chosen along with the thresholds."""
        self.heavy = np.zeros(len(structure.wanted), bool) if heavy is None else heavy
        self.matrix, self.structure, self.poll, self.params = matrix, structure, poll, params
        self.most_branches = params.first_branches  # in a pricing, until the search has a plan
        self.table, self._strict = coefficients(matrix), strict(structure)
        about, row_item = matrix.columns_about, matrix.rows_about.item
        # An item's further column is not its own to set if a rule on several items counts it.
        counted = matrix.index[row_item[matrix.rows] < 0]
        self.owner = owner = about.item.copy()
        owner[counted[about.what[counted] == Kind.OTHER]] = -1
        is_gate = matrix.rows_about.what == Role.GATE
        is_own = (row_item >= 0) & (shared_label(matrix, owner) == row_item)
        self.passages = Passages(matrix, structure, owner)
        self.pool = Pool(matrix, structure, self.passages, is_own & ~is_gate)

        known = np.append(about.what == Kind.SURPLUS, False)
        known[np.concatenate([structure.amount, structure.switch, self.passages.sets.indices])] = 1
        self.patterned: Mask = ~structure.scheduled & (structure.wanted > 0)
        self.patterned[owner[(owner >= 0) & (~known[:-1] | (matrix.lower > 0))]] = False
        self.usual = np.zeros(len(self.patterned))  # what each item costs by itself
        self._widths = np.ones(len(self.patterned), np.intp)  # of each item's search
        self.surcharged = np.append(about.supplier, np.arange(about.supplier.max() + 1))  # whose
        tolls, surcharges = np.zeros(len(self.passages.gate)), np.zeros(len(self.surcharged))
        free = Prices(matrix.cost, tolls, 0.0, np.zeros(0), surcharges)
        least, found, _ = self._search(free, matrix.upper, singles=True)
        # An item under a rule that pricing knows nothing of is better left to the rows.
        best = least_by(self.pool.item, times(self.pool.points, matrix.cost), len(least))
        ruled = row_item[is_own & np.isin(matrix.rows_about.what, (Role.OTHER, Role.NEEDED))]
        self.patterned[ruled] &= (best <= found + params.most_misjudged * abs(found))[ruled]
        self.patterned &= np.isfinite(best) & ~self.heavy
        self.pool.keep(self.patterned[self.pool.item])
        self.usual[self.patterned] = np.abs(best[self.patterned])

        self.inside: Mask = np.append(self.patterned, False)[owner]
        is_heavy_line = np.append(self.heavy, False)[owner] & (matrix.upper <= 1)
        self.weighty: Mask = matrix.integral & ((about.item < 0) | is_heavy_line)  # to branch on
        self.is_worthwhile = self.inside[structure.amount].mean() >= params.least_patterned
        self.outside = np.flatnonzero(~self.inside)
        touched = abs(self.table) @ self.inside.astype(float) > 0
        self.linking = np.flatnonzero(~(touched & (is_own | is_gate)))
        self.outer_rows = np.flatnonzero(~touched[self.linking])  # those free of patterns
        self.links = self.table[self.linking]
        self.limits = matrix.row_lower[self.linking], matrix.row_upper[self.linking]
        sizes = np.append(best[np.isfinite(best)], matrix.cost[self.outside])
        self.total = float(np.abs(sizes).sum()) or 1.0  # roughly what a plan costs
        self.unit = self.total / (100 * len(self.usual))  # of money, in linear programmes
        free, least = (
            free._replace(duals=np.zeros(len(self.linking))),
            np.where(self.patterned, least, 0.0),
        )
        self.alone = Proof(self._bound(free, least, matrix.lower, matrix.upper), free, least, 0.0)
        self.is_small = len(self.passages.gate) <= params.small_passages
        self._find_choices((touched & (row_item >= 0))[self.linking])

    def _find_choices(self, ties: Mask) -> None:
        """The gates that are chosen first. A bundle's is not: further rows tie it to its items."""
        sizes, is_choice = abs(self.links), np.zeros(len(self.owner) + 1, dtype=bool)
        is_choice[self.passages.switch] = True
        may_be = (self.owner < 0) & (self.matrix.columns_about.what != Kind.TRUCK)
        is_choice &= np.append(may_be & (ties.astype(float) @ sizes == 0), False)
        self.choices = np.flatnonzero(is_choice).astype(np.int32)
        by_column = np.where(is_choice, np.cumsum(is_choice) - 1, -1)
        self.choice = by_column[self.passages.switch]  # by passage
        passage = np.flatnonzero(self.choice >= 0)
        self.to_choice = marks(passage, self.choice[passage], (len(self.choice), len(self.choices)))

    def apart(self, poll: Poll) -> Decomposition:
        """A copy for another thread. It shares nothing, as scipy may sort what it reads."""
        return deepcopy(self, {id(self.poll): poll})

    def rule_out(self, cost: float) -> bool:
        """Shut the thresholds that only a dearer plan could reach. Returns whether any were open.

        The relaxation would take a part of each, and so grant a rebate that no good plan earns.
        """
        matrix, upper = self.matrix, self.matrix.upper.copy()
        ceiling = (cost + TOLERANCE * abs(cost)) * matrix.cost_unit
        upper[[n for n, least in self.structure.thresholds.items() if least > ceiling]] = 0.0
        self.matrix = replace(matrix, upper=upper)
        return bool((upper < matrix.upper).any())

    @cached_property
    def scaled_links(self) -> tuple[Floats, csr_array]:
        """A factor for each linking row, and the rows times it, by column.

        A row then counts in the most that one item's need adds to it, which is what a fine is for.
        """
        structure, sizes, amounts = self.structure, abs(self.links), np.zeros(len(self.owner))
        amounts[structure.amount] = structure.wanted[structure.item] / structure.size
        size = csr_array(sizes.multiply(np.minimum(amounts, self.matrix.upper))).max(axis=1)
        size = np.where(size.toarray() > 0, size.toarray(), sizes.max(axis=1).toarray()).ravel()
        scale = 1 / np.where(size > 0, size, 1.0)
        return scale, csr_array(self.links.T.multiply(scale))

    def prices(self, duals: Floats, tolls: Floats, surcharges: Floats) -> Prices:
        """The prices that follow from duals of the linking rows, tolls and surcharges."""
        limits, gates = np.where(duals > 0, *self.limits), self.passages.gates
        duals, limits = (np.where(np.isfinite(limits), own, 0.0) for own in (duals, limits))
        tolls = tolls.clip(0.0)
        income = np.bincount(self.passages.gate, tolls, gates.shape[0]) @ gates
        on_columns, constants = np.split(surcharges, [len(income)])
        columns = self.matrix.cost - duals @ self.links - income + on_columns
        return Prices(columns, tolls, float(duals @ limits + constants.sum()), duals, surcharges)

    def between(self, start: Prices, goal: Prices, step: float) -> Prices:
        """The prices at that share of the way."""
        return self.prices(
            start.duals + step * (goal.duals - start.duals),
            start.tolls + step * (goal.tolls - start.tolls),
            start.surcharges + step * (goal.surcharges - start.surcharges),
        )

    def without_choices(self, prices: Prices) -> Prices:
        """Less the duals and tolls that the choice of gates settles by itself."""
        duals = prices.duals.copy()
        duals[self.outer_rows] = 0.0
        return self.prices(duals, np.where(self.choice < 0, prices.tolls, 0.0), prices.surcharges)

    @cached_property
    def separator(self) -> Separator:
        return Separator(self.matrix, self.structure, self.params)

    def pool_costs(self, prices: Prices) -> Floats:
        return np.asarray(self.pool.points @ prices.columns + self.pool.passes @ prices.tolls)

    def price(self, prices: Prices, lower: Floats, upper: Floats) -> Proof:
        """Pool each item's best patterns. The bound holds within these limits on the columns."""
        by_item, _, parts = self._search(prices, upper)
        work = self.params.pricing_work * (parts + 5000)
        return Proof(self._bound(prices, by_item, lower, upper), prices, by_item, work)

    def look_closer(self, proof: Proof) -> None:
        """From now on, search wider for the few items whose bounds are far under their patterns."""
        params, known = self.params, self.pool_costs(proof.prices)
        doubt = least_by(self.pool.item, known, len(self.usual)) - proof.by_item
        doubt[~self.patterned | (self._widths > 1)] = 0.0
        worst = np.argsort(-doubt, kind="stable")[: params.most_wide - (self._widths > 1).sum()]
        self._widths[worst[doubt[worst] > params.convergence * self.total]] = params.wide

    def _bound(self, prices: Prices, by_item: Floats, lower: Floats, upper: Floats) -> float:
        costs = prices.columns[self.outside]
        ends = np.where(costs < 0, upper[self.outside], lower[self.outside])
        ends[np.isinf(ends) & (np.abs(costs) < TOLERANCE * self.unit)] = 0.0  # a solver's rounding
        return float(prices.constant + costs @ ends + by_item.sum())

    def _search(
        self, prices: Prices, upper: Floats, singles: bool = False
    ) -> tuple[Floats, Floats, int]:
        """For each item a bound and the least cost found, and how many parts were open."""
        self.poll()
        structure, params, count = self.structure, self.params, len(self.usual)
        tariff, gain, credit = tariff_at(structure, self.passages, prices, upper, self.patterned)
        effort = self.usual * params.margin, self._widths, self.most_branches, params
        pricing = Pricing(structure, tariff, *effort)
        self._pool(pricing.patterns(params.patterns_per_pricing, singles), tariff, gain)
        if self._strict.high.any():
            self.poll()
            ruled, gain, _ = tariff_at(self._strict, self.passages, prices, upper, self.patterned)
            self._pool(Pricing(self._strict, ruled, *effort).patterns(params.beam), ruled, gain)
        if singles:  # a padded line for each supplier keeps the master from pricing goods below 0
            served = structure.wanted[structure.item]
            spare = (tariff.high - served) * tariff.unit
            part = np.flatnonzero((ranks(structure.supplier, -spare) == 0) & (spare > 0))[:, None]
            self.pool.add(Patterns(part, tariff.high[part], served[part]))
        firsts = np.flatnonzero(np.diff(structure.offer, prepend=-1))
        off = np.bincount(structure.item[firsts], np.maximum.reduceat(credit, firsts), count)
        own = np.unique(self.passages.sets.indices)
        off -= np.bincount(self.owner[own], prices.columns[own].clip(max=0.0), count)
        bound = np.where(self.patterned, pricing.bound - off, 0.0)
        return bound, pricing.best - off, int((tariff.high > 0).sum())

    def _pool(self, patterns: Patterns, tariff: Tariff, gain: Floats) -> None:
        """A line that gains by it is padded to its most."""
        pays = gain > self.usual[self.structure.item] * self.params.margin
        quantity = np.maximum(patterns.quantity, np.where(pays, tariff.high, 0.0)[patterns.part])
        self.pool.add(patterns._replace(quantity=quantity))
