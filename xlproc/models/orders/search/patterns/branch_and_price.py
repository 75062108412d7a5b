"""Branch and price over gates, thresholds and fleets: slow, but sure, and its bound is true.

At a leaf the bound is so near the best plan that reduced costs shut most parts, and HiGHS can
settle what is left of the exact model.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from xlproc.models.orders.milp.matrix import Floats, Matrix
from xlproc.models.orders.search.incumbent import Incumbent
from xlproc.models.orders.search.neighbourhoods import complete, solve_around
from xlproc.models.orders.search.patterns.decomposition import Decomposition, Proof
from xlproc.models.orders.search.patterns.master import Master
from xlproc.models.orders.search.patterns.selection import select
from xlproc.models.orders.search.patterns.tariffs import Prices, affordable, tariff_at
from xlproc.models.orders.search.subproblem import WHOLE, with_rows
from xlproc.models.orders.search.tree import Brancher, Tree


class BranchAndPrice:
    def __init__(self, incumbent: Incumbent, split: Decomposition, prices: Prices) -> None:
        self._incumbent, self._split, matrix = incumbent, split, split.matrix
        self._master = Master(split, prices)
        self._master.proves = True
        self._seen: set[bytes] = set()
        brancher = Brancher(matrix, split.weighty, self._master, split.params)
        brancher.urgent = ~brancher.urgent  # a heavy item's lines, which raise the bound most
        self.tree = Tree(brancher, settle=self._settle)

    def advance(self, work: float) -> None:
        incumbent, master, params = self._incumbent, self._master, self._split.params
        until = master.work + work
        while leaf := self.tree.next_leaf(incumbent.cutoff, until):
            key = leaf.values[self._split.weighty].round().astype(np.int64).tobytes()
            if key not in self._seen and master.cost < incumbent.cost and not master.is_broken:
                self._seen.add(key)
                select(incumbent, self._split, master, 0)
                master.other_work += params.highs_work / 4

    def _settle(self) -> float:
        """Look for the best plan within the master's limits. Gives a bound for them."""
        incumbent, master, params = self._incumbent, self._master, self._split.params
        proof, cutoff = master.refine(), incumbent.cutoff
        if not 0 < cutoff - proof.bound < params.leaf_slack * abs(cutoff) < math.inf:
            return proof.bound
        master.other_work += params.highs_work
        matrix = narrowed(self._split, proof, master.lower, master.upper, cutoff)
        point, least = solve_around(
            incumbent, matrix, np.full(len(matrix.cost), np.nan), cutoff=cutoff
        )
        complete(incumbent, point)
        return least


def narrowed(
    split: Decomposition, proof: Proof, lower: Floats, upper: Floats, cutoff: float
) -> Matrix:
    """The programme within these limits, less what the proof shows to cost more than `cutoff`."""
    matrix, structure, passages, prices = (
        split.matrix,
        split.structure,
        split.passages,
        proof.prices,
    )
    slack = cutoff - proof.bound + 1e-9 * split.total
    tariff, _, credit = tariff_at(structure, passages, prices, upper, split.patterned)
    budget = proof.by_item + np.bincount(structure.item, credit, len(split.usual)) + slack
    own = np.unique(passages.sets.indices)
    budget -= np.bincount(split.owner[own], prices.columns[own].clip(max=0.0), len(budget))
    most, upper = np.full(len(upper), np.inf), upper.copy()
    amounts = affordable(structure, tariff, budget) / structure.size
    most[structure.amount] = np.where(split.patterned[structure.item], amounts, np.inf)
    dear = split.outside[prices.columns[split.outside] > WHOLE * split.unit]
    most[dear] = lower[dear] + slack / prices.columns[dear]
    upper = np.minimum(upper, np.where(matrix.integral, np.floor(most + WHOLE), most))

    # No item costs less at these prices than pricing found, which the relaxation cannot see.
    inside, count = np.flatnonzero(split.inside), len(split.usual)
    costs = csr_array((prices.columns[inside], (split.owner[inside], inside)), (count, len(upper)))
    tolls = csr_array(
        (prices.tolls, (passages.item, passages.gate)), (count, passages.gates.shape[0])
    )
    rows = csr_array(csr_array(costs + tolls @ passages.gates)[split.patterned] / split.unit)
    least = proof.by_item[split.patterned] / split.unit - WHOLE
    return with_rows(replace(matrix, lower=lower.copy(), upper=upper), rows, least, least + np.inf)
