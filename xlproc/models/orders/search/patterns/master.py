"""The relaxation in which each item takes a mix of its patterns, solved by column generation.

It starts with no patterns, gates or cuts, and takes in what its solutions call for. Its rows may be
broken at a fine, so that it always has a point, and prices that lead towards a plan.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from xlproc.models.orders.milp.matrix import Floats, Indices
from xlproc.models.orders.search.patterns.decomposition import Decomposition, Proof
from xlproc.models.orders.search.patterns.tariffs import Prices
from xlproc.models.orders.search.relaxation import Relaxation
from xlproc.models.orders.search.subproblem import (
    WHOLE,
    Mask,
    Positions,
    least_by,
    programme,
    ranks,
    times,
)

# No weight passes 1. But with any limit at all, the dual simplex method can skip its first phase.
MOST_WEIGHT = 2.0
FREE = -1  # an item that is not held to a pattern


class Master:
    """Columns are numbered as in the whole programme, and so are the points that it gives."""

    def __init__(self, split: Decomposition, prices: Prices | None = None) -> None:
        self._split, self._params, matrix = split, split.params, split.matrix
        self.lower, self.upper = matrix.lower.copy(), matrix.upper.copy()
        self.proves = False  # whether `solve` gives a true bound, or the cost of the best mix
        self.ignores = np.zeros(len(split.choice), dtype=bool)  # passages that need no further row
        self.patterns: Positions = np.zeros(0, np.intp)  # those of the pool that are columns
        self.weights = np.zeros(0)
        prices = prices or split.alone.prices
        self.prices = split.prices(prices.duals, 0 * prices.tolls, prices.surcharges)
        self.cost = self.fines = math.inf  # of the last mix
        self.is_broken = True  # whether it pays a fine
        self._stated = np.zeros(0, np.intp)  # the passages that have rows
        self._is_shut = np.zeros(0, dtype=bool)  # by pattern
        self._items, self.other_work = np.flatnonzero(split.patterned), 0.0
        self.held = np.full(len(split.patterned), FREE)  # by item, the one pattern that it may take
        self._worth = np.zeros(len(split.patterned))

        outside, self._scale, self._by_column = split.outside, *split.scaled_links
        one_each = np.ones(len(self._items))
        lower, upper = (np.append(limit * self._scale, one_each) for limit in split.limits)
        self._height = len(lower)
        same, can_pass = eye_array(self._height, format="csc"), np.isfinite(split.limits[1])
        slack = hstack([same[:, lower > -np.inf], -same[:, np.flatnonzero(can_pass)]])
        real = vstack([self._by_column[outside].T, csr_array((len(self._items), len(outside)))])
        fines = np.full(slack.shape[1], self._params.fine * split.total / split.unit)
        self._width = len(outside) + len(fines)
        columns = (
            np.append(matrix.cost[outside] / split.unit, fines),
            np.append(self.lower[outside], 0 * fines),
            np.append(self.upper[outside], np.inf + fines),
        )
        rows = csr_array(hstack([real, slack]))
        self._lp = Relaxation(programme(*columns, rows, lower, upper), split.poll, self._params)
        self._gates, self._values = split.passages.gates[:, outside], np.zeros(len(outside))
        self._slack = csr_array(slack)
        self._cuts = csr_array((len(split.surcharged), 0))  # by column and cut
        self._sources = np.zeros(0, np.intp)  # by cut: the linking row whose fine it shares,
        self._give = np.zeros(0)  # and how far a unit of that fine lets it be broken
        self._cut_duals = np.zeros(len(split.linking))  # summed by source
        self._rows = np.arange(self._height)  # where the first rows, passages and cuts stand

    @property
    def work(self) -> float:
        return self._lp.work + self.other_work

    def limit(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self.lower[columns], self.upper[columns] = lower, upper
        self._lp.limit(np.searchsorted(self._split.outside, columns).astype(np.int32), lower, upper)

    def values(self) -> Floats:
        point = times(self._split.pool.points[self.patterns].T, self.weights)
        point[self._split.outside] = self._values
        return point

    def losses(self) -> Floats:
        """What each pattern of the pool would add to the cost; infinite if its way is shut."""
        pool = self._split.pool
        losses = self._split.pool_costs(self.prices) - self._worth[pool.item]
        return np.where(self._barred(), np.inf, losses)

    def _barred(self) -> Mask:
        pool = self._split.pool
        is_allowed = self.held[pool.item] == FREE
        is_allowed[self.held[self.held != FREE]] = True
        return np.asarray((times(pool.passes, self._shut) > 0) | ~is_allowed)

    def mixed(self) -> Mask:
        """The items that take more than one pattern."""
        items = self._split.pool.item[self.patterns[self.weights > WHOLE]]
        return np.bincount(items, minlength=len(self._worth)) > 1

    def unserved(self) -> Mask:
        """The items whose known patterns are all shut."""
        split = self._split
        return split.patterned & np.isinf(
            least_by(split.pool.item, self.losses(), len(split.usual))
        )

    def solve(self, cutoff: float = math.inf) -> float | None:
        """The cost or bound within the limits, refined only up to `cutoff`. None if HiGHS fails."""
        self._shut = self._split.passages.shut(self.upper)
        is_shut = self._barred()[self.patterns]
        changed = np.flatnonzero(is_shut != self._is_shut).astype(np.int32)
        most = np.where(is_shut[changed], 0.0, MOST_WEIGHT)
        self._lp.limit(changed + self._width, np.zeros(len(changed)), most)
        self._is_shut = is_shut
        self._cover()
        if not self._settle(math.inf if self.proves else cutoff):
            return None
        if self.proves:
            if self.cost < cutoff and not self.tighten(1):
                return None
            return self.refine(cutoff).bound
        if self.is_broken:  # the pool may only lack the patterns that these limits call for
            self.refine(2 * self._split.total)
        return math.inf if self.is_broken else self.cost

    def tighten(self, rounds: int) -> bool:
        """Add cuts and solve again, up to so many times. False if HiGHS fails."""
        for _ in range(rounds):
            if self.is_broken or not self._cut():
                break
            if not self._settle():
                return False
            if self.is_broken and not self.proves:  # a whole truck may cost more than a small fine
                fine = np.full(self._slack.shape[1], self._params.cut_fine * self._split.total)
                self._fine(fine / self._split.unit)
                return self._settle()
        return True

    def refine(self, cutoff: float = math.inf) -> Proof:
        """Look beyond the pool for patterns, while that pays. Returns the best bound on the way."""
        best, tolerance = self._price(), self._params.convergence * abs(self.cost)
        for _ in range(self._params.pricing_rounds * (1 + 3 * self.is_broken)):
            gained = best.bound < cutoff and self._take_in(tolerance) and self._settle()
            if not gained or self.cost - best.bound <= tolerance:
                break
            best = max(best, self._price(), key=lambda proof: proof.bound)
        return best

    def _price(self) -> Proof:
        proof = self._split.price(self.prices, self.lower, self.upper)
        self.other_work += proof.work
        if self.proves and not self.is_broken:
            self._split.look_closer(proof)
        return proof

    def _cover(self) -> None:
        """Give patterns to each item whose own are all shut, lest its fine upset the prices."""
        split = self._split
        lacks = split.patterned.copy()
        lacks[split.pool.item[self.patterns[~self._is_shut]]] = False
        if lacks.any():
            if self.unserved().any():
                self._price()
            losses = self.losses()
            self._add_best(np.flatnonzero(lacks[split.pool.item] & (losses < np.inf)), losses)

    def _settle(self, cutoff: float = math.inf) -> bool:
        """Solve over the pool, with all the gates that matter, until `cutoff` is out of reach."""
        while (cost := self._lp.solve()) is not None and cost < math.inf:
            self._read(cost)
            least_gain = max(self._params.least_gain * abs(self.cost), self.cost - cutoff)
            if not self._take_in(least_gain) | self._state_gates():
                return True
        return False

    def _read(self, cost: float) -> None:
        split, count = self._split, len(self._split.linking)
        values, duals = self._lp.values(), self._lp.duals()[self._rows] * split.unit
        self._values, fined, self.weights = np.split(values, [len(split.outside), self._width])
        self.cost, self.is_broken = cost * split.unit, fined.sum() > WHOLE
        self.fines = float(fined.sum()) * self._params.fine * split.total
        ends = [count, self._height, self._height + len(self._stated)]
        duals, self._worth[self._items], tolls, cuts = np.split(duals, ends)
        tolls = np.bincount(self._stated, -tolls, len(self.ignores)).astype(float)
        cuts = cuts.clip(max=0.0)
        self._cut_duals[:] = np.bincount(self._sources, cuts * self._give, count)
        self.prices = split.prices(duals * self._scale, tolls, times(self._cuts, -cuts))
        self.other_work += self._params.reading_work * (len(split.pool.item) + 20_000)

    def _take_in(self, least_gain: float) -> bool:
        """Add the pool's patterns that lower the cost, if together they promise so much."""
        losses = self.losses()
        losses[self.patterns] = np.inf
        better = np.flatnonzero(losses < -WHOLE * self._split.unit)
        gains = least_by(self._split.pool.item[better], losses[better], len(self._worth))
        if -gains.clip(max=0.0).sum() <= least_gain:
            return False
        if self.is_broken:  # at the prices of fines, nearly every pattern of a supplier looks good
            best = np.argsort(gains, kind="stable")[: self._params.items_at_once]
            better = better[np.isin(self._split.pool.item[better], best)]
        self._add_best(better, losses)
        return True

    def _add_best(self, hopeful: Positions, losses: Floats) -> None:
        places = ranks(self._split.pool.item[hopeful], losses[hopeful])
        self._add(hopeful[places < self._params.columns_at_once])

    def _add(self, new: Positions) -> None:
        split, pool = self._split, self._split.pool
        points, rows = pool.points[new], np.searchsorted(self._items, pool.item[new])
        choice = eye_array(len(self._items), format="csr")[rows]
        entries = [points @ self._by_column, choice, pool.passes[new][:, self._stated]]
        columns = hstack([*entries, points @ self._cuts[: len(self.upper)]], "csr")
        columns.indices[:] = self._rows[columns.indices]
        self._lp.add_columns(times(points, split.matrix.cost) / split.unit, columns, MOST_WEIGHT)
        self.patterns = np.append(self.patterns, new)
        self.weights = np.append(self.weights, np.zeros(len(new)))
        self._is_shut = np.append(self._is_shut, np.zeros(len(new), dtype=bool))

    def _state_gates(self) -> bool:
        """Add a row for each passage that is used more than its gate is open."""
        passages, gates = self._split.passages, self._gates
        weights = np.bincount(self.patterns, self.weights, len(self._split.pool.item))
        excess = weights @ self._split.pool.passes - (gates @ self._values)[passages.gate]
        new = np.flatnonzero((excess > WHOLE) & ~passages.is_own & ~self.ignores)
        if not len(new):
            return False
        # A gate of several columns, such as a fleet, is cheap to open: one row at a time will do.
        new = new[(passages.switch[new] >= 0) | (ranks(passages.gate[new], -excess[new]) == 0)]
        self._state(new)
        return True

    def _state(self, passages: Positions) -> None:
        """Rows that keep the use of each of these passages within its gate's opening."""
        split, count = self._split, len(passages)
        gates = self._gates[split.passages.gate[passages]]
        fines = csr_array((count, self._width - len(split.outside)))
        uses = csr_array(split.pool.passes[self.patterns][:, passages].T)
        self._lp.add_rows(hstack([-gates, fines, uses], "csr"), np.zeros(count))
        place, new = self._height + len(self._stated), len(self._rows) + np.arange(count)
        self._rows = np.insert(self._rows, place, new)
        self._stated, self.ignores[passages] = np.append(self._stated, passages), True

    def _cut(self) -> bool:
        """Add the cuts that the mix breaks. Each may be broken at the fine of its source."""
        split, width = self._split, len(self.upper)
        self.other_work += split.separator.work
        rows, cuts = split.separator.broken_by(self.values())
        if not rows:
            return False
        sources = np.searchsorted(split.linking, rows)
        cuts = csr_array(cuts.multiply(self._scale[sources, None]))
        mixes = cuts[:, :width] @ split.pool.points[self.patterns].T
        # A cut for a light load needs a higher fine, or that would cost less than a truck.
        give = abs(cuts[:, np.flatnonzero(split.weighty)]).max(axis=1).toarray().ravel().clip(max=1)
        fines = self._slack[sources].multiply(give[:, None])
        entries = hstack([cuts[:, split.outside], fines, mixes], "csr")
        self._lp.add_rows(entries, -times(cuts[:, width:], np.ones(cuts.shape[1] - width)))
        self._cuts = hstack([self._cuts, cuts.T], "csr")
        self._sources = np.append(self._sources, sources)
        self._give = np.append(self._give, give)
        self._rows = np.append(self._rows, len(self._rows) + np.arange(len(rows)))
        return True

    def _set_fines(self, short: Floats, unserved: Floats, over: Floats) -> None:
        """For each unit by which a linking row is short or over, and for each item left out."""
        has_lower, has_upper = np.isfinite(self._split.limits)
        fines = np.concatenate([short[has_lower], unserved, over[has_upper]]) / self._split.unit
        self._fine(fines)

    def _fine(self, fines: Floats) -> None:
        self._lp.set_costs(np.arange(self._width - len(fines), self._width, dtype=np.int32), fines)
