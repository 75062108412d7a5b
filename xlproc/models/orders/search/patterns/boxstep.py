"""The best prices, from the master with all gates free and a row for every passage.

Left to itself that master needs many seconds, as its prices leap about and call for ever more
patterns. So, as in the boxstep method of Marsten, Hogan and Blankenship, its fines are set to hold
each price near the best so far.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlproc.models.orders.milp.matrix import Floats
from xlproc.models.orders.search.patterns.decomposition import Decomposition, Proof
from xlproc.models.orders.search.patterns.master import Master
from xlproc.models.orders.search.patterns.tariffs import Prices
from xlproc.models.orders.search.subproblem import Mask, least_by, times


class Step(NamedTuple):
    proof: Proof  # the best so far
    opening: Floats  # of the gates in this step's mix, with fractions


class Boxstep(Master):
    def __init__(self, split: Decomposition) -> None:
        super().__init__(split)
        self.ignores = split.passages.is_own | _implied(split)
        self._leaning = np.zeros(len(split.linking))  # the duals of each row's cuts, at the best

    def steps(self, best: Proof) -> Iterator[Step]:
        """For as long as they pay."""
        split, params, idle, taken = self._split, self._params, 0, 0
        while idle < params.idle_steps and self._step(best.prices):
            before, old, moved, step = best, best.prices, self.prices, 1.0
            if (proof := self._proof(moved)).bound < best.bound:  # it went too far
                proof, step = self._proof(split.between(old, moved, 0.5)), 0.5
            if proof.bound > best.bound:
                best = proof
                self._leaning += step * (self._cut_duals - self._leaning)
            if (taken := taken + 1) >= params.awaited_steps:  # cuts would hold the search up
                self._cut()
            idle = 0 if best.bound > before.bound + params.convergence * split.total else idle + 1
            yield Step(best, self.values()[split.choices])

    def _proof(self, prices: Prices) -> Proof:
        proof = self._split.price(prices, self.lower, self.upper)
        self._split.look_closer(proof)
        return proof

    def _step(self, prices: Prices) -> bool:
        """Find the best prices within a step of these, for the patterns known."""
        split, pool = self._split, self._split.pool
        worth = least_by(pool.item, split.pool_costs(prices), len(split.usual))
        worth += self._params.worth_step * (split.usual + split.unit)
        # No item is to be worth more, so no toll is needed to keep out the dearer patterns.
        is_new = times(pool.points, prices.columns) <= worth[pool.item]
        is_new[self.patterns] = False
        self._add(np.flatnonzero(is_new))
        self._state(np.flatnonzero((is_new @ pool.passes > 0) & ~self.ignores))
        duals = prices.duals / self._scale + self._leaning
        self._set_fines(self._reach + duals, worth[self._items], self._reach - duals)
        if (cost := self._lp.solve()) is None or cost == np.inf:
            return False
        self._read(cost)
        return True

    @cached_property
    def _reach(self) -> Floats:
        """By linking row, how far a step may move its dual."""
        split, told = self._split, self._split.structure
        units, sizes = told.wanted[told.item].clip(told.low, told.high), np.ones(len(split.owner))
        has_surplus = told.surplus >= 0
        sizes[told.surplus[has_surplus]] = (units / told.surplus_size)[has_surplus]
        sizes[told.amount] = units / told.size
        entries = abs(self._by_column)
        adds, costs = (sizes * split.inside) @ entries, split.usual[split.owner] * split.inside
        reach = self._params.dual_step * costs @ entries.sign() / np.where(adds, adds, np.inf)
        return np.where(reach > 0, reach, self._params.fine * split.total)


def _implied(split: Decomposition) -> Mask:
    """The passages whose parts all pass a narrower gate too, as a supplier's pass a lot's."""
    passages, is_chosen = split.passages, split.choice >= 0
    parts, width = passages.of_part.sum(axis=0), np.bincount(passages.gate)[passages.gate]
    shared = (passages.of_part.T @ passages.of_part).tocoo()
    wide, narrow = shared.row, shared.col
    within = (shared.data == parts[wide]) & is_chosen[wide] & is_chosen[narrow]
    within &= (width[narrow] > 1) & (width[narrow] < width[wide])
    return np.bincount(wide[within], minlength=len(parts)) > 0
